use cosmwasm_std::{entry_point, to_json_binary, Binary, Deps, DepsMut, Env, MessageInfo, Reply, Response};
use fora_common::error::Result;
use fora_common::message::{self, refuse_funds, Signed, SignedMessage};
use fora_common::require;

use crate::call::Call;
use crate::members::{authority, dormancy, invitations, membership, motions, officers, seats};
use crate::msg::{Action, ExecuteMsg, InstantiateMsg, MigrateMsg, ProposalAction};
use crate::proposals::{ballots, decisions, opening};
use crate::query::QueryMsg;
use crate::state::{Member, ACTIONS, INVITATIONS};
use crate::{founding, migration, settle};

#[entry_point]
pub fn instantiate(deps: DepsMut, env: Env, info: MessageInfo, msg: InstantiateMsg) -> Result<Response> {
    refuse_funds(&info)?;
    cw2::set_contract_version(deps.storage, migration::NAME, migration::VERSION)?;
    Call::new(deps, &env).attempt(|call| founding::found(call, msg))?;
    Ok(Response::new())
}

#[entry_point]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    refuse_funds(&info)?;
    let mut call = Call::new(deps, &env);
    let mut response = Response::new();
    response.data = call.attempt(|call| {
        let halted = !call.community()?.dissolved && settle::allow_for_halt(call)?;
        let duty = |call: &mut Call, work: &dyn Fn(&mut Call) -> Result<()>| {
            require_alive(call)?;
            // What looked due may not be after a halt, and the news of that must be kept.
            call.attempt(work).or_else(|refusal| if halted { Ok(()) } else { Err(refusal) }).map(|()| None)
        };
        match msg {
            ExecuteMsg::Submit { messages } => submit(call, &messages).map(Some),
            ExecuteMsg::Close { proposal } => duty(call, &|call| decisions::close(call, proposal)),
            ExecuteMsg::Settle {} => duty(call, &settle::settle),
            ExecuteMsg::MarkDormant { members } => duty(call, &|call| dormancy::mark(call, &members)),
            ExecuteMsg::Enact { proposal } => {
                let is_own = info.sender == env.contract.address;
                require!(is_own, "forbidden", "enact: only the contract itself may send this");
                duty(call, &|call| decisions::carry_out(call, proposal))
            }
        }
    })?;
    Ok(response.add_submessages(call.outgoing))
}

/// Only a failed `Enact` is replied to.
#[entry_point]
pub fn reply(deps: DepsMut, env: Env, reply: Reply) -> Result<Response> {
    let cause = reply.result.into_result().err().unwrap_or_default();
    let reason = format!("the migration failed, or ran out of gas ({cause})");
    decisions::record_failure(&mut Call::new(deps, &env), reply.id, reason)?;
    Ok(Response::new())
}

#[entry_point]
pub fn migrate(deps: DepsMut, env: Env, _msg: MigrateMsg) -> Result<Response> {
    Call::new(deps, &env).attempt(migration::take_over)?;
    Ok(Response::new())
}

#[entry_point]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    crate::query::answer(deps.storage, &env, msg)
}

/// No member's message sends anything to the chain: all that could gives notice first.
fn submit(call: &mut Call, messages: &[SignedMessage]) -> Result<Binary> {
    let env = call.env;
    let act = |deps: DepsMut, signed: &Signed, action| act(&mut Call::new(deps, env), signed, action);
    Ok(to_json_binary(&message::submit(call.deps.branch(), env, messages, act)?)?)
}

fn act(call: &mut Call, signed: &Signed, action: Action) -> Result<Option<u64>> {
    require_alive(call)?;
    let did = &signed.signer;
    match action {
        Action::Join { handle, note, invitation, reclaim } => {
            match (INVITATIONS.may_load(call.deps.storage, did)?, invitation) {
                (Some(founder), _) => founding::consent(call, signed, &handle, founder)?,
                (None, Some(proof)) => invitations::redeem(call, signed, handle, proof)?,
                (None, None) if reclaim => seats::claim(call, signed, handle, note)?,
                (None, None) => membership::join(call, signed, handle, note)?,
            }
        }
        Action::KeepSeat {} => {
            let member = authority::signing_member(call, signed)?;
            seats::keep(call, did, member)?
        }
        Action::Reissue { key, replacement } => {
            authority::signing_member(call, signed)?;
            invitations::reissue(call, did, key, replacement)?
        }
        Action::Leave {} => membership::leave(call, signed)?,
        Action::ReplaceKey { key } => membership::replace_key(call, signed, key)?,
        Action::Propose { title, text, actions } => {
            let member = voter(call, signed, || Ok(actions.clone()))?;
            return opening::propose(call, did, member, title, text, actions).map(Some);
        }
        Action::Vote { proposal, choice, hash } => {
            let member =
                voter(call, signed, || Ok(ACTIONS.may_load(call.deps.storage, proposal)?.unwrap_or_default()))?;
            return ballots::vote(call, signed, member, proposal, choice, hash).map(|()| Some(proposal));
        }
        Action::Withdraw { proposal } => {
            authority::signing_member(call, signed)?;
            return opening::withdraw(call, did, proposal).map(|()| Some(proposal));
        }
        Action::Support(measure) => {
            authority::signing_member(call, signed)?;
            motions::support(call, did, measure)?
        }
        Action::Resign { office } => {
            authority::signing_member(call, signed)?;
            officers::dismiss(call, did, office, false)?
        }
    }
    Ok(None)
}

/// A dead channel must not lock its members out, so their last keys still count for revoking it, and for that alone.
fn voter(call: &Call, signed: &Signed, actions: impl FnOnce() -> Result<Vec<ProposalAction>>) -> Result<Member> {
    match authority::signing_member(call, signed) {
        Err(refusal) if refusal.code == "stale_keys" => {
            let registry = signed.signer.rsplit_once(':').unwrap_or_default().0.into();
            if actions()? != [ProposalAction::RevokeChannel { registry }] {
                return Err(refusal);
            }
            authority::member_by_stale_keys(call, signed)
        }
        other => other,
    }
}

fn require_alive(call: &Call) -> Result<()> {
    require!(!call.community()?.dissolved, "dissolved", "community: its members have dissolved it");
    Ok(())
}
