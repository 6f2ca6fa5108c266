//! The entry points by which a chain tells of channels and packets.

use cosmwasm_std::{
    entry_point, DepsMut, Env, IbcBasicResponse, IbcChannelCloseMsg, IbcChannelConnectMsg, IbcChannelOpenMsg,
    IbcChannelOpenResponse, IbcPacketAckMsg, IbcPacketReceiveMsg, IbcPacketTimeoutMsg, IbcReceiveResponse, StdAck,
};
use fora_common::error::Result;
use fora_common::ibc::{accept_channel, refuse_closing};

use crate::members::channels::receive;
use crate::state::OPEN_CHANNELS;

#[entry_point]
pub fn ibc_channel_open(_deps: DepsMut, _env: Env, msg: IbcChannelOpenMsg) -> Result<IbcChannelOpenResponse> {
    accept_channel(&msg)
}

#[entry_point]
pub fn ibc_channel_connect(deps: DepsMut, _env: Env, msg: IbcChannelConnectMsg) -> Result<IbcBasicResponse> {
    let channel = msg.channel();
    OPEN_CHANNELS.save(deps.storage, &channel.endpoint.channel_id, &channel.counterparty_endpoint.port_id)?;
    Ok(IbcBasicResponse::new())
}

#[entry_point]
pub fn ibc_channel_close(deps: DepsMut, _env: Env, msg: IbcChannelCloseMsg) -> Result<IbcBasicResponse> {
    refuse_closing(&msg)?;
    OPEN_CHANNELS.remove(deps.storage, &msg.channel().endpoint.channel_id);
    Ok(IbcBasicResponse::new())
}

/// A refusal is an acknowledgement of its own, since the chain would strip an error of its reason.
#[entry_point]
pub fn ibc_packet_receive(deps: DepsMut, env: Env, msg: IbcPacketReceiveMsg) -> Result<IbcReceiveResponse> {
    Ok(IbcReceiveResponse::new(match receive(deps.storage, env.block.time.seconds(), &msg.packet) {
        Ok(()) => StdAck::success(b"\x01"),
        Err(refusal) => StdAck::error(refusal.to_string()),
    }))
}

/// A community sends no packets, but a chain gives a port only to a contract with all six entry points.
#[entry_point]
pub fn ibc_packet_ack(_deps: DepsMut, _env: Env, _msg: IbcPacketAckMsg) -> Result<IbcBasicResponse> {
    Ok(IbcBasicResponse::new())
}

#[entry_point]
pub fn ibc_packet_timeout(_deps: DepsMut, _env: Env, _msg: IbcPacketTimeoutMsg) -> Result<IbcBasicResponse> {
    Ok(IbcBasicResponse::new())
}
