use cosmwasm_std::{entry_point, to_json_binary, Binary, Deps, DepsMut, Env, MessageInfo, Response};
use fora_common::error::Result;
use fora_common::log;
use fora_common::message::{self, refuse_funds, CHAIN};

use crate::change::Change;
use crate::msg::{ExecuteMsg, InstantiateMsg, QueryMsg};
use crate::state::IDENTITIES;
use crate::{ibc, identities};

#[entry_point]
pub fn instantiate(deps: DepsMut, env: Env, info: MessageInfo, _msg: InstantiateMsg) -> Result<Response> {
    refuse_funds(&info)?;
    cw2::set_contract_version(deps.storage, env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))?;
    CHAIN.save(deps.storage, &env.block.chain_id)?;
    log::append(deps.storage, &env.block, &Change::RegistryOpened {})?;
    Ok(Response::new())
}

#[entry_point]
pub fn execute(mut deps: DepsMut, env: Env, info: MessageInfo, msg: ExecuteMsg) -> Result<Response> {
    refuse_funds(&info)?;
    match msg {
        ExecuteMsg::Submit { messages } => {
            let mut changed = Vec::new();
            let verdicts = message::submit(deps.branch(), &env, &messages, |deps, signed, action| {
                identities::act(deps.storage, &env, signed, action)?;
                changed.extend(signed.signer.rsplit(':').next().map(String::from));
                Ok(None)
            })?;
            let packets = ibc::announce(deps.storage, &env, &changed)?;
            Ok(Response::new().add_submessages(packets).set_data(to_json_binary(&verdicts)?))
        }
        ExecuteMsg::SendKeys { channel, ids, timeout } => {
            Ok(Response::new().add_message(ibc::send_keys(deps.storage, &env, channel, ids, timeout)?))
        }
    }
}

#[entry_point]
pub fn query(deps: Deps, env: Env, msg: QueryMsg) -> Result<Binary> {
    let Deps { storage, .. } = deps;
    Ok(match msg {
        QueryMsg::Log { after, limit } => to_json_binary(&log::page(storage, &env.block, after, limit)?),
        QueryMsg::Receipt { signer, nonce } => to_json_binary(&message::receipt(storage, &signer, nonce)?),
        QueryMsg::VotingKeys { ids } => to_json_binary(&ibc::keys_of(storage, ids)?),
        QueryMsg::Identity { id } => to_json_binary(&IDENTITIES.may_load(storage, &id)?),
    }?)
}
