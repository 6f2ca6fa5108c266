//! The log's entries. Each states an effect with its resulting values, so that readers need no governance logic.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::HexBinary;

use crate::msg::{Bannable, Choice, Measure, Office, ProposalAction};
use crate::settings::{ContentKind, Parameters, Profile};
use crate::tally::Tally;

#[cw_serde]
#[serde(tag = "kind")]
pub enum Change {
    #[serde(rename_all = "camelCase")]
    Founded {
        profile: Profile,
        parameters: Parameters,
        rules: Vec<String>,
        content_kinds: Vec<ContentKind>,
        seed_hosts: Vec<String>,
        registry: Option<String>,
    },
    ProfileChanged {
        profile: Profile,
    },
    ParametersChanged {
        parameters: Parameters,
    },
    RulesChanged {
        rules: Vec<String>,
    },
    ContentKindsChanged {
        kinds: Vec<ContentKind>,
    },
    SeedHostsChanged {
        hosts: Vec<String>,
    },
    DomainBlocked {
        domain: String,
    },
    DomainUnblocked {
        domain: String,
    },
    /// In place of any earlier channel for that registry.
    #[serde(rename_all = "camelCase")]
    ChannelApproved {
        registry: String,
        channel: String,
        max_key_age: u64,
    },
    ChannelRevoked {
        registry: String,
    },
    #[serde(rename_all = "camelCase")]
    Migrated {
        code_id: u64,
        checksum: HexBinary,
    },
    Dissolved {},

    FounderInvited {
        member: String,
        handle: String,
        power: u32,
    },
    InvitationWithdrawn {
        member: String,
        proposal: u64,
    },
    #[serde(rename_all = "camelCase")]
    JoinRequested {
        member: String,
        handle: String,
        voting_key: String,
        note: String,
    },
    JoinDeclined {
        member: String,
        by: By,
    },
    #[serde(rename_all = "camelCase")]
    MemberJoined {
        member: String,
        handle: String,
        voting_key: String,
        /// Until then admittors may remove a member who holds no power.
        established_at: u64,
        by: By,
    },
    MemberLeft {
        member: String,
    },
    MemberRemoved {
        member: String,
        by: By,
    },
    #[serde(rename_all = "camelCase")]
    KeyReplaced {
        member: String,
        voting_key: String,
    },
    #[serde(rename_all = "camelCase")]
    PowerChanged {
        member: String,
        power: u64,
        total_power: u64,
    },
    Banned {
        of: Bannable,
        target: String,
        reason: String,
        by: By,
    },
    Unbanned {
        of: Bannable,
        target: String,
        by: By,
    },

    OfficerAppointed {
        member: String,
        office: Office,
    },
    BudgetChanged {
        member: String,
        budget: u32,
    },
    /// For cause, it also cancels every pending change that the officer supported in that office.
    #[serde(rename_all = "camelCase")]
    OfficerRemoved {
        member: String,
        office: Office,
        for_cause: bool,
    },
    MotionSupported {
        motion: String,
        measure: Measure,
        officers: Vec<String>,
        needed: u8,
        expires: u64,
    },
    MotionCarried {
        motion: String,
    },
    #[serde(rename_all = "camelCase")]
    ChangeScheduled {
        id: u64,
        member: String,
        effect: Effect,
        valid_from: u64,
        office: Office,
        officers: Vec<String>,
    },
    /// The change will not apply, though it keeps its place in the queue until it is settled.
    ChangeCancelled {
        id: u64,
    },
    ChangeSettled {
        id: u64,
        applied: bool,
    },

    #[serde(rename_all = "camelCase")]
    ProposalOpened {
        proposal: u64,
        proposer: String,
        title: String,
        text: String,
        actions: Vec<ProposalAction>,
        closes_at: u64,
        total_power: u64,
        quorum: u8,
        threshold: u8,
        change_vote: bool,
    },
    BallotCast {
        proposal: u64,
        member: String,
        choice: Choice,
        power: u64,
        tally: Tally,
    },
    /// The effects of a passed proposal come just before it.
    ProposalDecided {
        proposal: u64,
        outcome: Outcome,
        tally: Tally,
        reason: Option<String>,
    },
}

/// Who brought an effect about.
#[cw_serde]
pub enum By {
    Member,
    Officers(Vec<String>),
    Proposal(u64),
}

/// What a pending change does to a member's vote.
#[cw_serde]
#[derive(Copy)]
pub enum Effect {
    Grant(u32),
    /// After a ban.
    Loss,
    /// After a ban is lifted.
    Restore,
}

#[cw_serde]
#[derive(Copy)]
pub enum Outcome {
    Passed,
    Rejected,
    /// It passed its vote but could no longer apply.
    Failed,
}
