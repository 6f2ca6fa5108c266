//! Opening a proposal, and taking it back.

use cosmwasm_std::HexBinary;
use fora_common::error::Result;
use fora_common::{log, require, text};
use sha2::{Digest, Sha256};

use crate::call::Call;
use crate::change::{Change, Outcome};
use crate::members::{applications, power};
use crate::msg::ProposalAction;
use crate::proposals::deadlines::Deadline;
use crate::proposals::mandate::Mandate;
use crate::proposals::{decisions, enact, stakes};
use crate::state::{Application, Member, Proposal, ACTIONS, APPLICATIONS, MEMBERS, PROPOSALS};
use crate::tally::{Stakes, Tally, Terms};

const MAX_OPEN_PER_MEMBER: u8 = 3;
const MAX_ACTIONS: usize = 20;

pub fn propose(
    call: &mut Call,
    did: &str,
    mut member: Member,
    title: String,
    text: String,
    mut actions: Vec<ProposalAction>,
) -> Result<u64> {
    check_proposer(call, &member)?;
    text::line("title", &title, 200)?;
    text::paragraphs("text", &text, 10_000)?;
    text::set("actions", &actions, MAX_ACTIONS)?;
    let is_final = |action| stakes::of(std::slice::from_ref(action)) == Stakes::Irreversible;
    require!(!actions.iter().rev().skip(1).any(is_final), "invalid", "actions: migrating or dissolving must come last");

    member.open_proposals += 1;
    MEMBERS.save(call.deps.storage, did, &member)?;
    power::note_activity(call, did, &mut member)?;
    call.update_community(|community| community.proposals += 1)?;
    let (community, parameters, opened_at) = (call.community()?, call.parameters()?, call.running_time()?);
    let id = community.proposals;
    let mut proposal = Proposal {
        proposer: did.into(),
        opened: call.next_moment()?,
        opened_at,
        closes_at: opened_at + parameters.voting_period,
        hash: None,
        terms: Terms {
            total_power: community.active_power(),
            dormant_power: community.dormant_power,
            quorum: stakes::quorum(&parameters, &actions),
            threshold: parameters.thresholds.parameters,
            parameters_threshold: Some(parameters.thresholds.parameters),
            stakes: stakes::of(&actions),
            change_vote: parameters.change_vote,
            close_early: parameters.closes_early(),
        },
        tally: Tally::default(),
        outcome: None,
        notice_until: None,
        pending_until: None,
        called_off: false,
    };
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    proposal.terms.stakes = rehearse(call, id, &proposal, &actions)?;
    proposal.terms.threshold = stakes::threshold(&parameters, &actions, proposal.terms.stakes);
    bind_admissions(call, id, &mut actions)?;
    ACTIONS.save(call.deps.storage, id, &actions)?;
    Deadline::Voting(proposal.closes_at).add(call.deps.storage, id)?;

    let Terms { total_power, quorum, threshold, change_vote, close_early, stakes, .. } = proposal.terms;
    let seq = call.log(Change::ProposalOpened {
        proposal: id,
        proposer: did.into(),
        title,
        text,
        actions,
        closes_at: call.now() + parameters.voting_period,
        total_power,
        quorum,
        threshold,
        change_vote,
        close_early: Some(close_early),
        stakes: Some(stakes),
    })?;
    proposal.hash = Some(HexBinary::from(Sha256::digest(log::entry(call.deps.storage, seq)).to_vec()));
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    Ok(id)
}

/// A safeguard with support stays: its proposer could otherwise pull it when it is too late to open another.
pub fn withdraw(call: &mut Call, did: &str, id: u64) -> Result<()> {
    let proposal = decisions::load_for_voting(call, id)?;
    require!(proposal.proposer == did, "forbidden", "signer: only its proposer can withdraw proposal {id}");
    let is_relied_on = proposal.tally.yes > 0 && ACTIONS.load(call.deps.storage, id)?.iter().any(stakes::is_safeguard);
    require!(!is_relied_on, "forbidden", "proposal: {id} would stop something in time, and members have voted for it");
    decisions::end_voting(call, id, proposal)?;
    decisions::record(call, id, Outcome::Withdrawn, None, None)
}

fn check_proposer(call: &Call, member: &Member) -> Result<()> {
    require!(member.power() > 0, "no_power", "signer: only members with voting power may propose");
    let community = call.community()?;
    // Founders who never turn up must not hold the others back for good.
    let may_begin = community.awaited_power == 0 || call.running_time()? >= community.since + call.parameters()?.delay;
    require!(may_begin, "founding", "founders: those with over half of the power must join first, or the delay pass");
    let most = MAX_OPEN_PER_MEMBER;
    require!(member.open_proposals < most, "too_many", "signer: you have {most} open proposals; wait until one closes");
    Ok(())
}

/// Returns the stakes at which the actions could apply today.
fn rehearse(call: &Call, id: u64, proposal: &Proposal, actions: &[ProposalAction]) -> Result<Stakes> {
    let mandate = Mandate { proposal: id, opened: proposal.opened.1, broad: true };
    enact::rehearse(call, mandate, actions)?;
    let narrowly = || enact::rehearse(call, Mandate { broad: false, ..mandate }, actions);
    Ok(match proposal.terms.stakes {
        Stakes::Ordinary if narrowly().is_err_and(|refusal| refusal.code == "needs_parameters") => Stakes::Parameters,
        stakes => stakes,
    })
}

fn bind_admissions(call: &mut Call, id: u64, actions: &mut [ProposalAction]) -> Result<()> {
    for action in actions {
        if let ProposalAction::Admit(admission) | ProposalAction::MoveSeat(admission) = action {
            let application = applications::bind(call.deps.storage, admission)?;
            APPLICATIONS.save(
                call.deps.storage,
                &admission.member,
                &Application { proposal: Some(id), ..application },
            )?;
        }
    }
    Ok(())
}
