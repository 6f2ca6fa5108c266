//! What the passing of time does: pending changes mature, in bounded steps, and a halt moves every deadline.

use cosmwasm_std::{Order, StdResult};
use cw_storage_plus::Bound;
use fora_common::error::Result;
use fora_common::require;

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::members::{bans, pending, power, seats};
use crate::proposals::deadlines;
use crate::state::{PendingChange, ACTIONS, CLOCK, MEMBERS, NOTICES, QUEUE};

const CHANGES_PER_STEP: usize = 10;

/// Nothing matures while a proposal with an earlier deadline is unclosed, since that might cancel it.
pub fn settle(call: &mut Call) -> Result<()> {
    let end = Some(Bound::inclusive((call.running_time()?, u64::MAX)));
    let due = QUEUE.range(call.deps.storage, None, end, Order::Ascending).take(CHANGES_PER_STEP);
    let mut due = due.collect::<StdResult<Vec<_>>>()?;
    require!(!due.is_empty(), "nothing_due", "settle: no pending change is due");
    if let Some((deadline, proposal)) = deadlines::first_hindrance(call)? {
        due.retain(|((valid_from, _), _)| *valid_from < deadline);
        require!(!due.is_empty(), "out_of_order", "settle: proposal {proposal} has to close first");
    }
    for (_, id) in due {
        let change = pending::take(call.deps.storage, id)?;
        let applied = apply(call, id, &change)?;
        call.log(Change::ChangeSettled { id, applied })?;
    }
    Ok(())
}

fn apply(call: &mut Call, id: u64, change: &PendingChange) -> Result<bool> {
    let did = &change.member;
    let mut member = MEMBERS.load(call.deps.storage, did)?;
    // A change belongs to one membership, and does not follow someone who left and came back.
    if member.joined.is_none_or(|joined| id < joined) {
        return Ok(false);
    }
    let mut applies = !pending::is_void(call.deps.storage, id, change)?;
    match change.effect {
        Effect::Grant(_) => member.pending_grants -= 1,
        Effect::Move { .. } if member.seat_move == Some(id) => member.seat_move = None,
        _ if member.standing_change == Some(id) => member.standing_change = None,
        _ => return Ok(false),
    }
    // The last voter keeps their vote, or nothing could ever be decided again.
    if change.effect == Effect::Loss && member.power() > 0 {
        applies &= member.power() < call.community()?.total_power;
    }
    match &change.effect {
        _ if !applies => MEMBERS.save(call.deps.storage, did, &member)?,
        Effect::Grant(amount) => power::update(call, did, member, |member| member.granted += u64::from(*amount))?,
        Effect::Move { to, key } => {
            MEMBERS.save(call.deps.storage, did, &member)?;
            let by = change.proposal.map_or(By::Member, By::Proposal);
            applies = call.attempt(|call| seats::complete_move(call, did, to, key, by)).is_ok();
        }
        effect => bans::apply_standing(call, did, member, *effect == Effect::Loss)?,
    }
    Ok(applies)
}

/// Gives members back the time for which the chain has stood still. Returns whether it has.
pub fn allow_for_halt(call: &mut Call) -> Result<bool> {
    // CometBFT stamps blocks to the nanosecond. The embedded chain stamps whole milliseconds, and keeps no pace that a
    // halt could be told from.
    if call.env.block.time.subsec_nanos().is_multiple_of(1_000_000) {
        return Ok(false);
    }
    let parameters = call.parameters()?;
    let least = parameters.voting_period / 10;
    let mut clock = CLOCK.load(call.deps.storage)?;
    if call.now() <= clock.time + least {
        return Ok(false);
    }
    let seconds = clock.observe(call.env.block.height, call.now(), least);
    let storage = &*call.deps.storage;
    let matters = seconds > 0 && !(ACTIONS.is_empty(storage) && NOTICES.is_empty(storage) && QUEUE.is_empty(storage));
    if matters {
        clock.paused += seconds;
        call.log(Change::HaltNoticed { seconds })?;
    }
    CLOCK.save(call.deps.storage, &clock)?;
    Ok(matters)
}
