//! The delay: changes to voting power by officers, or by a narrow win, wait in a queue.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::require;

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::msg::Office;
use crate::state::{Member, PendingChange, Proposal, CHANGES, CONDUCT, MEMBERS, PROPOSALS, QUEUE};

const MAX_PENDING_PER_OFFICER: u32 = 200;

/// When an act changes who may vote.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    AtOnce,
    Delayed,
}

/// Saves the member too.
pub fn schedule(call: &mut Call, did: &str, mut member: Member, effect: Effect, by: By) -> Result<()> {
    let valid_from = call.after_delay()?;
    let mut change = PendingChange {
        member: did.into(),
        effect: effect.clone(),
        valid_from,
        office: None,
        officers: Vec::new(),
        proposal: None,
    };
    match by {
        By::Officers(officers) => {
            change.office = Some(if matches!(effect, Effect::Grant(_)) { Office::Admittor } else { Office::Enforcer });
            change.officers = officers;
            count_against_mover(call.deps.storage, &change, 1)?;
        }
        By::Proposal(id) => {
            change.proposal = Some(id);
            extend_pending(call.deps.storage, id, valid_from)?;
        }
        By::Member => {}
    }
    let (_, id) = call.next_moment()?;
    match effect {
        Effect::Grant(_) => member.pending_grants += 1,
        Effect::Move { .. } => member.seat_move = Some(id),
        _ => member.standing_change = Some(id),
    }
    MEMBERS.save(call.deps.storage, did, &member)?;
    CHANGES.save(call.deps.storage, id, &change)?;
    QUEUE.save(call.deps.storage, (valid_from, id), &id)?;
    let PendingChange { member, office, officers, proposal, .. } = change;
    let valid_from = valid_from + call.paused()?;
    call.log(Change::ChangeScheduled { id, member, effect, valid_from, office, officers, proposal }).map(drop)
}

/// Takes a change out of the queue.
pub fn take(storage: &mut dyn Storage, id: u64) -> Result<PendingChange> {
    let change = CHANGES.load(storage, id)?;
    QUEUE.remove(storage, (change.valid_from, id));
    CHANGES.remove(storage, id);
    count_against_mover(storage, &change, -1)?;
    if let Some(id) = change.proposal {
        // It is too late to call a proposal off once the last of its changes is being settled.
        let mut proposal = PROPOSALS.load(storage, id)?;
        proposal.pending_until = proposal.pending_until.filter(|until| *until > change.valid_from);
        PROPOSALS.save(storage, id, &proposal)?;
    }
    Ok(change)
}

/// Notes that a proposal has something left to do until then.
fn extend_pending(storage: &mut dyn Storage, id: u64, until: u64) -> Result<()> {
    let proposal = PROPOSALS.load(storage, id)?;
    Ok(PROPOSALS.save(storage, id, &Proposal { pending_until: proposal.pending_until.max(Some(until)), ..proposal })?)
}

fn count_against_mover(storage: &mut dyn Storage, change: &PendingChange, step: i32) -> Result<()> {
    let (Some(office), Some(mover)) = (change.office, change.officers.first()) else { return Ok(()) };
    let mut conduct = CONDUCT.may_load(storage, (office as u8, mover))?.unwrap_or_default();
    conduct.pending = conduct.pending.saturating_add_signed(step);
    let most = MAX_PENDING_PER_OFFICER;
    let has_room = conduct.pending <= most;
    require!(has_room, "queue_full", "officer: {most} of their changes are pending; wait until some are due");
    Ok(CONDUCT.save(storage, (office as u8, mover), &conduct)?)
}

/// The loss or restoration of a member's vote that may still apply.
pub fn standing_change(storage: &dyn Storage, member: &Member) -> Result<Option<PendingChange>> {
    live_change(storage, member.standing_change)
}

pub fn seat_move(storage: &dyn Storage, member: &Member) -> Result<Option<PendingChange>> {
    live_change(storage, member.seat_move)
}

fn live_change(storage: &dyn Storage, id: Option<u64>) -> Result<Option<PendingChange>> {
    let Some(id) = id else { return Ok(None) };
    let change = CHANGES.load(storage, id)?;
    Ok((!is_void(storage, id, &change)?).then_some(change))
}

/// Returns whether there was one to cancel. The caller saves the member.
pub fn cancel_standing_change(call: &mut Call, member: &mut Member) -> Result<bool> {
    let was_live = standing_change(call.deps.storage, member)?.is_some();
    if let Some(id) = member.standing_change.take().filter(|_| was_live) {
        call.log(Change::ChangeCancelled { id })?;
    }
    Ok(was_live)
}

/// Whether its proposal has been called off, or any officer behind it removed for cause.
pub fn is_void(storage: &dyn Storage, id: u64, change: &PendingChange) -> Result<bool> {
    if let Some(proposal) = change.proposal {
        return Ok(PROPOSALS.load(storage, proposal)?.called_off);
    }
    change.office.map_or(Ok(false), |office| is_removed_for_cause(storage, office, &change.officers, id))
}

/// Whether any of them has been since a log entry.
pub fn is_removed_for_cause(storage: &dyn Storage, office: Office, officers: &[String], id: u64) -> Result<bool> {
    for officer in officers {
        let conduct = CONDUCT.may_load(storage, (office as u8, officer))?;
        if conduct.is_some_and(|conduct| id < conduct.cancelled_before) {
            return Ok(true);
        }
    }
    Ok(false)
}
