use cosmwasm_std::{entry_point, to_json_binary, Binary, Deps, DepsMut, Env, MessageInfo, Reply, Response, Storage};
use fora_common::error::Result;
use fora_common::message::{self, refuse_funds, Signed};
use fora_common::require;

use crate::authority::signing_member;
use crate::call::Call;
use crate::change::Outcome;
use crate::msg::{Action, ExecuteMsg, InstantiateMsg, MigrateMsg};
use crate::query::QueryMsg;
use crate::state::{COMMUNITY, MIGRATION};
use crate::{founding, membership, motions, officers, pending, proposals};

const NAME: &str = env!("CARGO_PKG_NAME");
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[entry_point]
pub fn instantiate(deps: DepsMut, env: Env, info: MessageInfo, msg: InstantiateMsg) -> Result<Response> {
    refuse_funds(&info)?;
    cw2::set_contract_version(deps.storage, NAME, VERSION)?;
    Call::new(deps, &env).attempt(|call| founding::found(call, msg))?;
    Ok(Response::new())
}

#[entry_point]
pub fn execute(deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    refuse_funds(&info)?;
    let mut call = Call::new(deps, &env);
    let mut response = Response::new();
    match msg {
        ExecuteMsg::Submit { messages } => {
            let verdicts = message::submit(call.deps, &env, &messages, |deps, signed, action| {
                let mut one = Call::new(deps, &env);
                let proposal = act(&mut one, signed, action)?;
                call.outgoing.append(&mut one.outgoing);
                Ok(proposal)
            })?;
            response = response.set_data(to_json_binary(&verdicts)?);
        }
        ExecuteMsg::Close { proposal } => while_alive(&mut call, |call| proposals::close(call, proposal))?,
        ExecuteMsg::Settle {} => while_alive(&mut call, pending::settle)?,
        ExecuteMsg::Enact { proposal } => {
            require!(info.sender == env.contract.address, "forbidden", "enact: only the contract itself may send this");
            while_alive(&mut call, |call| proposals::carry_out(call, proposal))?
        }
    }
    Ok(response.add_submessages(call.outgoing))
}

/// Only a failed `Enact` is replied to, and the chain has undone all of it.
#[entry_point]
pub fn reply(deps: DepsMut, env: Env, reply: Reply) -> Result<Response> {
    let cause = reply.result.into_result().err().unwrap_or_default();
    let reason = format!("the migration, or an action before it, failed ({cause})");
    proposals::record(&mut Call::new(deps, &env), reply.id, Outcome::Failed, Some(reason))?;
    Ok(Response::new())
}

#[entry_point]
pub fn migrate(deps: DepsMut, _env: Env, _msg: MigrateMsg) -> Result<Response> {
    require!(MIGRATION.exists(deps.storage), "forbidden", "migrate: the members have not voted for this");
    MIGRATION.remove(deps.storage);
    cw2::set_contract_version(deps.storage, NAME, VERSION)?;
    Ok(Response::new())
}

#[entry_point]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    crate::query::answer(deps.storage, &env, msg)
}

fn act(call: &mut Call, signed: &Signed, action: Action) -> Result<Option<u64>> {
    require_alive(call.deps.storage)?;
    let signer = |call: &Call| signing_member(call, signed);
    match action {
        Action::Join { handle, note } => membership::join(call, signed, handle, note)?,
        Action::Leave {} => membership::leave(call, signed)?,
        Action::ReplaceKey { key } => membership::replace_key(call, signed, key)?,
        Action::Propose { title, text, actions } => {
            return proposals::propose(call, &signed.signer, signer(call)?, title, text, actions).map(Some)
        }
        Action::Vote { proposal, choice } => {
            return proposals::vote(call, signed, &signer(call)?, proposal, choice).map(|()| Some(proposal))
        }
        Action::Support(measure) => signer(call).and_then(|_| motions::support(call, &signed.signer, measure))?,
        Action::Resign { office } => {
            signer(call).and_then(|_| officers::dismiss(call, &signed.signer, office, false))?
        }
    }
    Ok(None)
}

fn while_alive(call: &mut Call, work: impl FnOnce(&mut Call) -> Result<()>) -> Result<()> {
    require_alive(call.deps.storage)?;
    call.attempt(work)
}

fn require_alive(storage: &dyn Storage) -> Result<()> {
    require!(!COMMUNITY.load(storage)?.dissolved, "dissolved", "community: its members have dissolved it");
    Ok(())
}
