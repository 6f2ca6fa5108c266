//! Requests to join, and what binds an admission to one.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::{By, Change};
use crate::msg::Admission;
use crate::state::{Application, ACTIONS, APPLICATIONS};

/// The request that an admission answers.
pub fn answered_by(storage: &dyn Storage, admission: &Admission) -> Result<Application> {
    let did = &admission.member;
    let application = APPLICATIONS.may_load(storage, did)?;
    let application = application.ok_or_else(|| refusal!("no_consent", "member: {did} has not asked to join"))?;
    let is_same = admission.handle.as_ref().is_none_or(|handle| *handle == application.handle)
        && admission.voting_key.as_ref().is_none_or(|key| *key == application.voting_key);
    require!(is_same, "changed", "member: {did} has since asked to join with another handle or key");
    Ok(application)
}

/// Writes into an admission what was asked for, so that those who decide are shown it.
pub fn bind(storage: &dyn Storage, admission: &mut Admission) -> Result<Application> {
    let application = answered_by(storage, admission)?;
    admission.handle = Some(application.handle.clone());
    admission.voting_key = Some(application.voting_key.clone());
    Ok(application)
}

/// Returns whether there was a request. Officers must leave one that members are voting on, or they would have a veto.
pub fn turn_down(call: &mut Call, did: &str, by: By) -> Result<bool> {
    let Some(application) = APPLICATIONS.may_load(call.deps.storage, did)? else { return Ok(false) };
    if let (By::Officers(_), Some(id)) = (&by, application.proposal) {
        require!(!ACTIONS.has(call.deps.storage, id), "by_vote", "member: proposal {id} will decide on {did}");
    }
    APPLICATIONS.remove(call.deps.storage, did);
    call.log(Change::JoinDeclined { member: did.into(), by }).map(|_| true)
}
