//! A member who has lost every key gets their seat back under a new DID: by vote, in public, and after the delay, in
//! which the old keys can stop it.

use fora_common::error::Result;
use fora_common::message::Signed;
use fora_common::{refusal, require, text};

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::members::{applications, bans, membership, officers, pending, power};
use crate::msg::{Admission, Office};
use crate::state::{current_member, Member, APPLICATIONS, HANDLES, MEMBERS};

/// The new identity's consent. It is a request to join, under a handle that is taken.
pub fn claim(call: &mut Call, signed: &Signed, handle: String, note: String) -> Result<()> {
    let did = &signed.signer;
    text::paragraphs("note", &note, 500)?;
    let (seat, _) = holder(call, &handle)?;
    require!(!MEMBERS.has(call.deps.storage, did), "duplicate", "member: a seat moves only to a new identity");
    require!(!bans::is_banned(call.deps.storage, did), "banned", "member: {did} is banned");
    let application = applications::from_signer(call, signed, handle.clone())?;
    APPLICATIONS.save(call.deps.storage, did, &application)?;
    let voting_key = application.voting_key;
    call.log(Change::JoinRequested { member: did.clone(), handle, voting_key, note, seat: Some(seat) }).map(drop)
}

/// However broadly it won, the move waits: its member may not have lost anything.
pub fn schedule_move(call: &mut Call, claim: &Admission, by: By) -> Result<()> {
    let application = applications::answered_by(call.deps.storage, claim)?;
    let (seat, member) = holder(call, &application.handle)?;
    require!(pending::seat_move(call.deps.storage, &member)?.is_none(), "conflict", "member: that seat is being moved");
    let effect = Effect::Move { to: claim.member.clone(), key: application.voting_key };
    pending::schedule(call, &seat, member, effect, by)
}

pub fn keep(call: &mut Call, did: &str, mut member: Member) -> Result<()> {
    let id = member.seat_move.take().ok_or_else(|| refusal!("already", "signer: your seat is not being moved"))?;
    MEMBERS.save(call.deps.storage, did, &member)?;
    call.log(Change::ChangeCancelled { id }).map(drop)
}

/// The handle, the power and the offices go over. Refused if the claim has changed, or the member been banned.
pub fn complete_move(call: &mut Call, from: &str, to: &str, key: &str, by: By) -> Result<()> {
    let Member { handle, granted, .. } = current_member(call.deps.storage, from)?;
    holder(call, &handle)?;
    let claim = Admission { member: to.into(), power: 0, handle: Some(handle.clone()), voting_key: Some(key.into()) };
    let application = applications::answered_by(call.deps.storage, &claim)?;
    let mut offices = Vec::new();
    for office in officers::OFFICES {
        let held = officers::body(call.deps.storage, office)?.into_iter().find(|officer| officer.member == from);
        offices.extend(held.map(|officer| (office, officer.budget)));
    }
    membership::depart(call, from, Change::SeatMoved { member: from.into(), to: to.into() })?;
    HANDLES.remove(call.deps.storage, &handle);
    membership::enrol(call, to, application, 0, call.now(), by)?;
    let member = current_member(call.deps.storage, to)?;
    power::update(call, to, member, |member| member.granted = granted)?;
    for (office, budget) in offices {
        officers::appoint(call, to, office)?;
        if office == Office::Admittor {
            officers::set_budget(call, to, budget)?;
        }
    }
    Ok(())
}

/// A ban must not be left behind with the old DID.
fn holder(call: &Call, handle: &str) -> Result<(String, Member)> {
    let did = HANDLES.may_load(call.deps.storage, handle)?.unwrap_or_default();
    let member = current_member(call.deps.storage, &did);
    let member = member.map_err(|_| refusal!("not_a_member", "handle: no member is called {handle}"))?;
    let is_barred = member.suspended || bans::is_banned(call.deps.storage, &did);
    require!(!is_barred, "banned", "handle: {handle} is banned, so their seat cannot be moved");
    Ok((did, member))
}
