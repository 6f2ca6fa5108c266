//! What the contract needs in order to judge messages. Text that only people read lives in the log alone.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Addr, Storage};
use cw_storage_plus::{Item, Map};
use fora_common::error::Result;
use fora_common::refusal;

use crate::change::{Effect, Outcome};
use crate::msg::{Choice, Founder, Measure, Office, ProposalAction};
use crate::settings::Parameters;
use crate::tally::{Tally, Terms};

/// A place in history: a height, and the log's length then.
pub type Moment = (u64, u64);

pub const COMMUNITY: Item<Community> = Item::new("community");
pub const PARAMETERS: Item<Parameters> = Item::new("parameters");

pub const MEMBERS: Map<&str, Member> = Map::new("members");
/// A handle keeps its DID for good, since fediverse ids are made from it.
pub const HANDLES: Map<&str, String> = Map::new("handles");
/// Each registered voting key's member.
pub const KEYS: Map<&str, String> = Map::new("keys");
pub const INVITATIONS: Map<&str, Founder> = Map::new("invitations");
pub const APPLICATIONS: Map<&str, Application> = Map::new("applications");
/// Voting power from a moment on, by the short key of a DID.
pub const POWER_HISTORY: Map<(&[u8], Moment), u64> = Map::new("power");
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
/// Set between a vote to migrate and the migration, which uses it up.
pub const MIGRATION: Item<u64> = Item::new("migration");

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Community {
    pub registry: Option<Addr>,
    pub total_power: u64,
    pub proposals: u64,
    /// The founders' power that must still consent before the first proposal.
    pub awaited_power: u64,
    pub dissolved: bool,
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
    pub pending_grants: u32,
    /// When their voting power last changed.
    pub power_since: Moment,
    pub open_proposals: u8,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Application {
    pub handle: String,
    pub voting_key: String,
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
    pub office: Office,
    /// The first moved it, and it counts against their share of the queue.
    pub officers: Vec<String>,
}

#[cw_serde]
#[serde(rename_all = "camelCase")]
pub struct Proposal {
    pub proposer: String,
    pub opened: Moment,
    pub closes_at: u64,
    pub terms: Terms,
    pub tally: Tally,
    pub outcome: Option<Outcome>,
}

#[cw_serde]
pub struct Ballot {
    pub choice: Choice,
    pub nonce: u64,
}

impl Member {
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
