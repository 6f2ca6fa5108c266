// Generated from contracts/ by `npm run build:contracts`.

/**
 * What a person signs.
 */
export type Action =
  | {
      join: {
        handle: string
        note?: string
      }
    }
  | {
      leave: Record<string, never>
    }
  | {
      replace_key: {
        key: string
      }
    }
  | {
      propose: {
        /**
         * None makes a text resolution.
         */
        actions?: ProposalAction[]
        text?: string
        title: string
      }
    }
  | {
      vote: {
        choice: Choice
        proposal: number
      }
    }
  | {
      support: Measure
    }
  | {
      resign: {
        office: Office
      }
    }
/**
 * What a vote may do.
 */
export type ProposalAction =
  | {
      set_parameters: ParameterChanges
    }
  | {
      set_rules: {
        rules: string[]
      }
    }
  | {
      set_profile: Profile
    }
  | {
      set_content_kinds: {
        kinds: ContentKind[]
      }
    }
  | {
      set_seed_hosts: {
        hosts: string[]
      }
    }
  | {
      block_domain: {
        domain: string
      }
    }
  | {
      unblock_domain: {
        domain: string
      }
    }
  | {
      appoint: {
        member: string
        office: Office
      }
    }
  | {
      dismiss: {
        forCause: boolean
        member: string
        office: Office
      }
    }
  | {
      set_budget: {
        budget: number
        member: string
      }
    }
  | {
      admit: {
        member: string
        power: number
      }
    }
  | {
      decline: {
        member: string
      }
    }
  | {
      set_power: {
        member: string
        power: number
      }
    }
  | {
      ban: {
        of: Bannable
        reason: string
        target: string
      }
    }
  | {
      unban: {
        of: Bannable
        target: string
      }
    }
  | {
      approve_channel: Approval
    }
  | {
      revoke_channel: {
        registry: string
      }
    }
  | {
      migrate: {
        checksum: HexBinary
        codeId: number
      }
    }
  | {
      dissolve: Record<string, never>
    }
/**
 * How many officers of a body must agree.
 */
export type BodyRule =
  | ('majority' | 'unanimous')
  | {
      at_least: number
    }
export type Enrolment = 'admittors' | 'vote' | 'open'
export type ContentKind = 'text' | 'image'
export type Office = 'admittor' | 'enforcer'
export type Bannable = 'member' | 'post' | 'guest'
/**
 * This is a wrapper around Vec<u8> to add hex de/serialization with serde. It also adds some helper methods to help encode inline.
 *
 * This is similar to `cosmwasm_std::Binary` but uses hex. See also <https://github.com/CosmWasm/cosmwasm/blob/main/docs/MESSAGE_TYPES.md>.
 */
export type HexBinary = string
export type Choice = 'yes' | 'no' | 'abstain'
/**
 * What officers may do.
 */
export type Measure =
  | {
      admit: {
        member: string
        power: number
      }
    }
  | {
      decline: {
        member: string
      }
    }
  | {
      grant: {
        member: string
        power: number
      }
    }
  | {
      remove: {
        member: string
      }
    }
  | {
      ban: {
        of: Bannable
        reason: string
        target: string
      }
    }
  | {
      unban: {
        of: Bannable
        target: string
      }
    }
/**
 * A human readable address.
 *
 * In Cosmos, this is typically bech32 encoded. But for multi-chain smart contracts no assumptions should be made other than being UTF-8 encoded and of reasonable length.
 *
 * This type represents a validated address. It can be created in the following ways 1. Use `Addr::unchecked(input)` 2. Use `let checked: Addr = deps.api.addr_validate(input)?` 3. Use `let checked: Addr = deps.api.addr_humanize(canonical_addr)?` 4. Deserialize from JSON. This must only be done from JSON that was validated before such as a contract's state. `Addr` must not be used in messages sent by the user because this would result in unvalidated instances.
 *
 * This type is immutable. If you really need to mutate it (Really? Are you sure?), create a mutable copy using `let mut mutable = Addr::to_string()` and operate on that `String` instance.
 */
export type Addr = string
/**
 * Binary is a wrapper around Vec<u8> to add base64 de/serialization with serde. It also adds some helper methods to help encode inline.
 *
 * This is only needed as serde-json-{core,wasm} has a horrible encoding for Vec<u8>. See also <https://github.com/CosmWasm/cosmwasm/blob/main/docs/MESSAGE_TYPES.md>.
 */
export type Binary = string
/**
 * Who brought an effect about.
 */
export type By =
  | 'member'
  | {
      officers: string[]
    }
  | {
      proposal: number
    }
