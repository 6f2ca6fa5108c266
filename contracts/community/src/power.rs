//! The one place where voting power changes, and its history.

use cosmwasm_std::{Order, Storage};
use cw_storage_plus::Bound;
use fora_common::error::Result;
use fora_common::require;
use fora_common::text::short_key;

use crate::call::Call;
use crate::change::Change;
use crate::state::{Member, Moment, COMMUNITY, MEMBERS, POWER_HISTORY, TOTAL_HISTORY};

/// Keeps the total exact as a JSON number, far beyond any real community's.
const MAX_POWER: u32 = 1_000_000;

pub fn check_amount(field: &str, power: u32) -> Result<()> {
    require!(power <= MAX_POWER, "invalid", "{field}: at most {MAX_POWER}");
    Ok(())
}

/// Changes a member and saves them, keeping the total, the history and the log in step with their power.
pub fn update(call: &mut Call, did: &str, mut member: Member, change: impl FnOnce(&mut Member)) -> Result<()> {
    let before = member.power();
    change(&mut member);
    let power = member.power();
    if power != before {
        let mut community = COMMUNITY.load(call.deps.storage)?;
        community.total_power = community.total_power - before + power;
        COMMUNITY.save(call.deps.storage, &community)?;
        member.power_since = call.next_moment()?;
        POWER_HISTORY.save(call.deps.storage, (&short_key(did), member.power_since), &power)?;
        TOTAL_HISTORY.save(call.deps.storage, call.env.block.height, &community.total_power)?;
        call.log(Change::PowerChanged { member: did.into(), power, total_power: community.total_power })?;
    }
    Ok(MEMBERS.save(call.deps.storage, did, &member)?)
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
    let history = POWER_HISTORY.prefix(&short_key(did));
    let last = history.range_raw(storage, None, Some(Bound::exclusive(moment)), Order::Descending).next();
    Ok(last.transpose()?.map_or(0, |(_, power)| power))
}
