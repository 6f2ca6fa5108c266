//! Checks on text that goes on chain for good. Each refusal names its field.

use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::keys::PublicKey;
use crate::require;

const MAX_DID_BYTES: usize = 256;

/// Up to `max` characters, in any number of lines.
pub fn paragraphs(field: &str, text: &str, max: usize) -> Result<()> {
    let length = text.chars().count();
    require!(length <= max, "too_long", "{field}: {length} characters, over the limit of {max}");
    let plain = text.chars().all(|c| !c.is_control() || c == '\n' || c == '\t');
    require!(plain, "invalid", "{field}: control characters are not allowed");
    Ok(())
}

/// One line that is not blank.
pub fn line(field: &str, text: &str, max: usize) -> Result<()> {
    require!(!text.trim().is_empty(), "invalid", "{field}: must not be empty");
    require!(!text.contains('\n'), "invalid", "{field}: must be one line");
    paragraphs(field, text, max)
}

/// At most `max` items, no two alike.
pub fn set<T: PartialEq>(field: &str, items: &[T], max: usize) -> Result<()> {
    require!(items.len() <= max, "too_long", "{field}: {} items, over the limit of {max}", items.len());
    for (index, item) in items.iter().enumerate() {
        require!(!items[..index].contains(item), "duplicate", "{field}: item {} repeats an earlier one", index + 1);
    }
    Ok(())
}

/// A DID of a method that Fora resolves.
pub fn did(field: &str, did: &str) -> Result<()> {
    if let Some(key) = did.strip_prefix("did:key:") {
        return PublicKey::parse_signing(field, key).map(drop);
    }
    let id = did.strip_prefix("did:fora:").filter(|id| id.split(':').count() == 3).or(did.strip_prefix("did:web:"));
    let is_part =
        |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric() || b"._-%".contains(&b));
    let valid = did.len() <= MAX_DID_BYTES && id.is_some_and(|id| id.split(':').all(is_part));
    require!(valid, "invalid_did", "{field}: expected a person's did:fora, did:key or did:web");
    Ok(())
}

/// Stands for long text in storage keys, whose every byte costs gas.
pub fn short_key(text: &str) -> [u8; 20] {
    let mut key = [0; 20];
    key.copy_from_slice(&Sha256::digest(text)[..20]);
    key
}
