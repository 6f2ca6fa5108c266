//! Invitation links. Each is a one-time key: the link holds the secret, and the contract the public half.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::keys::PublicKey;
use fora_common::message::Signed;
use fora_common::text::short_key;
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::members::pending::{self, Pace};
use crate::members::{bans, membership};
use crate::msg::{InvitationProof, Invitations, Office};
use crate::settings::check_power;
use crate::state::{current_member, Batch, BATCHES, INVITATION_KEYS, PROPOSALS};

const MAX_INVITATIONS: usize = 200;
/// Whoever holds unused links could take their seats, so they must not lie about for long.
const MAX_INVITATION_LIFETIME: u64 = 90 * 24 * 3600;
/// In place of its batch, once a key has been used or revoked.
const USED: u64 = 0;
const REVOKED: u64 = u64::MAX;

/// All the votes that a batch offers.
pub fn offered(invitations: &Invitations) -> u64 {
    invitations.keys.len() as u64 * u64::from(invitations.power)
}

/// `issuer` holds the links, and may replace them. `pace` is that of each joiner's vote.
pub fn issue(call: &mut Call, invitations: Invitations, issuer: String, by: By, pace: Pace) -> Result<()> {
    let Invitations { keys, power, lifetime } = invitations;
    require!((1..=MAX_INVITATIONS).contains(&keys.len()), "invalid", "keys: expected 1 to {MAX_INVITATIONS}");
    require!((1..=MAX_INVITATION_LIFETIME).contains(&lifetime), "invalid", "lifetime: above zero, and at most 90 days");
    check_power("power", power)?;
    let (_, batch) = call.next_moment()?;
    keys.iter().try_for_each(|key| add_key(call.deps.storage, key, batch))?;
    let (expires, delayed) = (call.now() + lifetime, pace == Pace::Delayed);
    let stored = Batch { issuer: issuer.clone(), power, expires, by: by.clone(), delayed, revoked: false };
    BATCHES.save(call.deps.storage, batch, &stored)?;
    call.log(Change::InvitationsIssued { batch, issuer, keys, power, expires, delayed, by }).map(drop)
}

fn add_key(storage: &mut dyn Storage, key: &str, batch: u64) -> Result<()> {
    PublicKey::parse_signing("keys", key)?;
    require!(!INVITATION_KEYS.has(storage, &short_key(key)), "duplicate", "keys: {key} has been issued before");
    Ok(INVITATION_KEYS.save(storage, &short_key(key), &batch)?)
}

/// The link signs the joiner's own DID and key, so a host that sees its use cannot take the seat.
pub fn redeem(call: &mut Call, signed: &Signed, handle: String, proof: InvitationProof) -> Result<()> {
    let did = &signed.signer;
    let text = format!("Fora invitation\n{}\n{did}\n{}", call.env.contract.address, signed.key);
    let key = PublicKey::parse_signing("invitation", &proof.key)?;
    let holds = key.verifies(call.deps.api, text.as_bytes(), &proof.signature);
    require!(holds, "bad_signature", "invitation: it was not signed for this member");
    let (_, Batch { power, by, delayed, .. }) = load_unused(call, &proof.key)?;
    INVITATION_KEYS.save(call.deps.storage, &short_key(&proof.key), &USED)?;

    let application = membership::consent(call, signed, handle)?;
    let established_at = call.now() + if matches!(by, By::Officers(_)) { call.parameters()?.delay } else { 0 };
    membership::enrol(call, did, application, if delayed { 0 } else { power }, established_at, By::Member)?;
    call.log(Change::InvitationUsed { key: proof.key, member: did.clone() })?;
    if delayed && power > 0 {
        let member = current_member(call.deps.storage, did)?;
        pending::schedule(call, did, member, Effect::Grant(power), by)?;
    }
    Ok(())
}

/// Revokes one link, and may put another in its place. That gives its issuer no seat that they did not hold.
pub fn reissue(call: &mut Call, did: &str, key: String, replacement: Option<String>) -> Result<()> {
    let (id, batch) = load_unused(call, &key)?;
    require!(batch.issuer == did, "forbidden", "signer: only {} can change these invitations", batch.issuer);
    current_member(call.deps.storage, did)?;
    INVITATION_KEYS.save(call.deps.storage, &short_key(&key), &REVOKED)?;
    if let Some(replacement) = &replacement {
        require!(!bans::is_banned(call.deps.storage, did), "banned", "signer: a banned member hands out no links");
        add_key(call.deps.storage, replacement, id)?;
    }
    call.log(Change::InvitationRevoked { key, replacement }).map(drop)
}

/// One mark revokes all that are unused.
pub fn revoke(call: &mut Call, id: u64) -> Result<Change> {
    let batch = BATCHES.may_load(call.deps.storage, id)?;
    let batch = batch.ok_or_else(|| refusal!("invalid", "batch: there are no invitations numbered {id}"))?;
    require!(!batch.revoked, "already", "batch: those invitations have been revoked");
    BATCHES.save(call.deps.storage, id, &Batch { revoked: true, ..batch })?;
    Ok(Change::InvitationsRevoked { batch: id })
}

fn load_unused(call: &Call, key: &str) -> Result<(u64, Batch)> {
    let storage = &*call.deps.storage;
    let id = INVITATION_KEYS.may_load(storage, &short_key(key))?;
    let id = id.ok_or_else(|| refusal!("unknown_invitation", "invitation: this community has issued no such link"))?;
    require!(id != USED, "invitation_used", "invitation: this link has been used");
    let batch = BATCHES.may_load(storage, id)?;
    let is_void = batch.as_ref().map_or(Ok(true), |batch| is_void(storage, id, batch))?;
    let batch = batch.filter(|_| !is_void);
    let batch = batch.ok_or_else(|| refusal!("invitation_revoked", "invitation: this link has been revoked"))?;
    require!(call.now() < batch.expires, "invitation_expired", "invitation: this link has expired");
    Ok((id, batch))
}

/// Links fall with the proposal that is called off, or the admittor who is removed for cause, as pending changes do.
fn is_void(storage: &dyn Storage, id: u64, batch: &Batch) -> Result<bool> {
    let mut is_void = batch.revoked;
    match &batch.by {
        By::Proposal(proposal) => is_void |= PROPOSALS.load(storage, *proposal)?.called_off,
        By::Officers(officers) => is_void |= pending::is_removed_for_cause(storage, Office::Admittor, officers, id)?,
        By::Member => {}
    }
    Ok(is_void)
}
