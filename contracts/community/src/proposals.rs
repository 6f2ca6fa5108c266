//! A proposal's life: opening, ballots and the decision.

use cosmwasm_std::{wasm_execute, Storage, SubMsg};
use fora_common::error::Result;
use fora_common::message::Signed;
use fora_common::text::{self, short_key};
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::{Change, Outcome};
use crate::msg::{Choice, ExecuteMsg, ProposalAction};
use crate::state::{Ballot, Member, Proposal, ACTIONS, BALLOTS, COMMUNITY, MEMBERS, PROPOSALS};
use crate::tally::{Tally, Terms};
use crate::{enact, power};

const MAX_OPEN_PER_MEMBER: u8 = 3;

pub fn propose(
    call: &mut Call,
    did: &str,
    mut member: Member,
    title: String,
    text: String,
    actions: Vec<ProposalAction>,
) -> Result<u64> {
    let mut community = COMMUNITY.load(call.deps.storage)?;
    require!(member.power() > 0, "no_power", "signer: only members with voting power may propose");
    require!(community.awaited_power == 0, "founding", "founders: those with over half of the power must join first");
    let most = MAX_OPEN_PER_MEMBER;
    require!(member.open_proposals < most, "too_many", "signer: you have {most} open proposals; wait until one closes");
    text::line("title", &title, 200)?;
    text::paragraphs("text", &text, 10_000)?;
    community.proposals += 1;
    let id = community.proposals;
    enact::check(call, id, &actions)?;

    let parameters = call.parameters()?;
    let (total_power, quorum, change_vote) = (community.total_power, parameters.quorum, parameters.change_vote);
    let threshold = enact::threshold(&parameters.thresholds, &actions);
    let closes_at = call.now() + parameters.voting_period;
    let proposal = Proposal {
        proposer: did.into(),
        opened: call.next_moment()?,
        closes_at,
        terms: Terms { total_power, quorum, threshold, change_vote },
        tally: Tally::default(),
        outcome: None,
    };
    member.open_proposals += 1;
    MEMBERS.save(call.deps.storage, did, &member)?;
    COMMUNITY.save(call.deps.storage, &community)?;
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    ACTIONS.save(call.deps.storage, id, &actions)?;
    call.log(Change::ProposalOpened {
        proposal: id,
        proposer: did.into(),
        title,
        text,
        actions,
        closes_at,
        total_power,
        quorum,
        threshold,
        change_vote,
    })?;
    Ok(id)
}

pub fn vote(call: &mut Call, signed: &Signed, member: &Member, id: u64, choice: Choice) -> Result<()> {
    let mut proposal = load_open(call.deps.storage, id)?;
    require!(call.now() < proposal.closes_at, "closed", "proposal: voting on {id} has ended");
    let power = power::before(call.deps.storage, &signed.signer, member, proposal.opened)?;
    require!(power > 0, "no_power", "signer: you had no voting power when proposal {id} opened");

    let ballot = BALLOTS.key((id, &short_key(&signed.signer)));
    if let Some(earlier) = ballot.may_load(call.deps.storage)? {
        require!(
            proposal.terms.change_vote,
            "already_voted",
            "signer: you have voted on {id}, and votes are final here"
        );
        // Otherwise a host could hold back a ballot and play it over a later one.
        require!(earlier.nonce < signed.nonce, "superseded", "nonce: a later ballot of yours has been counted");
        *proposal.tally.count(earlier.choice) -= power;
    }
    *proposal.tally.count(choice) += power;
    ballot.save(call.deps.storage, &Ballot { choice, nonce: signed.nonce })?;
    call.log(Change::BallotCast { proposal: id, member: signed.signer.clone(), choice, power, tally: proposal.tally })?;
    match proposal.terms.certain(proposal.tally) {
        Some(deciding) => decide(call, id, proposal, deciding),
        None => Ok(PROPOSALS.save(call.deps.storage, id, &proposal)?),
    }
}

pub fn close(call: &mut Call, id: u64) -> Result<()> {
    let proposal = load_open(call.deps.storage, id)?;
    require!(call.now() >= proposal.closes_at, "still_open", "proposal: voting on {id} has not ended");
    let tally = proposal.tally;
    decide(call, id, proposal, tally)
}

/// Applies a passed proposal and records it.
pub fn carry_out(call: &mut Call, id: u64) -> Result<()> {
    let actions = ACTIONS.load(call.deps.storage, id)?;
    enact::apply_all(call, id, &actions)?;
    record(call, id, Outcome::Passed, None)
}

pub fn record(call: &mut Call, id: u64, outcome: Outcome, reason: Option<String>) -> Result<()> {
    let proposal = Proposal { outcome: Some(outcome), ..PROPOSALS.load(call.deps.storage, id)? };
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    ACTIONS.remove(call.deps.storage, id);
    call.log(Change::ProposalDecided { proposal: id, outcome, tally: proposal.tally, reason }).map(drop)
}

fn decide(call: &mut Call, id: u64, mut proposal: Proposal, deciding: Tally) -> Result<()> {
    let mut proposer = MEMBERS.load(call.deps.storage, &proposal.proposer)?;
    proposer.open_proposals -= 1;
    MEMBERS.save(call.deps.storage, &proposal.proposer, &proposer)?;
    // Closed from here on, even while a migration has yet to say how it went.
    proposal.outcome = Some(Outcome::Passed);
    PROPOSALS.save(call.deps.storage, id, &proposal)?;

    if let Some(objection) = proposal.terms.objection(deciding) {
        return record(call, id, Outcome::Rejected, Some(objection.into()));
    }
    if matches!(ACTIONS.load(call.deps.storage, id)?.last(), Some(ProposalAction::Migrate { .. })) {
        let enact = wasm_execute(&call.env.contract.address, &ExecuteMsg::Enact { proposal: id }, Vec::new())?;
        call.outgoing.push(SubMsg::reply_on_error(enact, id));
        return Ok(());
    }
    call.attempt(|call| carry_out(call, id)).or_else(|refusal| record(call, id, Outcome::Failed, Some(refusal.reason)))
}

fn load_open(storage: &dyn Storage, id: u64) -> Result<Proposal> {
    let proposal = PROPOSALS.may_load(storage, id)?;
    let proposal = proposal.ok_or_else(|| refusal!("unknown_proposal", "proposal: there is no proposal {id}"))?;
    require!(proposal.outcome.is_none(), "closed", "proposal: {id} has been decided");
    Ok(proposal)
}
