//! Voting keys from registries on other chains, each over the one channel that the members approved for it.

use cosmwasm_std::{from_json, IbcPacket, Storage};
use fora_common::error::Result;
use fora_common::ibc::{KeysPacket, MAX_PACKET_MEMBERS};
use fora_common::message::CHAIN;
use fora_common::text::short_key;
use fora_common::{refusal, require, text};

use crate::change::Change;
use crate::msg::Approval;
use crate::state::{RelayedKeys, APPROVALS, OPEN_CHANNELS, RELAYED};

const MAX_APPROVALS: usize = 8;
const KEY_AGES: std::ops::RangeInclusive<u64> = 10..=30 * 86_400;
/// How far a registry's clock may run ahead. It also bounds how long a false packet can shut out true ones.
const MAX_CLOCK_LEAD: u64 = 600;

/// Replaces any earlier channel for the same registry, whose keys stop counting at once.
pub fn approve(storage: &mut dyn Storage, approval: Approval) -> Result<Change> {
    let Approval { registry, channel, max_key_age } = approval.clone();
    text::did("registry", &format!("{registry}:id"))
        .map_err(|_| refusal!("invalid_did", "registry: expected did:fora:<chain id>:<address>"))?;
    let (chain, address) = registry.strip_prefix("did:fora:").and_then(|rest| rest.split_once(':')).unwrap_or_default();
    require!(chain != CHAIN.load(storage)?, "invalid", "registry: it is on this chain, so no channel leads to it");
    require!(KEY_AGES.contains(&max_key_age), "invalid", "maxKeyAge: must lie between 10 seconds and 30 days");
    text::line("channel", &channel, 64)?;
    let port = OPEN_CHANNELS.may_load(storage, &channel)?;
    let port = port.ok_or_else(|| refusal!("invalid", "channel: this contract has no open channel {channel}"))?;
    require!(port == format!("wasm.{address}"), "invalid", "channel: {channel} leads to {port}, not to that registry");

    let mut approvals = approvals(storage)?;
    require!(!approvals.contains(&approval), "already", "channel: {channel} is approved on those terms");
    approvals.retain(|other| other.registry != registry);
    approvals.push(approval);
    text::set("approved channels", &approvals, MAX_APPROVALS)?;
    APPROVALS.save(storage, &approvals)?;
    Ok(Change::ChannelApproved { registry, channel, max_key_age })
}

pub fn revoke(storage: &mut dyn Storage, registry: String) -> Result<Change> {
    let mut approvals = approvals(storage)?;
    let place = approvals.iter().position(|approval| approval.registry == registry);
    approvals.remove(place.ok_or_else(|| refusal!("already", "registry: no channel is approved for it"))?);
    APPROVALS.save(storage, &approvals)?;
    Ok(Change::ChannelRevoked { registry })
}

/// The keys that count for a DID now. `None` if no channel is approved for its registry.
pub fn current_keys(storage: &dyn Storage, did: &str, now: u64) -> Result<Option<Vec<String>>> {
    let Some(approval) = approval_of(storage, did)? else { return Ok(None) };
    let fresh = relayed_under(storage, &approval, did)?.filter(|relayed| now < relayed.known_at + approval.max_key_age);
    let advice = "a host that knows that chain sends them, as does `fora channel send`";
    fresh.map(|relayed| Some(relayed.keys)).ok_or_else(|| {
        refusal!("stale_keys", "key: no recent keys of {did} have come over {}; {advice}", approval.channel)
    })
}

/// What last came over the approved channel for a DID, however old.
pub fn last_keys(storage: &dyn Storage, did: &str) -> Result<Option<RelayedKeys>> {
    approval_of(storage, did)?.map_or(Ok(None), |approval| relayed_under(storage, &approval, did))
}

fn approvals(storage: &dyn Storage) -> Result<Vec<Approval>> {
    Ok(APPROVALS.may_load(storage)?.unwrap_or_default())
}

fn approval_of(storage: &dyn Storage, did: &str) -> Result<Option<Approval>> {
    let Some((registry, _)) = did.rsplit_once(':').filter(|_| did.starts_with("did:fora:")) else { return Ok(None) };
    Ok(approvals(storage)?.into_iter().find(|approval| approval.registry == registry))
}

fn relayed_under(storage: &dyn Storage, approval: &Approval, did: &str) -> Result<Option<RelayedKeys>> {
    Ok(RELAYED.may_load(storage, &short_key(did))?.filter(|relayed| relayed.channel == approval.channel))
}

pub fn receive(storage: &mut dyn Storage, now: u64, packet: &IbcPacket) -> Result<()> {
    let channel = &packet.dest.channel_id;
    let KeysPacket { registry, as_of, members } =
        from_json(&packet.data).map_err(|_| refusal!("malformed", "packet: not a list of members' keys"))?;
    let approved = approvals(storage)?.iter().any(|other| other.registry == registry && other.channel == *channel);
    require!(approved, "unapproved_channel", "channel: the members have not approved {channel} for that registry");
    require!(as_of.time <= now + MAX_CLOCK_LEAD, "invalid", "asOf: the packet is dated in the future");
    require!(members.len() <= MAX_PACKET_MEMBERS, "too_long", "members: at most {MAX_PACKET_MEMBERS}");
    for member in members {
        let key = short_key(&format!("{registry}:{}", member.id));
        // Also across channels: a packet held back on a new one must not undo what the old one brought.
        if RELAYED.may_load(storage, &key)?.is_none_or(|held| held.as_of <= as_of) {
            let known_at = as_of.time.min(now);
            RELAYED.save(
                storage,
                &key,
                &RelayedKeys { keys: member.keys, channel: channel.clone(), as_of, known_at },
            )?;
        }
    }
    Ok(())
}
