//! Requests to join, and what binds an admission to one.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::message::Signed;
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::{By, Change};
use crate::members::authority;
use crate::msg::Admission;
use crate::state::{Application, ACTIONS, APPLICATIONS, MEMBERS, PROPOSALS};

/// What a signer asks for, once their key is known to be theirs. Asking for the same again is the same request.
pub fn from_signer(call: &Call, signed: &Signed, handle: String) -> Result<Application> {
    let did = &signed.signer;
    authority::require_own_admin(call)?;
    let earlier = APPLICATIONS.may_load(call.deps.storage, did)?;
    if !authority::check_against_did(call, signed)? {
        // Nothing ties such a DID to a key but the key that it came with, so nobody else may take its place.
        let former = MEMBERS.may_load(call.deps.storage, did)?.map(|member| member.voting_key);
        let first = former.or(earlier.clone().map(|earlier| earlier.voting_key));
        require!(first.is_none_or(|key| key == signed.key), "wrong_key", "key: {did} came with another key");
    }
    let fresh = Application { handle, voting_key: signed.key.clone(), asked: call.next_moment()?.1, proposal: None };
    let same = earlier.filter(|earlier| earlier.handle == fresh.handle && earlier.voting_key == fresh.voting_key);
    Ok(same.unwrap_or(fresh))
}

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
        let is_pending =
            ACTIONS.has(call.deps.storage, id) || PROPOSALS.load(call.deps.storage, id)?.pending_until.is_some();
        require!(!is_pending, "by_vote", "member: proposal {id} will decide on {did}");
    }
    APPLICATIONS.remove(call.deps.storage, did);
    call.log(Change::JoinDeclined { member: did.into(), by }).map(|_| true)
}
