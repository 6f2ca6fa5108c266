//! The append-only, hash-chained log from which readers derive every height.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{to_json_vec, BlockInfo, HexBinary, StdError, Storage};
use cw_storage_plus::Item;
use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::error::Result;

const VERSION: u8 = 1;
const MAX_PAGE_ENTRIES: u32 = 1000;
/// Keeps a page within a node's gas limit for queries, whatever the size of its entries.
const MAX_PAGE_BYTES: usize = 300_000;

const HEAD: Item<Head> = Item::new("log_head");

#[cw_serde]
pub struct Head {
    pub seq: u64,
    pub hash: HexBinary,
}

#[cw_serde]
pub struct LogPage {
    /// The exact texts that were hashed.
    pub entries: Vec<String>,
    pub head: Head,
    pub height: u64,
    pub time: u64,
}

#[derive(Serialize)]
struct Entry<'a, C> {
    v: u8,
    seq: u64,
    height: u64,
    time: u64,
    change: &'a C,
}

fn entry_key(seq: u64) -> Vec<u8> {
    [b"\x00\x03log".as_slice(), &seq.to_be_bytes()].concat()
}

pub fn head(storage: &dyn Storage) -> Result<Head> {
    Ok(HEAD.may_load(storage)?.unwrap_or(Head { seq: 0, hash: [0; 32].into() }))
}

/// The exact text of an entry.
pub fn entry(storage: &dyn Storage, seq: u64) -> Vec<u8> {
    storage.get(&entry_key(seq)).unwrap_or_default()
}

/// Appends a change and returns its entry's number.
pub fn append<C: Serialize>(storage: &mut dyn Storage, block: &BlockInfo, change: &C) -> Result<u64> {
    let previous = head(storage)?;
    let seq = previous.seq + 1;
    let entry = to_json_vec(&Entry { v: VERSION, seq, height: block.height, time: block.time.seconds(), change })?;
    let hash = Sha256::new().chain_update(previous.hash).chain_update(&entry).finalize();
    storage.set(&entry_key(seq), &entry);
    HEAD.save(storage, &Head { seq, hash: hash.to_vec().into() })?;
    Ok(seq)
}

pub fn page(storage: &dyn Storage, block: &BlockInfo, after: u64, limit: Option<u32>) -> Result<LogPage> {
    let limit = limit.unwrap_or(MAX_PAGE_ENTRIES).min(MAX_PAGE_ENTRIES) as usize;
    let (start, end) = (entry_key(after.saturating_add(1)), entry_key(u64::MAX));
    let mut entries = Vec::new();
    let mut bytes = 0;
    if start < end {
        for (_, entry) in storage.range(Some(&start), Some(&end), cosmwasm_std::Order::Ascending).take(limit) {
            bytes += entry.len();
            entries.push(String::from_utf8(entry).map_err(StdError::from)?);
            if bytes >= MAX_PAGE_BYTES {
                break;
            }
        }
    }
    Ok(LogPage { entries, head: head(storage)?, height: block.height, time: block.time.seconds() })
}
