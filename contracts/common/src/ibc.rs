//! What a registry and a community on another chain say to each other. docs/chains.md describes the protocol.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Ibc3ChannelOpenResponse, IbcChannelCloseMsg, IbcChannelOpenMsg, IbcChannelOpenResponse, IbcOrder};

use crate::error::Result;
use crate::require;

pub const CHANNEL_VERSION: &str = "fora-keys-1";
pub const MAX_PACKET_MEMBERS: usize = 20;

/// Each member's whole set of keys, never a change to it, so that a lost packet leaves no gap.
#[cw_serde]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
pub struct KeysPacket {
    /// The registry's DID.
    pub registry: String,
    pub as_of: AsOf,
    pub members: Vec<MemberKeys>,
}

/// When a registry read some keys. Neither part ever goes back, so of two readings the greater is the later.
#[cw_serde]
#[derive(Copy, Eq, PartialOrd, Ord)]
pub struct AsOf {
    /// The block's time, in seconds.
    pub time: u64,
    /// The length of the registry's log.
    pub seq: u64,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct MemberKeys {
    /// The last part of the member's DID.
    pub id: String,
    /// Those that count for a vote. None, if the identity is deactivated or unknown.
    pub keys: Vec<String>,
}

/// Anyone may open a channel. Unordered, because a single timeout would close an ordered one.
pub fn accept_channel(msg: &IbcChannelOpenMsg) -> Result<IbcChannelOpenResponse> {
    let channel = msg.channel();
    require!(channel.order == IbcOrder::Unordered, "invalid", "order: the channel must be unordered");
    // A relayer may leave the version to the contract at which it begins (ICS-4).
    let offered = msg.counterparty_version().or(Some(channel.version.as_str()).filter(|version| !version.is_empty()));
    require!(
        offered.is_none_or(|version| version == CHANNEL_VERSION),
        "invalid",
        "version: expected {CHANNEL_VERSION}"
    );
    Ok(Some(Ibc3ChannelOpenResponse { version: CHANNEL_VERSION.into() }))
}

/// Any account may ask a chain to close a channel, which would cut members off from their votes.
pub fn refuse_closing(msg: &IbcChannelCloseMsg) -> Result<()> {
    require!(matches!(msg, IbcChannelCloseMsg::CloseConfirm { .. }), "forbidden", "channel: it cannot be closed");
    Ok(())
}
