//! Who holds office, and admittors' budgets.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::Change;
use crate::msg::Office;
use crate::settings::MAX_OFFICERS;
use crate::state::{current_member, Officer, BODIES, CONDUCT, MEMBERS};

pub const OFFICES: [Office; 2] = [Office::Admittor, Office::Enforcer];

pub fn body(storage: &dyn Storage, office: Office) -> Result<Vec<Officer>> {
    Ok(BODIES.may_load(storage, office as u8)?.unwrap_or_default())
}

pub fn seat(body: &[Officer], did: &str, office: Office) -> Result<usize> {
    let title = if office == Office::Admittor { "an admittor" } else { "an enforcer" };
    let seat = body.iter().position(|officer| officer.member == did);
    seat.ok_or_else(|| refusal!("not_an_officer", "office: {did} is not {title}"))
}

pub fn holds_office(storage: &dyn Storage, did: &str) -> Result<bool> {
    Ok(holds(storage, did, Office::Admittor)? || holds(storage, did, Office::Enforcer)?)
}

pub fn appoint(call: &mut Call, did: &str, office: Office) -> Result<()> {
    let member = current_member(call.deps.storage, did)?;
    require!(!member.suspended, "banned", "member: {} has lost their vote; unban them first", member.handle);
    let mut officers = body(call.deps.storage, office)?;
    require!(seat(&officers, did, office).is_err(), "already", "member: {} holds that office", member.handle);
    require!(officers.len() < MAX_OFFICERS, "too_long", "office: a body has at most {MAX_OFFICERS} officers");
    let appointed = call.log(Change::OfficerAppointed { member: did.into(), office })?;
    officers.push(Officer { member: did.into(), appointed, budget: 0 });
    Ok(BODIES.save(call.deps.storage, office as u8, &officers)?)
}

/// For cause, one mark cancels all their pending changes, however many, and it works on one who has already resigned.
pub fn dismiss(call: &mut Call, did: &str, office: Office, for_cause: bool) -> Result<()> {
    let mut officers = body(call.deps.storage, office)?;
    match seat(&officers, did, office) {
        Ok(seat) => drop(officers.remove(seat)),
        Err(_) if for_cause && MEMBERS.has(call.deps.storage, did) => {}
        Err(refusal) => return Err(refusal!("already", "{}", refusal.reason)),
    }
    BODIES.save(call.deps.storage, office as u8, &officers)?;
    let removal = call.log(Change::OfficerRemoved { member: did.into(), office, for_cause })?;
    if for_cause {
        let mut conduct = CONDUCT.may_load(call.deps.storage, (office as u8, did))?.unwrap_or_default();
        conduct.cancelled_before = removal;
        CONDUCT.save(call.deps.storage, (office as u8, did), &conduct)?;
    }
    Ok(())
}

/// Ends every office of someone who leaves or loses their vote.
pub fn vacate(call: &mut Call, did: &str) -> Result<()> {
    for office in OFFICES {
        if holds(call.deps.storage, did, office)? {
            dismiss(call, did, office, false)?;
        }
    }
    Ok(())
}

pub fn set_budget(call: &mut Call, did: &str, budget: u32) -> Result<()> {
    change_budget(call, did, |_| Ok(budget))
}

pub fn spend(call: &mut Call, did: &str, power: u32) -> Result<()> {
    change_budget(call, did, |budget| {
        budget.checked_sub(power).ok_or_else(|| refusal!("over_budget", "power: only {budget} is left in the budget"))
    })
}

fn change_budget(call: &mut Call, did: &str, change: impl FnOnce(u32) -> Result<u32>) -> Result<()> {
    let mut admittors = body(call.deps.storage, Office::Admittor)?;
    let seat = seat(&admittors, did, Office::Admittor)?;
    let budget = change(admittors[seat].budget)?;
    admittors[seat].budget = budget;
    BODIES.save(call.deps.storage, Office::Admittor as u8, &admittors)?;
    call.log(Change::BudgetChanged { member: did.into(), budget }).map(drop)
}

fn holds(storage: &dyn Storage, did: &str, office: Office) -> Result<bool> {
    Ok(body(storage, office)?.iter().any(|officer| officer.member == did))
}
