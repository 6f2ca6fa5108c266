use cosmwasm_std::{DepsMut, Env, SubMsg};
use fora_common::error::Result;
use fora_common::log;
use fora_common::overlay::{atomically, Overlay};

use crate::change::Change;
use crate::settings::Parameters;
use crate::state::{Community, Moment, CLOCK, COMMUNITY, PARAMETERS};

/// What every handler works with.
pub struct Call<'a, 'e> {
    pub deps: DepsMut<'a>,
    pub env: &'e Env,
    /// Sent once the message has been accepted.
    pub outgoing: Vec<SubMsg>,
}

impl<'a, 'e> Call<'a, 'e> {
    pub fn new(deps: DepsMut<'a>, env: &'e Env) -> Self {
        Self { deps, env, outgoing: Vec::new() }
    }

    pub fn now(&self) -> u64 {
        self.env.block.time.seconds()
    }

    /// What a time in the log, or in an answer, has over the running time in which deadlines are stored.
    pub fn paused(&self) -> Result<u64> {
        Ok(CLOCK.load(self.deps.storage)?.paused)
    }

    pub fn running_time(&self) -> Result<u64> {
        Ok(self.now() - self.paused()?)
    }

    /// The running time at which something that begins to wait now is due.
    pub fn after_delay(&self) -> Result<u64> {
        Ok((self.running_time()? + self.parameters()?.delay).max(self.community()?.held_until))
    }

    pub fn community(&self) -> Result<Community> {
        Ok(COMMUNITY.load(self.deps.storage)?)
    }

    pub fn update_community(&mut self, change: impl FnOnce(&mut Community)) -> Result<()> {
        let mut community = self.community()?;
        change(&mut community);
        Ok(COMMUNITY.save(self.deps.storage, &community)?)
    }

    pub fn parameters(&self) -> Result<Parameters> {
        Ok(PARAMETERS.load(self.deps.storage)?)
    }

    pub fn log(&mut self, change: Change) -> Result<u64> {
        log::append(self.deps.storage, &self.env.block, &change)
    }

    /// Keeps all that `work` did, or nothing if it is refused.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Call) -> Result<T>) -> Result<T> {
        let (api, querier, env) = (self.deps.api, self.deps.querier, self.env);
        let (value, outgoing) = atomically(self.deps.storage, |storage| {
            let mut call = Call::new(DepsMut { storage, api, querier }, env);
            work(&mut call).map(|value| (value, call.outgoing))
        })?;
        self.outgoing.extend(outgoing);
        Ok(value)
    }

    /// Finds out whether `work` would be refused, and keeps nothing.
    pub fn rehearse(&self, work: impl FnOnce(&mut Call) -> Result<()>) -> Result<()> {
        let storage = &mut Overlay::new(self.deps.storage);
        work(&mut Call::new(DepsMut { storage, api: self.deps.api, querier: self.deps.querier }, self.env))
    }

    /// The moment of the next log entry.
    pub fn next_moment(&self) -> Result<Moment> {
        Ok((self.env.block.height, log::head(self.deps.storage)?.seq + 1))
    }
}
