//! The delay: officers' changes to voting power wait in a queue, which anyone settles in bounded steps.

use cosmwasm_std::{Order, StdResult, Storage};
use cw_storage_plus::Bound;
use fora_common::error::Result;
use fora_common::require;

use crate::call::Call;
use crate::change::{Change, Effect};
use crate::msg::Office;
use crate::state::{Member, PendingChange, CHANGES, COMMUNITY, CONDUCT, MEMBERS, QUEUE};
use crate::{bans, power};

const MAX_PENDING_PER_OFFICER: u32 = 200;
const CHANGES_PER_STEP: usize = 10;

pub fn schedule(call: &mut Call, did: &str, effect: Effect, office: Office, officers: Vec<String>) -> Result<u64> {
    let mover = (office as u8, officers[0].as_str());
    let mut conduct = CONDUCT.may_load(call.deps.storage, mover)?.unwrap_or_default();
    let most = MAX_PENDING_PER_OFFICER;
    require!(
        conduct.pending < most,
        "queue_full",
        "officer: {most} of their changes are pending; wait until some are due"
    );
    conduct.pending += 1;
    CONDUCT.save(call.deps.storage, mover, &conduct)?;

    let valid_from = call.now() + call.parameters()?.delay;
    let (_, id) = call.next_moment()?;
    let member = did.to_string();
    call.log(Change::ChangeScheduled {
        id,
        member: member.clone(),
        effect,
        valid_from,
        office,
        officers: officers.clone(),
    })?;
    CHANGES.save(call.deps.storage, id, &PendingChange { member, effect, valid_from, office, officers })?;
    QUEUE.save(call.deps.storage, (valid_from, id), &id)?;
    Ok(id)
}

pub fn has_standing_change(storage: &dyn Storage, member: &Member) -> Result<bool> {
    member.standing_change.map_or(Ok(false), |id| Ok(!is_void(storage, id, &CHANGES.load(storage, id)?)?))
}

/// Returns whether there was one to cancel. The caller saves the member.
pub fn cancel_standing_change(call: &mut Call, member: &mut Member) -> Result<bool> {
    let was_live = has_standing_change(call.deps.storage, member)?;
    if let Some(id) = member.standing_change.take().filter(|_| was_live) {
        call.log(Change::ChangeCancelled { id })?;
    }
    Ok(was_live)
}

pub fn settle(call: &mut Call) -> Result<()> {
    let end = Some(Bound::inclusive((call.now(), u64::MAX)));
    let due = QUEUE.range(call.deps.storage, None, end, Order::Ascending).take(CHANGES_PER_STEP);
    let due = due.collect::<StdResult<Vec<_>>>()?;
    require!(!due.is_empty(), "nothing_due", "settle: no pending change is due");
    for (place, id) in due {
        let change = CHANGES.load(call.deps.storage, id)?;
        QUEUE.remove(call.deps.storage, place);
        CHANGES.remove(call.deps.storage, id);
        let mover = (change.office as u8, change.officers[0].as_str());
        let mut conduct = CONDUCT.load(call.deps.storage, mover)?;
        conduct.pending -= 1;
        CONDUCT.save(call.deps.storage, mover, &conduct)?;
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
    let mut applies = !is_void(call.deps.storage, id, change)?;
    match change.effect {
        Effect::Grant(_) => member.pending_grants -= 1,
        _ if member.standing_change == Some(id) => member.standing_change = None,
        _ => return Ok(false),
    }
    // The last voter keeps their vote, or nothing could ever be decided again.
    if change.effect == Effect::Loss && member.power() > 0 {
        applies &= member.power() < COMMUNITY.load(call.deps.storage)?.total_power;
    }
    match change.effect {
        _ if !applies => MEMBERS.save(call.deps.storage, did, &member)?,
        Effect::Grant(amount) => power::update(call, did, member, |member| member.granted += u64::from(amount))?,
        effect => bans::apply_standing(call, did, member, effect == Effect::Loss)?,
    }
    Ok(applies)
}

/// Whether any officer behind a change has since been removed for cause.
fn is_void(storage: &dyn Storage, id: u64, change: &PendingChange) -> Result<bool> {
    for officer in &change.officers {
        let conduct = CONDUCT.may_load(storage, (change.office as u8, officer))?;
        if conduct.is_some_and(|conduct| id < conduct.cancelled_before) {
            return Ok(true);
        }
    }
    Ok(false)
}
