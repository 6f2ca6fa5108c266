//! The one place where voting power and dormancy change, and their history.

use cosmwasm_std::{Order, Storage};
use cw_storage_plus::{Bound, Map};
use fora_common::error::Result;
use fora_common::require;
use fora_common::text::short_key;

use crate::call::Call;
use crate::change::Change;
use crate::state::{Member, Moment, COMMUNITY, DORMANCY_HISTORY, LAST_ACTIVE, MEMBERS, POWER_HISTORY, TOTAL_HISTORY};

/// Changes a member and saves them, keeping the totals, the history and the log in step with their power.
pub fn update(call: &mut Call, did: &str, mut member: Member, change: impl FnOnce(&mut Member)) -> Result<()> {
    let before = member.power();
    change(&mut member);
    if member.power() != before {
        record(call, did, &mut member, before)?;
    }
    Ok(MEMBERS.save(call.deps.storage, did, &member)?)
}

fn record(call: &mut Call, did: &str, member: &mut Member, before: u64) -> Result<()> {
    let power = member.power();
    let mut community = call.community()?;
    community.total_power = community.total_power - before + power;
    if member.is_dormant() {
        community.dormant_power = community.dormant_power - before + power;
    }
    COMMUNITY.save(call.deps.storage, &community)?;
    member.power_since = call.next_moment()?;
    POWER_HISTORY.save(call.deps.storage, (&short_key(did), member.power_since), &power)?;
    TOTAL_HISTORY.save(call.deps.storage, call.env.block.height, &community.total_power)?;
    call.log(Change::PowerChanged { member: did.into(), power, total_power: community.total_power })?;
    match (before, power) {
        // Nobody is silent for the time in which they had no vote.
        (0, _) => note_activity(call, did, member),
        (_, 0) => set_dormant(call, did, member, false),
        _ => Ok(()),
    }
}

pub fn note_activity(call: &mut Call, did: &str, member: &mut Member) -> Result<()> {
    let now = call.running_time()?;
    LAST_ACTIVE.save(call.deps.storage, &short_key(did), &now)?;
    set_dormant(call, did, member, false)
}

pub fn set_dormant(call: &mut Call, did: &str, member: &mut Member, dormant: bool) -> Result<()> {
    if member.is_dormant() == dormant {
        return Ok(());
    }
    call.update_community(|community| match dormant {
        true => community.dormant_power += member.power(),
        false => community.dormant_power -= member.power(),
    })?;
    let moment = call.next_moment()?;
    member.dormancy = Some((moment, dormant));
    MEMBERS.save(call.deps.storage, did, member)?;
    DORMANCY_HISTORY.save(call.deps.storage, (&short_key(did), moment), &dormant.into())?;
    call.log(Change::DormancyChanged { member: did.into(), dormant }).map(drop)
}

pub fn require_a_voter(storage: &dyn Storage) -> Result<()> {
    require!(COMMUNITY.load(storage)?.total_power > 0, "no_voters", "power: this would leave no one able to vote");
    Ok(())
}

/// A member's power just before a moment.
pub fn before(storage: &dyn Storage, did: &str, member: &Member, moment: Moment) -> Result<u64> {
    if member.power_since < moment {
        return Ok(member.power());
    }
    last_before(storage, &POWER_HISTORY, did, moment)
}

pub fn was_dormant(storage: &dyn Storage, did: &str, member: &Member, moment: Moment) -> Result<bool> {
    match member.dormancy {
        Some((since, _)) if since >= moment => Ok(last_before(storage, &DORMANCY_HISTORY, did, moment)? > 0),
        _ => Ok(member.is_dormant()),
    }
}

fn last_before(storage: &dyn Storage, history: &Map<(&[u8], Moment), u64>, did: &str, moment: Moment) -> Result<u64> {
    let own = history.prefix(&short_key(did));
    let last = own.range_raw(storage, None, Some(Bound::exclusive(moment)), Order::Descending).next();
    Ok(last.transpose()?.map_or(0, |(_, value)| value))
}
