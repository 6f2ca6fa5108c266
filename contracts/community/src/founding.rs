//! The founding, and the founders' consent.

use fora_common::error::Result;
use fora_common::keys::PublicKey;
use fora_common::message::{Signed, CHAIN};
use fora_common::{refusal, require, text};

use crate::call::Call;
use crate::change::{By, Change};
use crate::clock::Clock;
use crate::members::pending::Pace;
use crate::members::{authority, invitations, membership, officers};
use crate::migration::VERSION_BEGAN;
use crate::msg::{Founder, InstantiateMsg, Office};
use crate::proposals::configure::{reserve_handle, CONTENT_KINDS, RULES, SEED_HOSTS};
use crate::settings::{check_handle, check_power, check_voting_period, ProfileEdit, MAX_OFFICERS};
use crate::state::{Application, Community, CLOCK, COMMUNITY, HANDLES, INVITATIONS, PARAMETERS};

const MAX_FOUNDERS: usize = 200;

pub fn found(call: &mut Call, msg: InstantiateMsg) -> Result<()> {
    let InstantiateMsg {
        profile,
        parameters,
        rules,
        content_kinds,
        seed_hosts,
        founders,
        registry,
        invitations: links,
    } = msg;
    ProfileEdit::from(profile.clone()).check()?;
    check_voting_period(parameters.voting_period, &call.env.block.chain_id)?;
    parameters.check(registry.is_some())?;
    RULES.replace(call.deps.storage, &rules)?;
    CONTENT_KINDS.replace(call.deps.storage, &content_kinds)?;
    SEED_HOSTS.replace(call.deps.storage, &seed_hosts)?;
    check_founders(&founders)?;

    let offered: u64 = founders.iter().map(|founder| u64::from(founder.power)).sum();
    require!(offered > 0, "no_voters", "founders: at least one needs voting power");
    let community = Community {
        registry: registry.as_deref().map(|address| call.deps.api.addr_validate(address)).transpose()?,
        // Otherwise the first founder to consent would be the whole electorate.
        awaited_power: offered / 2 + 1,
        since: call.now(),
        ..Community::default()
    };
    CLOCK.save(call.deps.storage, &Clock::new(call.env.block.height, community.since))?;
    CHAIN.save(call.deps.storage, &call.env.block.chain_id)?;
    COMMUNITY.save(call.deps.storage, &community)?;
    PARAMETERS.save(call.deps.storage, &parameters)?;
    reserve_handle(call, &profile.handle)?;
    call.log(Change::Founded { profile, parameters, rules, content_kinds, seed_hosts, registry })?;
    call.log(VERSION_BEGAN)?;
    let organiser = founders[0].did.clone();
    founders.into_iter().try_for_each(|founder| invite(call, founder))?;
    links.map_or(Ok(()), |links| invitations::issue(call, links, organiser, By::Member, Pace::AtOnce))
}

/// Gives a founder what was offered to them.
pub fn consent(call: &mut Call, signed: &Signed, handle: &str, founder: Founder) -> Result<()> {
    require!(handle == founder.handle, "invalid", "handle: you were invited as {}", founder.handle);
    match &founder.voting_key {
        Some(key) => require!(*key == signed.key, "wrong_key", "key: the invitation names {key}"),
        None => drop(authority::check_against_did(call, signed)?),
    }
    authority::require_own_admin(call)?;
    INVITATIONS.remove(call.deps.storage, &founder.did);
    let application = Application { handle: founder.handle, voting_key: signed.key.clone(), asked: 0, proposal: None };
    membership::enrol(call, &founder.did, application, founder.power, call.now(), By::Member)?;

    call.update_community(|community| {
        community.awaited_power = community.awaited_power.saturating_sub(founder.power.into())
    })?;
    // A vote may have filled the body in the meantime, which must not keep a founder out.
    for (office, offered) in [(Office::Admittor, founder.admittor.is_some()), (Office::Enforcer, founder.enforcer)] {
        if offered && officers::body(call.deps.storage, office)?.len() < MAX_OFFICERS {
            officers::appoint(call, &founder.did, office)?;
            if let (Office::Admittor, Some(budget)) = (office, founder.admittor) {
                officers::set_budget(call, &founder.did, budget)?;
            }
        }
    }
    Ok(())
}

fn check_founders(founders: &[Founder]) -> Result<()> {
    let dids: Vec<_> = founders.iter().map(|founder| &founder.did).collect();
    text::set("founders.did", &dids, MAX_FOUNDERS)?;
    let handles: Vec<_> = founders.iter().map(|founder| &founder.handle).collect();
    text::set("founders.handle", &handles, MAX_FOUNDERS)?;
    let keys =
        founders.iter().filter_map(|founder| founder.voting_key.as_deref().or(founder.did.strip_prefix("did:key:")));
    text::set("founders.votingKey", &keys.collect::<Vec<_>>(), MAX_FOUNDERS)?;
    let most = MAX_OFFICERS;
    let admittors = founders.iter().filter(|founder| founder.admittor.is_some()).count();
    let enforcers = founders.iter().filter(|founder| founder.enforcer).count();
    require!(admittors.max(enforcers) <= most, "too_long", "founders: at most {most} officers of each kind");
    Ok(())
}

fn invite(call: &mut Call, founder: Founder) -> Result<()> {
    text::did("founders.did", &founder.did)?;
    check_handle("founders.handle", &founder.handle)?;
    check_power("founders.power", founder.power)?;
    let readable = authority::is_readable(call.deps.as_ref(), &founder.did)?;
    match &founder.voting_key {
        // A key chosen by the founding account must never stand in for the consent of a DID that can speak for itself.
        Some(_) if readable => return Err(refusal!("invalid", "founders.votingKey: {} has its own keys", founder.did)),
        Some(key) => drop(PublicKey::parse_signing("founders.votingKey", key)?),
        None => require!(readable, "invalid", "founders.votingKey: needed, as this chain cannot read {}", founder.did),
    }
    INVITATIONS.save(call.deps.storage, &founder.did, &founder)?;
    HANDLES.save(call.deps.storage, &founder.handle, &founder.did)?;
    call.log(Change::FounderInvited { member: founder.did, handle: founder.handle, power: founder.power })?;
    Ok(())
}