export type Change =
  | {
      contentKinds: ContentKind[]
      kind: 'founded'
      parameters: Parameters
      profile: Profile
      registry?: string | null
      rules: string[]
      seedHosts: string[]
    }
  | {
      kind: 'profile_changed'
      profile: Profile
    }
  | {
      kind: 'parameters_changed'
      parameters: Parameters
    }
  | {
      kind: 'rules_changed'
      rules: string[]
    }
  | {
      kind: 'content_kinds_changed'
      kinds: ContentKind[]
    }
  | {
      hosts: string[]
      kind: 'seed_hosts_changed'
    }
  | {
      domain: string
      kind: 'domain_blocked'
    }
  | {
      domain: string
      kind: 'domain_unblocked'
    }
  | {
      channel: string
      kind: 'channel_approved'
      maxKeyAge: number
      registry: string
    }
  | {
      kind: 'channel_revoked'
      registry: string
    }
  | {
      checksum: HexBinary
      codeId: number
      kind: 'migrated'
    }
  | {
      kind: 'dissolved'
    }
  | {
      handle: string
      kind: 'founder_invited'
      member: string
      power: number
    }
  | {
      kind: 'invitation_withdrawn'
      member: string
      proposal: number
    }
  | {
      handle: string
      kind: 'join_requested'
      member: string
      note: string
      votingKey: string
    }
  | {
      by: By
      kind: 'join_declined'
      member: string
    }
  | {
      by: By
      /**
       * Until then admittors may remove a member who holds no power.
       */
      establishedAt: number
      handle: string
      kind: 'member_joined'
      member: string
      votingKey: string
    }
  | {
      kind: 'member_left'
      member: string
    }
  | {
      by: By
      kind: 'member_removed'
      member: string
    }
  | {
      kind: 'key_replaced'
      member: string
      votingKey: string
    }
  | {
      kind: 'power_changed'
      member: string
      power: number
      totalPower: number
    }
  | {
      by: By
      kind: 'banned'
      of: Bannable
      reason: string
      target: string
    }
  | {
      by: By
      kind: 'unbanned'
      of: Bannable
      target: string
    }
  | {
      kind: 'officer_appointed'
      member: string
      office: Office
    }
  | {
      budget: number
      kind: 'budget_changed'
      member: string
    }
  | {
      forCause: boolean
      kind: 'officer_removed'
      member: string
      office: Office
    }
  | {
      expires: number
      kind: 'motion_supported'
      measure: Measure
      motion: string
      needed: number
      officers: string[]
    }
  | {
      kind: 'motion_carried'
      motion: string
    }
  | {
      effect: Effect
      id: number
      kind: 'change_scheduled'
      member: string
      office: Office
      officers: string[]
      validFrom: number
    }
  | {
      id: number
      kind: 'change_cancelled'
    }
  | {
      applied: boolean
      id: number
      kind: 'change_settled'
    }
  | {
      actions: ProposalAction[]
      changeVote: boolean
      closesAt: number
      kind: 'proposal_opened'
      proposal: number
      proposer: string
      quorum: number
      text: string
      threshold: number
      title: string
      totalPower: number
    }
  | {
      choice: Choice
      kind: 'ballot_cast'
      member: string
      power: number
      proposal: number
      tally: Tally
    }
  | {
      kind: 'proposal_decided'
      outcome: Outcome
      proposal: number
      reason?: string | null
      tally: Tally
    }
/**
 * What a pending change does to a member's vote.
 */
export type Effect =
  | {
      grant: number
    }
  | 'loss'
  | 'restore'
export type Outcome = ('passed' | 'rejected') | 'failed'
export type ExecuteMsg =
  | {
      submit: {
        messages: SignedMessage[]
      }
    }
  | {
      close: {
        proposal: number
      }
    }
  | {
      settle: Record<string, never>
    }
  | {
      enact: {
        proposal: number
      }
    }
export type QueryMsg =
  | {
      log: {
        after: number
        limit?: number | null
      }
    }
  | {
      receipt: {
        nonce: number
        signer: string
      }
    }
  | {
      community: Record<string, never>
    }
  | {
      parameters: Record<string, never>
    }
  | {
      standing: {
        member: string
      }
    }
  | {
      proposal: {
        proposal: number
      }
    }
  | {
      officers: {
        office: Office
      }
    }
  | {
      pending_changes: {
        after?: number | null
        limit?: number | null
      }
    }
  | {
      relayed_keys: {
        members: string[]
      }
    }
  | {
      member: {
        addr: string
        at_height?: number | null
      }
    }
  | {
      list_members: {
        limit?: number | null
        start_after?: string | null
      }
    }
  | {
      total_weight: {
        at_height?: number | null
      }
    }
  | {
      admin: Record<string, never>
    }
  | {
      hooks: Record<string, never>
    }
export type Verdict =
  | {
      accepted: Receipt
    }
  | {
      refused: Refusal
    }

/**
 * Names only what changes, so that two open proposals do not undo each other.
 */
