//! Which key may sign for whom.

use cosmwasm_std::{from_json, Addr, Deps};
use fora_common::error::Result;
use fora_common::message::{Signed, CHAIN};
use fora_common::registry::{Authority, AUTHORITY};
use fora_common::{refusal, require};

use crate::call::Call;
use crate::members::channels;
use crate::state::{Member, COMMUNITY, MEMBERS, PARAMETERS};

/// The member who signed, whether or not they still belong.
pub fn signing_member(call: &Call, signed: &Signed) -> Result<Member> {
    let deps = call.deps.as_ref();
    let member = MEMBERS.may_load(deps.storage, &signed.signer)?;
    let member = member.ok_or_else(|| refusal!("not_a_member", "signer: {} is not a member", signed.signer))?;
    let verified = match PARAMETERS.load(deps.storage)?.verify_on_chain {
        true => registry_keys(call, &signed.signer)?,
        false => None,
    };
    match verified {
        Some(keys) => require_among(signed, &keys)?,
        None => require!(signed.key == member.voting_key, "wrong_key", "key: not the registered voting key"),
    }
    Ok(member)
}

/// For a member whose channel brings no keys any more: the last that it brought, or else the registered one.
pub fn member_by_stale_keys(call: &Call, signed: &Signed) -> Result<Member> {
    let member = MEMBERS.load(call.deps.storage, &signed.signer)?;
    let relayed = channels::last_keys(call.deps.storage, &signed.signer)?;
    require_among(signed, &relayed.map_or_else(|| vec![member.voting_key.clone()], |relayed| relayed.keys))?;
    Ok(member)
}

/// The chain records an admin only after founding, so this is checked when anyone first relies on it.
pub fn require_own_admin(call: &Call) -> Result<()> {
    let address = &call.env.contract.address;
    let admin = call.deps.querier.query_wasm_contract_info(address)?.admin;
    require!(admin.as_ref() == Some(address), "back_door", "admin: the contract is not its own admin; found it anew");
    Ok(())
}

/// Refuses a key that the signer's DID is known not to have. Returns whether the DID could be read at all.
pub fn check_against_did(call: &Call, signed: &Signed) -> Result<bool> {
    let keys = match signed.signer.strip_prefix("did:key:") {
        Some(key) => Some(vec![key.to_string()]),
        None => registry_keys(call, &signed.signer)?,
    };
    keys.map_or(Ok(false), |keys| require_among(signed, &keys).map(|()| true))
}

pub fn is_readable(deps: Deps, did: &str) -> Result<bool> {
    Ok(did.starts_with("did:key:") || place_in_registry(deps, did)?.is_some())
}

/// The keys that count for a vote by the DID's document; `None` where neither this chain nor a channel shows it.
pub fn registry_keys(call: &Call, did: &str) -> Result<Option<Vec<String>>> {
    let deps = call.deps.as_ref();
    let Some((registry, id)) = place_in_registry(deps, did)? else {
        return channels::current_keys(deps.storage, did, call.now());
    };
    // A raw query does not pay to start the other contract.
    let load = |id: &str| -> Result<Option<Authority>> {
        let stored = deps.querier.query_wasm_raw(&registry, AUTHORITY.key(id).to_vec())?;
        Ok(stored.map(from_json).transpose()?)
    };
    load(id)?.unwrap_or_default().voting_keys(load).map(Some)
}

fn place_in_registry<'a>(deps: Deps, did: &'a str) -> Result<Option<(Addr, &'a str)>> {
    let Some(rest) = did.strip_prefix("did:fora:") else { return Ok(None) };
    let Some(registry) = COMMUNITY.load(deps.storage)?.registry else { return Ok(None) };
    let id = rest.strip_prefix(&format!("{}:{registry}:", CHAIN.load(deps.storage)?));
    Ok(id.map(|id| (registry, id)))
}

fn require_among(signed: &Signed, keys: &[String]) -> Result<()> {
    require!(keys.contains(&signed.key), "wrong_key", "key: not one that may vote for {}", signed.signer);
    Ok(())
}
