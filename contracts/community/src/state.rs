//! What the contract needs in order to judge messages. Text that only people read lives in the log alone.
//!
//! The first version's records are read as they are: every later field has a default.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Addr, HexBinary, Storage};
use cw_storage_plus::{Item, Map};
use fora_common::error::Result;
use fora_common::ibc::AsOf;
use fora_common::refusal;

use crate::change::{By, Effect, Outcome};
use crate::clock::Clock;
use crate::msg::{Approval, Founder, Measure, Office, ProposalAction};
use crate::settings::Parameters;
use crate::tally::{Choice, Tally, Terms};

/// A place in history: a height, and the log's length then.
pub type Moment = (u64, u64);

pub const COMMUNITY: Item<Community> = Item::new("community");
pub const PARAMETERS: Item<Parameters> = Item::new("parameters");
pub const CLOCK: Item<Clock> = Item::new("clock");
/// The short keys of the rules, seed hosts or content kinds, by the list's name.
pub const LISTS: Map<&str, List> = Map::new("lists");
/// By the short key of a subject, such as one parameter: the last decision on it.
pub const REVISIONS: Map<&[u8], Revision> = Map::new("revisions");

pub const MEMBERS: Map<&str, Member> = Map::new("members");
/// A handle stays with its seat for good, since fediverse ids are made from it. The community's own are here too.
pub const HANDLES: Map<&str, String> = Map::new("handles");
/// Each registered voting key's member.
pub const KEYS: Map<&str, String> = Map::new("keys");
/// Founders who have yet to consent.
pub const INVITATIONS: Map<&str, Founder> = Map::new("invitations");
pub const BATCHES: Map<u64, Batch> = Map::new("batches");
/// By the short key of an invitation link's key: its batch. Never removed, so that no key is issued twice.
pub const INVITATION_KEYS: Map<&[u8], u64> = Map::new("links");
pub const APPLICATIONS: Map<&str, Application> = Map::new("applications");
/// Voting power from a moment on, by the short key of a DID.
pub const POWER_HISTORY: Map<(&[u8], Moment), u64> = Map::new("power");
/// Likewise: 1 while a member is dormant, else 0.
pub const DORMANCY_HISTORY: Map<(&[u8], Moment), u64> = Map::new("dormancy");
/// When each member last proposed, voted or gained a vote. Apart from the member, so that a ballot writes little.
pub const LAST_ACTIVE: Map<&[u8], u64> = Map::new("a");
pub const TOTAL_HISTORY: Map<u64, u64> = Map::new("total");
/// By the short key of what is banned: whether a vote banned it.
pub const BANS: Map<&[u8], bool> = Map::new("bans");

/// Each body's officers. Few enough to read whole.
pub const BODIES: Map<u8, Vec<Officer>> = Map::new("bodies");
/// Outlives an officer's term, so that resigning neither escapes a removal for cause nor frees the queue.
pub const CONDUCT: Map<(u8, &str), Conduct> = Map::new("conduct");
pub const MOTIONS: Map<&str, Motion> = Map::new("motions");
pub const CHANGES: Map<u64, PendingChange> = Map::new("changes");
/// The ids of pending changes, by the time at which they are due.
pub const QUEUE: Map<(u64, u64), u64> = Map::new("queue");

pub const PROPOSALS: Map<u64, Proposal> = Map::new("proposals");
/// Apart from the proposal, so that a ballot does not pay to read them.
pub const ACTIONS: Map<u64, Vec<ProposalAction>> = Map::new("actions");
pub const BALLOTS: Map<(u64, &[u8]), Ballot> = Map::new("b");
/// The actions of passed proposals whose notice is running.
pub const NOTICES: Map<u64, Vec<ProposalAction>> = Map::new("notices");
/// Open proposals and running notices, by their `deadline`.
pub const DEADLINES: Map<(u64, u64), u64> = Map::new("deadlines");
/// Set between a vote to migrate and the migration, which uses it up. The first version looks for another key, and
/// so refuses to take over again.
pub const MIGRATION: Item<u64> = Item::new("successor");
pub const MIGRATION_FROM_FIRST: Item<u64> = Item::new("migration");

/// The port at the far end of each open channel.
pub const OPEN_CHANNELS: Map<&str, String> = Map::new("channels");
pub const APPROVALS: Item<Vec<Approval>> = Item::new("approvals");
/// By the short key of a DID. Never removed: each is also the mark below which packets are too old.
pub const RELAYED: Map<&[u8], RelayedKeys> = Map::new("relayed");

