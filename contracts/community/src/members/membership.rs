//! Joining, leaving and registered voting keys.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::keys::PublicKey;
use fora_common::message::Signed;
use fora_common::{require, text};

use crate::call::Call;
use crate::change::{By, Change};
use crate::members::{applications, authority, bans, officers, pending, power};
use crate::settings::{check_handle, check_power, is_reserved, Enrolment};
use crate::state::{current_member, Application, Member, APPLICATIONS, HANDLES, INVITATIONS, KEYS, MEMBERS};

/// A newcomer's consent to joining under a handle.
pub fn consent(call: &Call, signed: &Signed, handle: String) -> Result<Application> {
    check_handle("handle", &handle)?;
    let is_back = MEMBERS.has(call.deps.storage, &signed.signer);
    require!(is_back || !is_reserved(&handle), "reserved", "handle: {handle} is reserved; pick another");
    applications::from_signer(call, signed, handle)
}

pub fn join(call: &mut Call, signed: &Signed, handle: String, note: String) -> Result<()> {
    let did = &signed.signer;
    text::paragraphs("note", &note, 500)?;
    let application = consent(call, signed, handle)?;
    let parameters = call.parameters()?;
    if parameters.enrolment == Enrolment::Open {
        return enrol(call, did, application, 0, call.now() + parameters.delay, By::Member);
    }
    // An application reserves no handle, or anyone could hoard them.
    check_room(call.deps.storage, did, &application)?;
    APPLICATIONS.save(call.deps.storage, did, &application)?;
    let Application { handle, voting_key, .. } = application;
    call.log(Change::JoinRequested { member: did.clone(), handle, voting_key, note, seat: None }).map(drop)
}

pub fn enrol(
    call: &mut Call,
    did: &str,
    application: Application,
    power: u32,
    established_at: u64,
    by: By,
) -> Result<()> {
    check_power("power", power)?;
    let former = check_room(call.deps.storage, did, &application)?;
    let Application { handle, voting_key, .. } = application;
    APPLICATIONS.remove(call.deps.storage, did);
    HANDLES.save(call.deps.storage, &handle, &did.into())?;
    register_key(call.deps.storage, did, former.as_ref(), &voting_key)?;
    let joined = call.log(Change::MemberJoined {
        member: did.into(),
        handle: handle.clone(),
        voting_key: voting_key.clone(),
        established_at,
        by,
    })?;
    let member = Member {
        handle,
        voting_key,
        joined: Some(joined),
        established_at,
        granted: 0,
        suspended: false,
        standing_change: None,
        seat_move: None,
        pending_grants: 0,
        power_since: former.as_ref().map_or((0, 0), |former| former.power_since),
        dormancy: former.as_ref().and_then(|former| former.dormancy),
        open_proposals: former.map_or(0, |former| former.open_proposals),
    };
    power::update(call, did, member, |member| member.granted = power.into())
}

/// A vote can also withdraw a founder's invitation, who could otherwise claim their power and offices years later.
pub fn decline(call: &mut Call, did: &str, by: By) -> Result<()> {
    if let (&By::Proposal(proposal), Some(founder)) = (&by, INVITATIONS.may_load(call.deps.storage, did)?) {
        INVITATIONS.remove(call.deps.storage, did);
        HANDLES.remove(call.deps.storage, &founder.handle);
        return call.log(Change::InvitationWithdrawn { member: did.into(), proposal }).map(drop);
    }
    require!(applications::turn_down(call, did, by)?, "already", "member: {did} has not asked to join");
    Ok(())
}

pub fn leave(call: &mut Call, signed: &Signed) -> Result<()> {
    let did = &signed.signer;
    if let Some(application) = APPLICATIONS.may_load(call.deps.storage, did)? {
        if application.voting_key != signed.key {
            require!(authority::check_against_did(call, signed)?, "wrong_key", "key: not the one that applied");
        }
        return decline(call, did, By::Member);
    }
    let held_power = authority::signing_member(call, signed)?.power() > 0;
    depart(call, did, Change::MemberLeft { member: did.clone() })?;
    if held_power {
        power::require_a_voter(call.deps.storage)?;
    }
    Ok(())
}

/// Admittors may undo an admission, but never take a vote away.
pub fn remove_newcomer(call: &mut Call, did: &str, by: By) -> Result<()> {
    let member = current_member(call.deps.storage, did)?;
    let is_new = call.now() < member.established_at && member.granted == 0;
    require!(is_new, "established", "member: {} is established, and admittors cannot remove them", member.handle);
    require!(
        !officers::holds_office(call.deps.storage, did)?,
        "established",
        "member: {} is an officer",
        member.handle
    );
    depart(call, did, Change::MemberRemoved { member: did.into(), by })
}

/// The registry's keys may always do this, so that a member who has lost the registered key is not locked out.
pub fn replace_key(call: &mut Call, signed: &Signed, key: String) -> Result<()> {
    let did = &signed.signer;
    PublicKey::parse_signing("key", &key)?;
    if !authority::registry_keys(call, did).ok().flatten().is_some_and(|keys| keys.contains(&signed.key)) {
        authority::signing_member(call, signed)?;
    }
    let member = current_member(call.deps.storage, did)?;
    require_free_key(call.deps.storage, did, &key)?;
    register_key(call.deps.storage, did, Some(&member), &key)?;
    MEMBERS.save(call.deps.storage, did, &Member { voting_key: key.clone(), ..member })?;
    call.log(Change::KeyReplaced { member: did.clone(), voting_key: key }).map(drop)
}

pub fn depart(call: &mut Call, did: &str, change: Change) -> Result<()> {
    let mut member = current_member(call.deps.storage, did)?;
    officers::vacate(call, did)?;
    pending::cancel_standing_change(call, &mut member)?;
    power::update(call, did, member, |member| {
        member.joined = None;
        member.granted = 0;
    })?;
    call.log(change).map(drop)
}

/// Checks that an application could be accepted now, and returns the applicant's earlier membership.
fn check_room(storage: &dyn Storage, did: &str, application: &Application) -> Result<Option<Member>> {
    let former = MEMBERS.may_load(storage, did)?;
    if let Some(Member { joined, handle, .. }) = &former {
        require!(joined.is_none(), "duplicate", "member: already a member, as {handle}");
        require!(*handle == application.handle, "invalid", "handle: you return as {handle}");
    }
    require!(!bans::is_banned(storage, did), "banned", "member: {did} is banned");
    let holder = HANDLES.may_load(storage, &application.handle)?;
    require!(holder.is_none_or(|holder| holder == did), "duplicate", "handle: {} is taken", application.handle);
    require_free_key(storage, did, &application.voting_key)?;
    Ok(former)
}

fn require_free_key(storage: &dyn Storage, did: &str, key: &str) -> Result<()> {
    require!(
        KEYS.may_load(storage, key)?.is_none_or(|holder| holder == did),
        "duplicate",
        "key: another member has it"
    );
    Ok(())
}

fn register_key(storage: &mut dyn Storage, did: &str, former: Option<&Member>, key: &str) -> Result<()> {
    if let Some(former) = former {
        KEYS.remove(storage, &former.voting_key);
    }
    Ok(KEYS.save(storage, key, &did.into())?)
}
