//! The authority with which a passed proposal acts.

use cosmwasm_std::{to_json_string, HexBinary};
use fora_common::error::Result;
use fora_common::require;
use fora_common::text::short_key;
use serde::Serialize;

use crate::call::Call;
use crate::change::By;
use crate::members::pending::Pace;
use crate::state::{Revision, REVISIONS};

#[derive(Clone, Copy)]
pub struct Mandate {
    pub proposal: u64,
    /// The log entry that opened it: voters were shown the community as it was then.
    pub opened: u64,
    /// Whether it won as a change of parameters must.
    pub broad: bool,
}

impl Mandate {
    pub fn by(self) -> By {
        By::Proposal(self.proposal)
    }

    pub fn pace(self) -> Pace {
        if self.broad {
            Pace::AtOnce
        } else {
            Pace::Delayed
        }
    }

    pub fn require_broad(self, cause: &str) -> Result<()> {
        require!(self.broad, "needs_parameters", "{cause}, which needs the threshold for parameters");
        Ok(())
    }

    /// Takes leave to set a subject's value. Refused if a decision that voters were not shown set it otherwise.
    pub fn revise(self, call: &mut Call, subject: &str, value: &impl Serialize) -> Result<()> {
        self.revise_to(call, subject, short_key(&to_json_string(value)?).into())
    }

    fn revise_to(self, call: &mut Call, subject: &str, value: HexBinary) -> Result<()> {
        if let Some(Revision { proposal, seq, value: theirs }) =
            REVISIONS.may_load(call.deps.storage, &short_key(subject))?
        {
            let is_unseen = seq > self.opened && proposal != self.proposal && theirs != value;
            require!(!is_unseen, "conflict", "{subject}: proposal {proposal} changed this after voting began");
        }
        self.note_revision(call, subject, value)
    }

    /// For a change that overwrites nothing, but that a later overwriting must not lose.
    pub fn note_revision(self, call: &mut Call, subject: &str, value: HexBinary) -> Result<()> {
        let revision = Revision { proposal: self.proposal, seq: call.next_moment()?.1, value };
        Ok(REVISIONS.save(call.deps.storage, &short_key(subject), &revision)?)
    }
}
