//! The log's entries. Each states an effect with its resulting values, so that readers need no governance logic.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Binary, HexBinary};

use crate::msg::{Bannable, ListEdit, Measure, Office, ProposalAction};
use crate::settings::{ContentKind, Parameters, Profile, ProfileEdit};
use crate::share::Share;
use crate::tally::{Choice, Stakes, Tally};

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
    ProfileEdited(ProfileEdit),
    RulesEdited(ListEdit<String>),
    ContentKindsEdited(ListEdit<ContentKind>),
    SeedHostsEdited(ListEdit<String>),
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
    /// Follows the founding or the upgrade. Readers who know only the first version stop here, as at any new kind.
    VersionBegan {
        version: u8,
    },
    Dissolved {},
    /// The chain stood still, so every deadline, notice and pending change moves on by that long.
    HaltNoticed {
        seconds: u64,
    },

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
        /// The member whose seat they claim.
        #[serde(skip_serializing_if = "Option::is_none")]
        seat: Option<String>,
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
    /// The member leaves, and the entries that follow give their handle, power and offices to another DID.
    SeatMoved {
        member: String,
        to: String,
    },
    /// `batch` is this entry's number. Unless `delayed`, a joiner votes at once.
    InvitationsIssued {
        batch: u64,
        issuer: String,
        keys: Vec<String>,
        power: u32,
        expires: u64,
        delayed: bool,
        by: By,
    },
    InvitationUsed {
        key: String,
        member: String,
    },
    InvitationRevoked {
        key: String,
        replacement: Option<String>,
    },
    /// A batch also falls with its proposal being called off, or with any of its admittors being removed for cause.
    InvitationsRevoked {
        batch: u64,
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
    /// A dormant member keeps their power, which is left out of the quorum's total until they use it.
    DormancyChanged {
        member: String,
        dormant: bool,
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
        #[serde(skip_serializing_if = "Option::is_none")]
        office: Option<Office>,
        officers: Vec<String>,
        /// In place of officers, the proposal that won too narrowly to make it at once.
        #[serde(skip_serializing_if = "Option::is_none")]
        proposal: Option<u64>,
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
        /// The active power.
        total_power: u64,
        quorum: Share,
        threshold: Share,
        change_vote: bool,
        /// This and the rest are absent from the first version's entries.
        close_early: Option<bool>,
        stakes: Option<Stakes>,
    },
    #[serde(rename_all = "camelCase")]
    BallotCast {
        proposal: u64,
        member: String,
        choice: Choice,
        power: u64,
        tally: Tally,
        /// The proposal's new total, where the member was dormant at its opening.
        #[serde(skip_serializing_if = "Option::is_none")]
        total_power: Option<u64>,
        /// Absent from the first version's entries.
        signed: Option<BallotSignature>,
    },
    /// The effects of a passed proposal come just before it, unless they wait for notice to run.
    #[serde(rename_all = "camelCase")]
    ProposalDecided {
        proposal: u64,
        outcome: Outcome,
        tally: Tally,
        /// Why it did not pass or apply. For one that passed, which actions were left out.
        reason: Option<String>,
        /// Until then it can be called off.
        #[serde(skip_serializing_if = "Option::is_none")]
        notice_until: Option<u64>,
    },
    /// Ends the proposal's notice, and cancels its pending changes.
    CalledOff {
        proposal: u64,
        by: u64,
    },
    /// The proposal's effects come just before it.
    NoticeEnded {
        proposal: u64,
        applied: bool,
        reason: Option<String>,
    },
}

/// What it takes, beside the rest of its entry, to check a ballot's signature.
#[cw_serde]
pub struct BallotSignature {
    pub key: String,
    pub signature: Binary,
    pub nonce: u64,
    pub expires: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wallet: Option<String>,
    /// Only where it is not in the usual form, which readers can put together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub payload: Option<String>,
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
pub enum Effect {
    Grant(u32),
    /// After a ban.
    Loss,
    /// After a ban is lifted.
    Restore,
    /// The member's seat goes to a new DID, which votes with this key.
    Move {
        to: String,
        key: String,
    },
}

#[cw_serde]
#[derive(Copy)]
pub enum Outcome {
    Passed,
    Rejected,
    /// It passed its vote but could no longer apply.
    Failed,
    /// By its proposer.
    Withdrawn,
}
