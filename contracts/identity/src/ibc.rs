//! Sends members' voting keys to communities on other chains, and sends them again when they change.

use std::collections::{BTreeMap, BTreeSet};

use cosmwasm_std::{
    entry_point, from_json, to_json_binary, DepsMut, Env, IbcBasicResponse, IbcChannelCloseMsg, IbcChannelConnectMsg,
    IbcChannelOpenMsg, IbcChannelOpenResponse, IbcMsg, IbcPacketAckMsg, IbcPacketReceiveMsg, IbcPacketTimeoutMsg,
    IbcReceiveResponse, Reply, Response, StdAck, Storage, SubMsg,
};
use cw_storage_plus::Map;
use fora_common::error::Result;
use fora_common::ibc::{accept_channel, refuse_closing, AsOf, KeysPacket, MemberKeys, MAX_PACKET_MEMBERS};
use fora_common::message::CHAIN;
use fora_common::registry::{Authority, AUTHORITY};
use fora_common::{log, require, text};

const DEFAULT_TIMEOUT: u64 = 3600;
/// Bounds the gas of a change to a document. Those who do not fit hear of it when a host sends their keys.
const MAX_FOLLOWERS: usize = 8;

/// By a document's id: each channel and member whose keys depend on it, oldest first.
const FOLLOWERS: Map<&str, Vec<(String, String)>> = Map::new("followers");

/// The keys are public and read from the state, so it does not matter who asks.
pub fn send_keys(
    storage: &dyn Storage,
    env: &Env,
    channel: String,
    ids: Vec<String>,
    timeout: Option<u64>,
) -> Result<IbcMsg> {
    let timeout = timeout.unwrap_or(DEFAULT_TIMEOUT);
    require!((1..=86_400).contains(&timeout), "invalid", "timeout: must lie between a second and a day");
    require!(!ids.is_empty(), "invalid", "ids: name at least one");
    let packet = KeysPacket {
        registry: format!("did:fora:{}:{}", CHAIN.load(storage)?, env.contract.address),
        as_of: AsOf { time: env.block.time.seconds(), seq: log::head(storage)?.seq },
        members: keys_of(storage, ids)?,
    };
    let timeout = env.block.time.plus_seconds(timeout).into();
    Ok(IbcMsg::SendPacket { channel_id: channel, data: to_json_binary(&packet)?, timeout })
}

/// Tells those who follow some documents that they have changed.
pub fn announce(storage: &dyn Storage, env: &Env, changed: &[String]) -> Result<Vec<SubMsg>> {
    let mut by_channel = BTreeMap::<String, BTreeSet<String>>::new();
    for id in changed {
        for (channel, member) in FOLLOWERS.may_load(storage, id)?.unwrap_or_default() {
            by_channel.entry(channel).or_default().insert(member);
        }
    }
    let mut packets = Vec::new();
    for (channel, members) in by_channel {
        packets.extend(try_sending(storage, env, &channel, &Vec::from_iter(members))?);
    }
    Ok(packets)
}

/// Each member's keys as they are now.
pub fn keys_of(storage: &dyn Storage, ids: Vec<String>) -> Result<Vec<MemberKeys>> {
    text::set("ids", &ids, MAX_PACKET_MEMBERS)?;
    let load = |id: &str| -> Result<Option<Authority>> { Ok(AUTHORITY.may_load(storage, id)?) };
    let member = |id: String| {
        text::line("ids", &id, 256)?;
        Ok(MemberKeys { keys: load(&id)?.unwrap_or_default().voting_keys(load)?, id })
    };
    ids.into_iter().map(member).collect()
}

/// A closed channel or an expired client must never stand in the way of replacing a key.
fn try_sending(storage: &dyn Storage, env: &Env, channel: &str, ids: &[String]) -> Result<Vec<SubMsg>> {
    let packet = |ids: &[String]| send_keys(storage, env, channel.into(), ids.to_vec(), None);
    ids.chunks(MAX_PACKET_MEMBERS).map(|ids| Ok(SubMsg::reply_on_error(packet(ids)?, 0))).collect()
}