export interface ParameterChanges {
  admittorsDecide?: BodyRule | null
  changeVote?: boolean | null
  delay?: number | null
  electionsThreshold?: number | null
  enforcersDecide?: BodyRule | null
  enrolment?: Enrolment | null
  guestReplies?: boolean | null
  parametersThreshold?: number | null
  quorum?: number | null
  rulesThreshold?: number | null
  verifyOnChain?: boolean | null
  votingPeriod?: number | null
}
export interface Profile {
  /**
   * The community's name in fediverse addresses.
   */
  handle: string
  name: string
  summary: string
}
export interface Approval {
  /**
   * Its id on this chain.
   */
  channel: string
  /**
   * For how many seconds after the registry read a key it counts here.
   */
  maxKeyAge: number
  /**
   * The DID of a registry on another chain.
   */
  registry: string
}
/**
 * When a registry read some keys. Neither part ever goes back, so of two readings the greater is the later.
 */
export interface AsOf {
  /**
   * The length of the registry's log.
   */
  seq: number
  /**
   * The block's time, in seconds.
   */
  time: number
}
export interface Parameters {
  admittorsDecide: BodyRule
  changeVote: boolean
  /**
   * Seconds until an officer's decision changes who may vote.
   */
  delay: number
  enforcersDecide: BodyRule
  enrolment: Enrolment
  guestReplies: boolean
  /**
   * The percentage of all power that must vote, abstentions included.
   */
  quorum: number
  thresholds: Thresholds
  /**
   * Whether ballots are checked against the registry, rather than against registered voting keys.
   */
  verifyOnChain: boolean
  /**
   * In seconds.
   */
  votingPeriod: number
}
/**
 * The percentage of yes among yes and no that each kind of action needs. A tie never passes.
 */
export interface Thresholds {
  elections: number
  parameters: number
  rules: number
}
export interface Tally {
  abstain: number
  no: number
  yes: number
}
export interface Community {
  /**
   * The founders' power that must still consent before the first proposal.
   */
  awaitedPower: number
  dissolved: boolean
  proposals: number
  registry?: Addr | null
  totalPower: number
}
export interface SignedMessage {
  key: string
  /**
   * A `Payload`, as the exact JSON text that was signed.
   */
  payload: string
  signature: Binary
  /**
   * The signer's address, when a Cosmos wallet signed with ADR-036.
   */
  wallet?: string | null
}
/**
 * An offer of membership, which gives nothing until the founder signs `join`.
 */
export interface Founder {
  /**
   * Makes the founder an admittor, with this budget.
   */
  admittor?: number | null
  did: string
  enforcer?: boolean
  handle: string
  power: number
  /**
   * The key that may consent. Needed where the contract cannot read the DID's own keys.
   */
  votingKey?: string | null
}
export interface Head {
  hash: HexBinary
  seq: number
}
export interface InstantiateMsg {
  contentKinds: ContentKind[]
  founders: Founder[]
  parameters: Parameters
  profile: Profile
  /**
   * The address of the identity registry whose keys this contract reads.
   */
  registry?: string | null
  rules: string[]
  seedHosts: string[]
}
export interface LogPage {
  /**
   * The exact texts that were hashed.
   */
  entries: string[]
  head: Head
  height: number
  time: number
}
export interface Member {
  establishedAt: number
  /**
   * All the power that they were given. It counts unless they are suspended.
   */
  granted: number
  handle: string
  /**
   * The log entry that admitted them; `None` once they have left or been removed.
   */
  joined?: number | null
  openProposals: number
  pendingGrants: number
  /**
   * When their voting power last changed.
   *
   * @minItems 2
   * @maxItems 2
   */
  powerSince: [number, number]
  /**
   * The one pending loss or restoration that may still apply.
   */
  standingChange?: number | null
  /**
   * Whether a ban has taken their vote.
   */
  suspended: boolean
  votingKey: string
}
export interface Officer {
  /**
   * The log entry that appointed them.
   */
  appointed: number
  /**
   * Power left to grant; always zero for an enforcer.
   */
  budget: number
  member: string
}
export interface PayloadFor_Action {
  action: Action
  chain: string
  contract: string
  expires: number
  nonce: number
  signer: string
  v: number
}
/**
 * Its id is the number of the log entry that scheduled it.
 */
export interface PendingChange {
  effect: Effect
  member: string
  office: Office
  /**
   * The first moved it, and it counts against their share of the queue.
   */
  officers: string[]
  validFrom: number
}
export interface Proposal {
  closesAt: number
  /**
   * @minItems 2
   * @maxItems 2
   */
  opened: [number, number]
  outcome?: Outcome | null
  proposer: string
  tally: Tally
  terms: Terms
}
/**
 * Fixed when a proposal opens.
 */
export interface Terms {
  changeVote: boolean
  quorum: number
  threshold: number
  totalPower: number
}
/**
 * Kept for each accepted message: it stops a replay, and lets a sender confirm without a transaction index.
 */
export interface Receipt {
  height: number
  proposal?: number | null
}
/**
 * Why a contract said no: a code for programs and a sentence for people.
 */
export interface Refusal {
  code: string
  reason: string
}
export interface RelayedKeys {
  asOf: AsOf
  channel: string
  keys: string[]
  /**
   * `as_of`, or the time of arrival if that was earlier by this chain's clock.
   */
  knownAt: number
}