#[cw_serde]
#[derive(Default)]
#[serde(rename_all = "camelCase")]
pub struct Community {
    pub registry: Option<Addr>,
    pub total_power: u64,
    pub proposals: u64,
    /// The founders' power that must still consent before the first proposal.
    pub awaited_power: u64,
    pub dissolved: bool,
    /// The part of the total that dormant members hold.
    #[serde(default)]
    pub dormant_power: u64,
    /// When the last few proposals that ran to their deadline, and lay well apart, were opened.
    #[serde(default)]
    pub lapses: Vec<u64>,
    /// When it was founded on this version, or upgraded to it.
    #[serde(default)]
    pub since: u64,
    /// How many proposals were opened before the upgrade.
    #[serde(default)]
    pub inherited_proposals: u64,
    /// Nothing new is due before this, so that shortening the delay does not cut short the next notice.
    #[serde(default)]
    pub held_until: u64,
}

#[cw_serde]
#[derive(Default)]
pub struct List {
    pub items: Vec<HexBinary>,
    /// False after an upgrade: the first version kept its lists in the log alone.
    pub complete: bool,
}

#[cw_serde]
pub struct Revision {
    pub proposal: u64,
    pub seq: u64,
    /// The short key of the value that it set.
    pub value: HexBinary,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Member {
    pub handle: String,
    pub voting_key: String,
    /// The log entry that admitted them; `None` once they have left or been removed.
    pub joined: Option<u64>,
    pub established_at: u64,
    /// All the power that they were given. It counts unless they are suspended.
    pub granted: u64,
    /// Whether a ban has taken their vote.
    pub suspended: bool,
    /// The one pending loss or restoration that may still apply.
    pub standing_change: Option<u64>,
    /// The pending move of their seat.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seat_move: Option<u64>,
    pub pending_grants: u32,
    /// When their voting power last changed.
    pub power_since: Moment,
    pub open_proposals: u8,
    /// When they last fell dormant or woke, and which.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dormancy: Option<(Moment, bool)>,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Application {
    pub handle: String,
    pub voting_key: String,
    /// The log entry that first asked for this handle and key.
    #[serde(default)]
    pub asked: u64,
    /// The last proposal to admit them.
    pub proposal: Option<u64>,
}

/// Of invitation links. Its id is the number of the log entry that issued it.
#[cw_serde]
pub struct Batch {
    pub issuer: String,
    pub power: u32,
    pub expires: u64,
    pub by: By,
    pub delayed: bool,
    pub revoked: bool,
}

#[cw_serde]
pub struct Officer {
    pub member: String,
    /// The log entry that appointed them.
    pub appointed: u64,
    /// Power left to grant; always zero for an enforcer.
    pub budget: u32,
}

#[cw_serde]
#[derive(Default)]
#[serde(rename_all = "camelCase")]
pub struct Conduct {
    pub pending: u32,
    /// Set by a removal for cause. Pending changes with lower ids are void.
    pub cancelled_before: u64,
}

#[cw_serde]
pub struct Motion {
    pub measure: Measure,
    /// Each supporter, with the appointment under which they gave their support.
    pub supporters: Vec<(String, u64)>,
    pub expires: u64,
}

/// Its id is the number of the log entry that scheduled it.
#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct PendingChange {
    pub member: String,
    pub effect: Effect,
    pub valid_from: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub office: Option<Office>,
    /// The first moved it, and it counts against their share of the queue.
    pub officers: Vec<String>,
    /// In place of officers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proposal: Option<u64>,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Proposal {
    pub proposer: String,
    pub opened: Moment,
    #[serde(default)]
    pub opened_at: u64,
    pub closes_at: u64,
    /// What ballots sign. A proposal from before the upgrade has none.
    pub hash: Option<HexBinary>,
    pub terms: Terms,
    pub tally: Tally,
    pub outcome: Option<Outcome>,
    /// While its notice runs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notice_until: Option<u64>,
    /// While changes that it scheduled are pending: when the last is due.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pending_until: Option<u64>,
    #[serde(default)]
    pub called_off: bool,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct RelayedKeys {
    pub keys: Vec<String>,
    pub channel: String,
    pub as_of: AsOf,
    /// `as_of`, or the time of arrival if that was earlier by this chain's clock.
    pub known_at: u64,
}

#[cw_serde]
pub struct Ballot {
    pub choice: Choice,
    pub nonce: u64,
}

impl Community {
    pub fn active_power(&self) -> u64 {
        self.total_power - self.dormant_power
    }
}

impl Member {
    pub fn is_dormant(&self) -> bool {
        matches!(self.dormancy, Some((_, true)))
    }

    pub fn power(&self) -> u64 {
        if self.suspended {
            0
        } else {
            self.granted
        }
    }
}

/// Someone who belongs to the community now, banned or not.
pub fn current_member(storage: &dyn Storage, did: &str) -> Result<Member> {
    let member = MEMBERS.may_load(storage, did)?.filter(|member| member.joined.is_some());
    member.ok_or_else(|| refusal!("not_a_member", "member: {did} is not a member"))
}

pub fn load_proposal(storage: &dyn Storage, id: u64) -> Result<Proposal> {
    PROPOSALS.may_load(storage, id)?.ok_or_else(|| refusal!("unknown_proposal", "proposal: there is no proposal {id}"))
}
