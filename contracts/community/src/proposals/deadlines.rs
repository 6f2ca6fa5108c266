//! The order of time, which the contract keeps so that it does not depend on who sends `close` or `settle` first.

use cosmwasm_std::{Order, Storage};
use fora_common::error::Result;

use crate::call::Call;
use crate::state::{ACTIONS, DEADLINES};

#[derive(Clone, Copy)]
pub enum Deadline {
    Voting(u64),
    Notice(u64),
}

impl Deadline {
    /// Of two in the same second, voting ends first: it may call the other off.
    fn rank(self) -> u64 {
        match self {
            Self::Voting(time) => 2 * time,
            Self::Notice(time) => 2 * time + 1,
        }
    }

    pub fn add(self, storage: &mut dyn Storage, proposal: u64) -> Result<()> {
        Ok(DEADLINES.save(storage, (self.rank(), proposal), &proposal)?)
    }

    pub fn remove(self, storage: &mut dyn Storage, proposal: u64) {
        DEADLINES.remove(storage, (self.rank(), proposal))
    }
}

/// The earliest deadline of all, and its proposal.
pub fn first(storage: &dyn Storage) -> Result<Option<(u64, u64)>> {
    let first = DEADLINES.range(storage, None, None, Order::Ascending).next().transpose()?;
    Ok(first.map(|((rank, _), proposal)| (rank / 2, proposal)))
}

/// The time from which pending changes must wait, and for which proposal. One from before the upgrade is in no index,
/// so all changes wait for it.
pub fn first_hindrance(call: &Call) -> Result<Option<(u64, u64)>> {
    let oldest = ACTIONS.keys(call.deps.storage, None, None, Order::Ascending).next().transpose()?;
    match oldest {
        Some(id) if id <= call.community()?.inherited_proposals => Ok(Some((0, id))),
        _ => first(call.deps.storage),
    }
}
