use cosmwasm_std::{DepsMut, Env, SubMsg};
use fora_common::error::Result;
use fora_common::log;
use fora_common::overlay::{atomically, Overlay};

use crate::change::Change;
use crate::settings::Parameters;
use crate::state::{Moment, PARAMETERS};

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

    pub fn parameters(&self) -> Result<Parameters> {
        Ok(PARAMETERS.load(self.deps.storage)?)
    }

    pub fn log(&mut self, change: Change) -> Result<u64> {
        log::append(self.deps.storage, &self.env.block, &change)
    }

    /// Keeps all that `work` did, or nothing if it is refused.
    pub fn attempt(&mut self, work: impl FnOnce(&mut Call) -> Result<()>) -> Result<()> {
        let (api, querier, env) = (self.deps.api, self.deps.querier, self.env);
        let outgoing = atomically(self.deps.storage, |storage| {
            let mut call = Call::new(DepsMut { storage, api, querier }, env);
            work(&mut call).map(|()| call.outgoing)
        })?;
        self.outgoing.extend(outgoing);
        Ok(())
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