/// Notes whether a channel wants a member's keys, on each document that they depend on. Returns whether that is news.
fn set_following(storage: &mut dyn Storage, channel: &str, id: &str, wanted: bool) -> Result<bool> {
    let Some(Authority { controllers, .. }) = AUTHORITY.may_load(storage, id)? else { return Ok(false) };
    let in_registry = controllers.iter().filter(|did| did.starts_with("did:fora:"));
    let sources: BTreeSet<_> = in_registry.filter_map(|did| did.rsplit(':').next()).chain([id]).collect();
    let follower = (channel.to_string(), id.to_string());
    let mut is_news = false;
    for source in sources {
        let mut followers = FOLLOWERS.may_load(storage, source)?.unwrap_or_default();
        if followers.contains(&follower) == wanted {
            continue;
        }
        followers.retain(|other| *other != follower);
        followers.extend(wanted.then(|| follower.clone()));
        followers.drain(..followers.len().saturating_sub(MAX_FOLLOWERS));
        FOLLOWERS.save(storage, source, &followers)?;
        is_news = true;
    }
    Ok(is_news)
}

/// Only a packet that could not be sent is replied to.
#[entry_point]
pub fn reply(_deps: DepsMut, _env: Env, _reply: Reply) -> Result<Response> {
    Ok(Response::new())
}

/// A community that takes a member's keys hears of changes from then on, and of any that it missed on the way.
#[entry_point]
pub fn ibc_packet_ack(deps: DepsMut, env: Env, msg: IbcPacketAckMsg) -> Result<IbcBasicResponse> {
    let channel = &msg.original_packet.src.channel_id;
    let taken = from_json::<StdAck>(&msg.acknowledgement.data).is_ok_and(|ack| ack.is_success());
    let mut missed = Vec::new();
    for sent in from_json::<KeysPacket>(&msg.original_packet.data)?.members {
        let began = set_following(deps.storage, channel, &sent.id, taken)? && taken;
        if began && !keys_of(deps.storage, vec![sent.id.clone()])?.contains(&sent) {
            missed.push(sent.id);
        }
    }
    Ok(IbcBasicResponse::new().add_submessages(try_sending(deps.storage, &env, channel, &missed)?))
}

/// Sends the same members' keys again, as they are now.
#[entry_point]
pub fn ibc_packet_timeout(deps: DepsMut, env: Env, msg: IbcPacketTimeoutMsg) -> Result<IbcBasicResponse> {
    let ids: Vec<_> = from_json::<KeysPacket>(&msg.packet.data)?.members.into_iter().map(|member| member.id).collect();
    Ok(IbcBasicResponse::new().add_submessages(try_sending(deps.storage, &env, &msg.packet.src.channel_id, &ids)?))
}

#[entry_point]
pub fn ibc_packet_receive(_deps: DepsMut, _env: Env, _msg: IbcPacketReceiveMsg) -> Result<IbcReceiveResponse> {
    Ok(IbcReceiveResponse::new(StdAck::error("a registry takes no packets")))
}

#[entry_point]
pub fn ibc_channel_open(_deps: DepsMut, _env: Env, msg: IbcChannelOpenMsg) -> Result<IbcChannelOpenResponse> {
    accept_channel(&msg)
}

#[entry_point]
pub fn ibc_channel_connect(_deps: DepsMut, _env: Env, _msg: IbcChannelConnectMsg) -> Result<IbcBasicResponse> {
    Ok(IbcBasicResponse::new())
}

#[entry_point]
pub fn ibc_channel_close(_deps: DepsMut, _env: Env, msg: IbcChannelCloseMsg) -> Result<IbcBasicResponse> {
    refuse_closing(&msg).map(|()| IbcBasicResponse::new())
}
