use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Binary, HexBinary};
use fora_common::message::SignedMessage;

use crate::settings::{BodyRule, ContentKind, Enrolment, GuestThreads, Parameters, Profile, ProfileEdit};
use crate::share::Share;
use crate::tally::Choice;

#[cw_serde]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct InstantiateMsg {
    pub profile: Profile,
    pub parameters: Parameters,
    pub rules: Vec<String>,
    pub content_kinds: Vec<ContentKind>,
    pub seed_hosts: Vec<String>,
    pub founders: Vec<Founder>,
    /// The address of the identity registry whose keys this contract reads.
    pub registry: Option<String>,
    /// The first founder holds these links. Each gives its vote at once.
    pub invitations: Option<Invitations>,
}

/// A batch of single-use links, by the public halves of their keys.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Invitations {
    pub keys: Vec<String>,
    /// For each joiner.
    pub power: u32,
    /// Seconds for which they can be used, from when they are issued.
    pub lifetime: u64,
}

/// A link's signature over the lines `Fora invitation`, the contract's address, the joiner's DID and their voting key.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct InvitationProof {
    pub key: String,
    pub signature: Binary,
}

/// An offer of membership, which gives nothing until the founder signs `join`.
#[cw_serde]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Founder {
    pub did: String,
    pub handle: String,
    pub power: u32,
    /// The key that may consent. Needed where the contract cannot read the DID's own keys.
    pub voting_key: Option<String>,
    /// Makes the founder an admittor, with this budget.
    pub admittor: Option<u32>,
    #[serde(default)]
    pub enforcer: bool,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum ExecuteMsg {
    Submit {
        messages: Vec<SignedMessage>,
    },
    /// Decides a proposal whose time is up, or carries out one whose notice has run. Anyone may send it, in the order
    /// of the deadlines.
    Close {
        proposal: u64,
    },
    /// Applies the next few pending changes that are due. Anyone may send it.
    Settle {},
    /// Takes those of some members who have long been silent out of the quorum's total. Anyone may send it.
    MarkDormant {
        members: Vec<String>,
    },
    /// The contract's call to itself once a notice has run, so that whatever goes wrong undoes just that proposal.
    Enact {
        proposal: u64,
    },
}

#[cw_serde]
pub struct MigrateMsg {}

/// What a person signs.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum Action {
    /// Consent to joining. The key that signs it becomes the registered voting key.
    Join {
        handle: String,
        #[serde(default)]
        note: String,
        /// Admits at once, whatever the enrolment.
        invitation: Option<InvitationProof>,
        /// Asks for the seat of the member who has this handle, and has lost their keys.
        #[serde(default)]
        reclaim: bool,
    },
    /// Stops the move of one's own seat.
    KeepSeat {},
    /// Revokes an unused link that one has issued, and may put another in its place.
    Reissue {
        key: String,
        replacement: Option<String>,
    },
    /// Leaves the community, or withdraws an application.
    Leave {},
    ReplaceKey {
        key: String,
    },
    Propose {
        title: String,
        #[serde(default)]
        text: String,
        /// None makes a text resolution.
        #[serde(default)]
        actions: Vec<ProposalAction>,
    },
    Vote {
        proposal: u64,
        choice: Choice,
        /// The SHA-256 of the log entry that opened it. Only a proposal from before the upgrade needs none.
        hash: Option<HexBinary>,
    },
    /// Takes back one's own open proposal.
    Withdraw {
        proposal: u64,
    },
    /// An officer's support for a measure, which is taken once enough of the body agree.
    Support(Measure),
    Resign {
        office: Office,
    },
}

#[cw_serde]
#[derive(Copy)]
pub enum Office {
    Admittor,
    Enforcer,
}

#[cw_serde]
#[derive(Copy)]
pub enum Bannable {
    /// By DID.
    Member,
    /// By id, a member's or a guest's.
    Post,
    /// By fediverse actor id.
    Guest,
}

