//! Counting a ballot, and logging it so that anyone can count it again.

use cosmwasm_std::{to_json_string, HexBinary};
use fora_common::error::Result;
use fora_common::message::{Signed, CHAIN};
use fora_common::require;
use fora_common::text::short_key;

use crate::call::Call;
use crate::change::{BallotSignature, Change};
use crate::members::power;
use crate::proposals::decisions;
use crate::state::{Ballot, Member, Proposal, BALLOTS, PROPOSALS};
use crate::tally::Choice;

/// A ballot's payload may end up in the log, at the cost of whoever sends it.
const MAX_BALLOT_BYTES: usize = 2048;

pub fn vote(
    call: &mut Call,
    signed: &Signed,
    mut member: Member,
    id: u64,
    choice: Choice,
    hash: Option<HexBinary>,
) -> Result<()> {
    let did = &signed.signer;
    require!(signed.message.payload.len() <= MAX_BALLOT_BYTES, "too_long", "payload: over {MAX_BALLOT_BYTES} bytes");
    let mut proposal = decisions::load_for_voting(call, id)?;
    if proposal.hash.is_some() {
        require!(hash.is_some(), "other_proposal", "hash: a ballot must sign its proposal's hash; upgrade Fora");
        require!(hash == proposal.hash, "other_proposal", "hash: the ballot is for another text than proposal {id}");
    }
    let power = power::before(call.deps.storage, did, &member, proposal.opened)?;
    require!(power > 0, "no_power", "signer: you had no voting power when proposal {id} opened");
    require!(member.power() > 0, "no_power", "signer: you have left, or lost your vote, since proposal {id} opened");

    let mut total_power = None;
    let ballot = BALLOTS.key((id, &short_key(did)));
    if let Some(earlier) = ballot.may_load(call.deps.storage)? {
        let may_change = proposal.terms.change_vote;
        require!(may_change, "already_voted", "signer: you have voted on {id}, and votes are final here");
        // Otherwise a host could hold back a ballot and play it over a later one.
        require!(earlier.nonce < signed.nonce, "superseded", "nonce: a later ballot of yours has been counted");
        *proposal.tally.count(earlier.choice) -= power;
    } else if power::was_dormant(call.deps.storage, did, &member, proposal.opened)? {
        proposal.terms.dormant_power -= power;
        proposal.terms.total_power += power;
        total_power = Some(proposal.terms.total_power);
    }
    *proposal.tally.count(choice) += power;
    ballot.save(call.deps.storage, &Ballot { choice, nonce: signed.nonce })?;
    power::note_activity(call, did, &mut member)?;
    let signed = Some(signature(call, signed, id, &proposal, choice)?);
    let tally = proposal.tally;
    call.log(Change::BallotCast { proposal: id, member: did.clone(), choice, power, tally, total_power, signed })?;
    match proposal.terms.certain(tally) {
        Some((terms, tally)) => decisions::decide(call, id, proposal, terms, tally),
        None => Ok(PROPOSALS.save(call.deps.storage, id, &proposal)?),
    }
}

/// The payload would double a ballot's entry, so it is left out where it is in the form that docs/did-method.md gives.
fn signature(call: &Call, signed: &Signed, id: u64, proposal: &Proposal, choice: Choice) -> Result<BallotSignature> {
    let Signed { signer, nonce, expires, message, .. } = signed;
    let (chain, contract) = (CHAIN.load(call.deps.storage)?, &call.env.contract.address);
    let choice = to_json_string(&choice)?;
    let hash = proposal.hash.as_ref().map(|hash| format!(r#","hash":"{}""#, hash.to_hex())).unwrap_or_default();
    let usual = format!(
        r#"{{"v":1,"chain":"{chain}","contract":"{contract}","signer":"{signer}","nonce":{nonce},"expires":{expires},"action":{{"vote":{{"proposal":{id},"choice":{choice}{hash}}}}}}}"#
    );
    Ok(BallotSignature {
        key: message.key.clone(),
        signature: message.signature.clone(),
        nonce: *nonce,
        expires: *expires,
        wallet: message.wallet.clone(),
        payload: (message.payload != usual).then(|| message.payload.clone()),
    })
}
