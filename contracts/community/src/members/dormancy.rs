//! Silence does not freeze a community: those who have long missed its votes leave the quorum's total.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::require;
use fora_common::text::short_key;

use crate::call::Call;
use crate::members::power;
use crate::state::{Member, CLOCK, COMMUNITY, LAST_ACTIVE, MEMBERS, PARAMETERS};

const MISSED_VOTES: usize = 3;
const MAX_MARKED: usize = 100;

/// Counts a proposal that ran to its deadline. A burst counts once, and three span at least the delay, so nobody can
/// hurry others into dormancy after a quiet year.
pub fn count_lapse(call: &mut Call, opened_at: u64) -> Result<()> {
    let parameters = call.parameters()?;
    let apart = parameters.voting_period.max(parameters.delay.div_ceil(2));
    call.update_community(|community| {
        if opened_at >= community.lapses.last().map_or(community.since, |last| last + apart) {
            community.lapses.push(opened_at);
        }
        if community.lapses.len() > MISSED_VOTES {
            community.lapses.remove(0);
        }
    })
}

/// Whoever was last active before this running time has missed enough, for long enough.
pub fn cutoff(storage: &dyn Storage, now: u64) -> Result<Option<u64>> {
    let lapses = COMMUNITY.load(storage)?.lapses;
    let long_ago = now.saturating_sub(CLOCK.load(storage)?.paused + PARAMETERS.load(storage)?.dormancy);
    Ok((lapses.len() == MISSED_VOTES).then(|| lapses[0].min(long_ago)))
}

pub fn is_silent(storage: &dyn Storage, did: &str, member: &Member, cutoff: u64) -> Result<bool> {
    if member.power() == 0 || member.is_dormant() {
        return Ok(false);
    }
    match LAST_ACTIVE.may_load(storage, &short_key(did))? {
        Some(time) => Ok(time < cutoff),
        None => Ok(COMMUNITY.load(storage)?.since < cutoff),
    }
}

pub fn mark(call: &mut Call, dids: &[String]) -> Result<()> {
    require!(dids.len() <= MAX_MARKED, "too_long", "members: at most {MAX_MARKED}");
    let cutoff = cutoff(call.deps.storage, call.now())?.unwrap_or(0);
    let mut marked = false;
    for did in dids {
        let Some(mut member) = MEMBERS.may_load(call.deps.storage, did)? else { continue };
        if is_silent(call.deps.storage, did, &member, cutoff)? {
            power::set_dormant(call, did, &mut member, true)?;
            marked = true;
        }
    }
    require!(
        marked,
        "nothing_due",
        "members: none of them has missed {MISSED_VOTES} votes and been silent long enough"
    );
    Ok(())
}