/// The contract fills in the handle and the key that were asked for, and then admits with those or not at all.
#[cw_serde]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Admission {
    pub member: String,
    pub power: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub handle: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub voting_key: Option<String>,
}

#[cw_serde]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Approval {
    /// The DID of a registry on another chain.
    pub registry: String,
    /// Its id on this chain.
    pub channel: String,
    /// For how many seconds after the registry read a key it counts here.
    pub max_key_age: u64,
}

/// Leaves the rest of a list as it is. Items are dropped first, and added at the end.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct ListEdit<Item> {
    pub add: Vec<Item>,
    pub drop: Vec<Item>,
}

/// What officers may do.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum Measure {
    Admit(Admission),
    Decline {
        member: String,
    },
    Grant {
        member: String,
        power: u32,
    },
    /// Paid for out of the budget. Each joiner's vote waits out the delay.
    Invite(Invitations),
    /// Turns out a newcomer who is still within the delay.
    Remove {
        member: String,
    },
    Ban {
        of: Bannable,
        target: String,
        reason: String,
    },
    Unban {
        of: Bannable,
        target: String,
    },
}

/// What a vote may do.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum ProposalAction {
    SetParameters(ParameterChanges),
    EditRules(ListEdit<String>),
    EditProfile(ProfileEdit),
    EditContentKinds(ListEdit<ContentKind>),
    EditSeedHosts(ListEdit<String>),
    /// This and the next three replace a whole, and fail if another decision has changed it since the opening.
    SetRules {
        rules: Vec<String>,
    },
    SetProfile(Profile),
    SetContentKinds {
        kinds: Vec<ContentKind>,
    },
    SetSeedHosts {
        hosts: Vec<String>,
    },
    BlockDomain {
        domain: String,
    },
    UnblockDomain {
        domain: String,
    },
    Appoint {
        member: String,
        office: Office,
    },
    #[serde(rename_all = "camelCase")]
    Dismiss {
        member: String,
        office: Office,
        for_cause: bool,
    },
    SetBudget {
        member: String,
        budget: u32,
    },
    Admit(Admission),
    /// The proposer holds the links.
    Invite(Invitations),
    RevokeInvitations {
        batch: u64,
    },
    /// Gives an applicant the seat that they have claimed, after the delay. Its `power` is not read.
    MoveSeat(Admission),
    /// Turns down a request to join, or withdraws the invitation of a founder who has not consented.
    Decline {
        member: String,
    },
    SetPower {
        member: String,
        power: u32,
    },
    Ban {
        of: Bannable,
        target: String,
        reason: String,
    },
    Unban {
        of: Bannable,
        target: String,
    },
    /// Takes the voting keys of a registry on another chain from this channel, and from no other.
    ApproveChannel(Approval),
    RevokeChannel {
        registry: String,
    },
    /// Stops whatever a passed proposal has yet to do: all of it under notice, or its pending changes to votes.
    CallOff {
        proposal: u64,
    },
    #[serde(rename_all = "camelCase")]
    Migrate {
        code_id: u64,
        checksum: HexBinary,
    },
    Dissolve {},
}

/// Names only what changes, so that two open proposals do not undo each other.
#[cw_serde]
#[derive(Default)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ParameterChanges {
    pub voting_period: Option<u64>,
    pub delay: Option<u64>,
    pub quorum: Option<Share>,
    pub parameters_threshold: Option<Share>,
    pub rules_threshold: Option<Share>,
    pub elections_threshold: Option<Share>,
    pub change_vote: Option<bool>,
    pub enrolment: Option<Enrolment>,
    pub admittors_decide: Option<BodyRule>,
    pub enforcers_decide: Option<BodyRule>,
    pub verify_on_chain: Option<bool>,
    pub guest_replies: Option<bool>,
    pub guest_threads: Option<GuestThreads>,
    pub close_early: Option<bool>,
    pub stake: Option<u32>,
    pub dormancy: Option<u64>,
}
