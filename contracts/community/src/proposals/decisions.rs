//! Deciding a proposal, and the notice that some decisions give before they take effect.

use cosmwasm_std::{wasm_execute, SubMsg};
use fora_common::error::Result;
use fora_common::require;

use crate::call::Call;
use crate::change::{Change, Outcome};
use crate::members::dormancy;
use crate::msg::ExecuteMsg;
use crate::proposals::deadlines::{self, Deadline};
use crate::proposals::mandate::Mandate;
use crate::proposals::{enact, stakes};
use crate::state::{load_proposal, Proposal, ACTIONS, MEMBERS, NOTICES, PROPOSALS};
use crate::tally::{Stakes, Tally, Terms};

/// Ample for any proposal. New code that needs more fails its proposal, and does not hold up all that is due after it.
const ENACTMENT_GAS: u64 = 8_000_000;

pub fn load_for_voting(call: &Call, id: u64) -> Result<Proposal> {
    let proposal = load_open(call, id)?;
    require!(call.running_time()? < proposal.closes_at, "closed", "proposal: voting on {id} has ended");
    Ok(proposal)
}

/// A proposal from before the upgrade gets here what its terms lack.
fn load_open(call: &Call, id: u64) -> Result<Proposal> {
    let mut proposal = load_proposal(call.deps.storage, id)?;
    require!(proposal.outcome.is_none(), "closed", "proposal: {id} has been decided");
    let terms = &mut proposal.terms;
    if terms.parameters_threshold.is_none() {
        terms.parameters_threshold = Some(call.parameters()?.thresholds.parameters);
        terms.stakes = stakes::of(&ACTIONS.load(call.deps.storage, id)?);
        terms.close_early = !terms.change_vote;
    }
    Ok(proposal)
}

pub fn close(call: &mut Call, id: u64) -> Result<()> {
    if NOTICES.has(call.deps.storage, id) {
        let until = load_proposal(call.deps.storage, id)?.notice_until.unwrap_or_default();
        require!(call.running_time()? >= until, "still_open", "proposal: the notice of {id} has not run");
        require_next(call, id)?;
        let enact = wasm_execute(&call.env.contract.address, &ExecuteMsg::Enact { proposal: id }, Vec::new())?;
        call.outgoing.push(SubMsg::reply_on_error(enact, id).with_gas_limit(ENACTMENT_GAS));
        return Ok(());
    }
    let proposal = load_open(call, id)?;
    require!(call.running_time()? >= proposal.closes_at, "still_open", "proposal: voting on {id} has not ended");
    if proposal.hash.is_some() {
        require_next(call, id)?;
        dormancy::count_lapse(call, proposal.opened_at)?;
    }
    let (terms, tally) = (proposal.terms, proposal.tally);
    decide(call, id, proposal, terms, tally)
}

fn require_next(call: &Call, id: u64) -> Result<()> {
    let first = deadlines::first(call.deps.storage)?.map_or(id, |(_, first)| first);
    require!(first == id, "out_of_order", "close: proposal {first} has to close first");
    Ok(())
}

/// Judges by `terms` and `tally`, which for an early close allow for the ballots that might still have come.
pub fn decide(call: &mut Call, id: u64, proposal: Proposal, terms: Terms, tally: Tally) -> Result<()> {
    let opened = proposal.opened.1;
    end_voting(call, id, proposal)?;
    if let Some(objection) = terms.objection(tally) {
        return record(call, id, Outcome::Rejected, Some(objection.into()), None);
    }
    let actions = ACTIONS.load(call.deps.storage, id)?;
    let mandate = Mandate { proposal: id, opened, broad: terms.is_broad(tally) };
    // A few members on a quiet day can pass a change of parameters. The others then get the time to undo that.
    let gives_notice = terms.stakes == Stakes::Irreversible || terms.stakes == Stakes::Parameters && !mandate.broad;
    if !gives_notice {
        return match call.attempt(|call| enact::apply_all(call, mandate, &actions, |_| true)) {
            Ok(left_out) => record(call, id, Outcome::Passed, left_out, None),
            Err(refusal) => record(call, id, Outcome::Failed, Some(refusal.reason), None),
        };
    }
    let left_out = call.attempt(|call| enact::apply_all(call, mandate, &actions, stakes::is_safeguard));
    let until = call.after_delay()?;
    NOTICES.save(call.deps.storage, id, &actions)?;
    Deadline::Notice(until).add(call.deps.storage, id)?;
    record(call, id, Outcome::Passed, left_out.unwrap_or_else(|refusal| Some(refusal.reason)), Some(until))
}

pub fn end_voting(call: &mut Call, id: u64, proposal: Proposal) -> Result<()> {
    let mut proposer = MEMBERS.load(call.deps.storage, &proposal.proposer)?;
    proposer.open_proposals -= 1;
    MEMBERS.save(call.deps.storage, &proposal.proposer, &proposer)?;
    Deadline::Voting(proposal.closes_at).remove(call.deps.storage, id);
    Ok(PROPOSALS.save(call.deps.storage, id, &proposal)?)
}

pub fn record(call: &mut Call, id: u64, outcome: Outcome, reason: Option<String>, notice: Option<u64>) -> Result<()> {
    let mut proposal = PROPOSALS.load(call.deps.storage, id)?;
    proposal.outcome = Some(outcome);
    proposal.notice_until = notice;
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    ACTIONS.remove(call.deps.storage, id);
    let paused = call.paused()?;
    let notice_until = notice.map(|until| until + paused);
    call.log(Change::ProposalDecided { proposal: id, outcome, tally: proposal.tally, reason, notice_until }).map(drop)
}

/// Applies a proposal whose notice has run.
pub fn carry_out(call: &mut Call, id: u64) -> Result<()> {
    let actions = NOTICES.load(call.deps.storage, id)?;
    let mandate = Mandate { proposal: id, opened: load_proposal(call.deps.storage, id)?.opened.1, broad: true };
    match call.attempt(|call| enact::apply_all(call, mandate, &actions, |action| !stakes::is_safeguard(action))) {
        Ok(left_out) => end_notice(call, id, true, left_out),
        Err(refusal) => end_notice(call, id, false, Some(refusal.reason)),
    }
}

/// The chain has undone all that `carry_out` did.
pub fn record_failure(call: &mut Call, id: u64, reason: String) -> Result<()> {
    if NOTICES.has(call.deps.storage, id) {
        return end_notice(call, id, false, Some(reason));
    }
    // The first version passed it in the very transaction in which another proposal replaced that version.
    record(call, id, Outcome::Failed, Some(reason), None)
}

fn end_notice(call: &mut Call, id: u64, applied: bool, reason: Option<String>) -> Result<()> {
    let mut proposal = PROPOSALS.load(call.deps.storage, id)?;
    Deadline::Notice(proposal.notice_until.take().unwrap_or_default()).remove(call.deps.storage, id);
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    NOTICES.remove(call.deps.storage, id);
    call.log(Change::NoticeEnded { proposal: id, applied, reason }).map(drop)
}
