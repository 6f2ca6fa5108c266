// Generated from contracts/ by `npm run build:contracts`.

/**
 * What a person signs.
 */
export type Action =
  | {
      join: {
        handle: string
        /**
         * Admits at once, whatever the enrolment.
         */
        invitation?: InvitationProof | null
        note?: string
        /**
         * Asks for the seat of the member who has this handle, and has lost their keys.
         */
        reclaim?: boolean
      }
    }
  | {
      keep_seat: Record<string, never>
    }
  | {
      reissue: {
        key: string
        replacement?: string | null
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
        /**
         * The SHA-256 of the log entry that opened it. Only a proposal from before the upgrade needs none.
         */
        hash?: HexBinary | null
        proposal: number
      }
    }
  | {
      withdraw: {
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
 * Binary is a wrapper around Vec<u8> to add base64 de/serialization with serde. It also adds some helper methods to help encode inline.
 *
 * This is only needed as serde-json-{core,wasm} has a horrible encoding for Vec<u8>. See also <https://github.com/CosmWasm/cosmwasm/blob/main/docs/MESSAGE_TYPES.md>.
 */
export type Binary = string
/**
 * What a vote may do.
 */
export type ProposalAction =
  | {
      set_parameters: ParameterChanges
    }
  | {
      edit_rules: ListEditFor_String
    }
  | {
      edit_profile: ProfileEdit
    }
  | {
      edit_content_kinds: ListEditFor_ContentKind
    }
  | {
      edit_seed_hosts: ListEditFor_String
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
      admit: Admission
    }
  | {
      invite: Invitations
    }
  | {
      revoke_invitations: {
        batch: number
      }
    }
  | {
      move_seat: Admission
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
      call_off: {
        proposal: number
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
/**
 * A whole percentage, or a fraction such as `2/3`.
 */
export type Share = number | string
export type Enrolment = 'admittors' | 'vote' | 'open'
/**
 * What becomes of a thread that someone starts from the fediverse.
 */
export type GuestThreads = ('closed' | 'open') | 'held'
export type ContentKind = ('text' | 'image') | 'document'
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
      admit: Admission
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
      invite: Invitations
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
      handle?: string | null
      kind: 'profile_edited'
      name?: string | null
      summary?: string | null
    }
  | {
      add: string[]
      drop: string[]
      kind: 'rules_edited'
    }
  | {
      add: ContentKind[]
      drop: ContentKind[]
      kind: 'content_kinds_edited'
    }
  | {
      add: string[]
      drop: string[]
      kind: 'seed_hosts_edited'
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
      kind: 'version_began'
      version: number
    }
  | {
      kind: 'dissolved'
    }
  | {
      kind: 'halt_noticed'
      seconds: number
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
      /**
       * The member whose seat they claim.
       */
      seat?: string | null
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
      kind: 'seat_moved'
      member: string
      to: string
    }
  | {
      batch: number
      by: By
      delayed: boolean
      expires: number
      issuer: string
      keys: string[]
      kind: 'invitations_issued'
      power: number
    }
  | {
      key: string
      kind: 'invitation_used'
      member: string
    }
  | {
      key: string
      kind: 'invitation_revoked'
      replacement?: string | null
    }
  | {
      batch: number
      kind: 'invitations_revoked'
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
      dormant: boolean
      kind: 'dormancy_changed'
      member: string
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
      office?: Office | null
      officers: string[]
      /**
       * In place of officers, the proposal that won too narrowly to make it at once.
       */
      proposal?: number | null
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
      /**
       * This and the rest are absent from the first version's entries.
       */
      closeEarly?: boolean | null
      closesAt: number
      kind: 'proposal_opened'
      proposal: number
      proposer: string
      quorum: Share
      stakes?: Stakes | null
      text: string
      threshold: Share
      title: string
      /**
       * The active power.
       */
      totalPower: number
    }
  | {
      choice: Choice
      kind: 'ballot_cast'
      member: string
      power: number
      proposal: number
      /**
       * Absent from the first version's entries.
       */
      signed?: BallotSignature | null
      tally: Tally
      /**
       * The proposal's new total, where the member was dormant at its opening.
       */
      totalPower?: number | null
    }
  | {
      kind: 'proposal_decided'
      /**
       * Until then it can be called off.
       */
      noticeUntil?: number | null
      outcome: Outcome
      proposal: number
      /**
       * Why it did not pass or apply. For one that passed, which actions were left out.
       */
      reason?: string | null
      tally: Tally
    }
  | {
      by: number
      kind: 'called_off'
      proposal: number
    }
  | {
      applied: boolean
      kind: 'notice_ended'
      proposal: number
      reason?: string | null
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
  | {
      move: {
        key: string
        to: string
      }
    }
/**
 * How much a proposal could change.
 */
export type Stakes = ('ordinary' | 'irreversible') | 'parameters'
export type Outcome = ('passed' | 'rejected') | 'failed' | 'withdrawn'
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
      mark_dormant: {
        members: string[]
      }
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
      silent: {
        after?: string | null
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
 * A link's signature over the lines `Fora invitation`, the contract's address, the joiner's DID and their voting key.
 */
export interface InvitationProof {
  key: string
  signature: Binary
}
/**
 * Names only what changes, so that two open proposals do not undo each other.
 */
export interface ParameterChanges {
  admittorsDecide?: BodyRule | null
  changeVote?: boolean | null
  closeEarly?: boolean | null
  delay?: number | null
  dormancy?: number | null
  electionsThreshold?: Share | null
  enforcersDecide?: BodyRule | null
  enrolment?: Enrolment | null
  guestReplies?: boolean | null
  guestThreads?: GuestThreads | null
  parametersThreshold?: Share | null
  quorum?: Share | null
  rulesThreshold?: Share | null
  stake?: number | null
  verifyOnChain?: boolean | null
  votingPeriod?: number | null
}
/**
 * Leaves the rest of a list as it is. Items are dropped first, and added at the end.
 */
export interface ListEditFor_String {
  add: string[]
  drop: string[]
}
/**
 * Names only what changes, so that two open proposals do not undo each other.
 */
export interface ProfileEdit {
  handle?: string | null
  name?: string | null
  summary?: string | null
}
/**
 * Leaves the rest of a list as it is. Items are dropped first, and added at the end.
 */
export interface ListEditFor_ContentKind {
  add: ContentKind[]
  drop: ContentKind[]
}
export interface Profile {
  /**
   * The community's name in fediverse addresses.
   */
  handle: string
  name: string
  summary: string
}
/**
 * The contract fills in the handle and the key that were asked for, and then admits with those or not at all.
 */
export interface Admission {
  handle?: string | null
  member: string
  power: number
  votingKey?: string | null
}
/**
 * A batch of single-use links, by the public halves of their keys.
 */
export interface Invitations {
  keys: string[]
  /**
   * Seconds for which they can be used, from when they are issued.
   */
  lifetime: number
  /**
   * For each joiner.
   */
  power: number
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
/**
 * What it takes, beside the rest of its entry, to check a ballot's signature.
 */
export interface BallotSignature {
  expires: number
  key: string
  nonce: number
  /**
   * Only where it is not in the usual form, which readers can put together.
   */
  payload?: string | null
  signature: Binary
  wallet?: string | null
}
export interface Parameters {
  admittorsDecide: BodyRule
  changeVote: boolean
  /**
   * Whether a proposal closes once the ballots as they stand settle it. Unset, it does where ballots are final.
   */
  closeEarly?: boolean | null
  /**
   * Seconds for which notice runs, and until an officer's act or a narrow win changes who may vote.
   */
  delay: number
  /**
   * Seconds of silence after which a member who misses votes no longer counts towards the quorum.
   */
  dormancy?: number
  enforcersDecide: BodyRule
  enrolment: Enrolment
  guestReplies: boolean
  /**
   * Unset, guests' threads are held where guests may reply, and closed elsewhere.
   */
  guestThreads?: GuestThreads | null
  /**
   * The share of the active power that must vote yes or abstain.
   */
  quorum: Share
  /**
   * The votes that an ordinary member holds. Admitting someone with more is a change of parameters.
   */
  stake?: number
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
 * The share of yes among yes and no that each kind of action needs. A tie never passes.
 */
export interface Thresholds {
  elections: Share
  parameters: Share
  rules: Share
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
  /**
   * The part of the total that dormant members hold.
   */
  dormantPower?: number
  /**
   * Nothing new is due before this, so that shortening the delay does not cut short the next notice.
   */
  heldUntil?: number
  /**
   * How many proposals were opened before the upgrade.
   */
  inheritedProposals?: number
  /**
   * When the last few proposals that ran to their deadline, and lay well apart, were opened.
   */
  lapses?: number[]
  proposals: number
  registry?: Addr | null
  /**
   * When it was founded on this version, or upgraded to it.
   */
  since?: number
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
  /**
   * The first founder holds these links. Each gives its vote at once.
   */
  invitations?: Invitations | null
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
  /**
   * When they last fell dormant or woke, and which.
   *
   * @minItems 2
   * @maxItems 2
   */
  dormancy?: [[number, number], boolean] | null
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
   * The pending move of their seat.
   */
  seatMove?: number | null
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
  office?: Office | null
  /**
   * The first moved it, and it counts against their share of the queue.
   */
  officers: string[]
  /**
   * In place of officers.
   */
  proposal?: number | null
  validFrom: number
}
export interface Proposal {
  calledOff?: boolean
  closesAt: number
  /**
   * What ballots sign. A proposal from before the upgrade has none.
   */
  hash?: HexBinary | null
  /**
   * While its notice runs.
   */
  noticeUntil?: number | null
  /**
   * @minItems 2
   * @maxItems 2
   */
  opened: [number, number]
  openedAt?: number
  outcome?: Outcome | null
  /**
   * While changes that it scheduled are pending: when the last is due.
   */
  pendingUntil?: number | null
  proposer: string
  tally: Tally
  terms: Terms
}
/**
 * Fixed when a proposal opens, but that a dormant member's ballot moves their power into the total.
 */
export interface Terms {
  changeVote: boolean
  closeEarly?: boolean
  dormantPower?: number
  /**
   * What a change of parameters needed.
   */
  parametersThreshold?: Share | null
  quorum: Share
  stakes?: Stakes & string
  threshold: Share
  /**
   * The active power.
   */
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
export interface SilentPage {
  /**
   * Where the next page begins, if there may be one.
   */
  after?: string | null
  members: string[]
}
