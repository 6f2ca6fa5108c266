//! A member's document as it is stored, and the checks that keep every accepted one resolvable.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{to_json_vec, HexBinary};
use fora_common::error::Result;
use fora_common::keys::{KeyType, PublicKey};
use fora_common::{require, text};
use sha2::{Digest, Sha256};

/// Stands for the document's own DID, which the first document cannot contain: the DID comes from its hash.
pub const SELF: &str = "self";

pub const MAX_KEYS: usize = 32;
const MAX_CONTROLLERS: usize = 4;
const MAX_LINKS: usize = 8;
const MAX_URI_BYTES: usize = 256;

// The fields of these three are in alphabetical order, so that their JSON is canonical (RFC 8785).

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Document {
    pub also_known_as: Vec<String>,
    pub assertion_method: Vec<String>,
    pub authentication: Vec<String>,
    pub capability_invocation: Vec<String>,
    /// Each is `self`, a `did:key` or a DID of this registry.
    pub controllers: Vec<String>,
    pub key_agreement: Vec<String>,
    pub keys: Vec<Key>,
    pub services: Vec<Service>,
    pub voting_authentication: Vec<String>,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Key {
    pub key: String,
    /// A device's keys share its name.
    pub label: String,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Service {
    pub endpoint: String,
    /// The fragment of the service's id.
    pub id: String,
    /// `ForaHost` or a URI, since any other word would be missing from the JSON-LD context.
    #[serde(rename = "type")]
    pub kind: String,
}

impl Document {
    /// The last part of the DID whose first document this is.
    pub fn derive_id(&self) -> Result<String> {
        Ok(HexBinary::from(&Sha256::digest(to_json_vec(self)?)[..20]).to_hex())
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.keys.iter().any(|listed| listed.key == key)
    }

    pub fn check(&self) -> Result<()> {
        require!(!self.controllers.is_empty(), "no_controller", "controllers: a document needs at least one");
        text::set("controllers", &self.controllers, MAX_CONTROLLERS)?;
        self.check_keys()?;
        text::set("also_known_as", &self.also_known_as, MAX_LINKS)?;
        self.also_known_as.iter().try_for_each(|name| check_uri("also_known_as", name))?;
        text::set("services", &self.services.iter().map(|service| &service.id).collect::<Vec<_>>(), MAX_LINKS)?;
        self.services.iter().try_for_each(Service::check)
    }

    fn check_keys(&self) -> Result<()> {
        text::set("keys", &self.keys.iter().map(|listed| &listed.key).collect::<Vec<_>>(), MAX_KEYS)?;
        let relationships = [
            ("authentication", &self.authentication),
            ("assertion_method", &self.assertion_method),
            ("capability_invocation", &self.capability_invocation),
            ("voting_authentication", &self.voting_authentication),
            ("key_agreement", &self.key_agreement),
        ];
        for (field, keys) in relationships {
            text::set(field, keys, MAX_KEYS)?;
            require!(
                keys.iter().all(|key| self.has_key(key)),
                "dangling_key",
                "{field}: names a key that is not in keys"
            );
        }
        for Key { key, label } in &self.keys {
            let kind = PublicKey::parse("keys", key)?.kind;
            text::line("label", label, 64)?;
            let mut uses =
                relationships.iter().filter(|(_, keys)| keys.contains(key)).map(|(field, _)| *field).peekable();
            require!(uses.peek().is_some(), "invalid", "keys: {key} is used for nothing");
            for field in uses {
                let (fits, expected) = match field {
                    "key_agreement" => (kind == KeyType::X25519, "an X25519 key"),
                    // Posts and requests are signed with Ed25519 alone.
                    "authentication" | "assertion_method" => (kind == KeyType::Ed25519, "an Ed25519 key"),
                    _ => (kind != KeyType::X25519, "an Ed25519 or secp256k1 key"),
                };
                require!(fits, "invalid_key", "{field}: expected {expected}, got {key}");
            }
        }
        Ok(())
    }
}

impl Service {
    fn check(&self) -> Result<()> {
        let plain = self.id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
        let fits = plain && (1..=32).contains(&self.id.len());
        require!(fits, "invalid", "services.id: expected 1 to 32 lower-case letters, digits or hyphens");
        if self.kind != "ForaHost" {
            check_uri("services.type", &self.kind)?;
        }
        check_uri("services.endpoint", &self.endpoint)
    }
}

/// Only schemes that are safe to follow, and only RFC 3986's characters.
fn check_uri(field: &str, uri: &str) -> Result<()> {
    require!(uri.len() <= MAX_URI_BYTES, "too_long", "{field}: over {MAX_URI_BYTES} bytes");
    let rest = ["https://", "http://", "did:", "acct:", "mailto:", "urn:", "at://"]
        .iter()
        .find_map(|scheme| uri.strip_prefix(scheme));
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-._~:/?#[]@!$&'()*+,;=%".contains(&byte);
    let valid = rest.is_some_and(|rest| !rest.is_empty() && rest.bytes().all(is_allowed));
    require!(valid, "invalid", "{field}: expected an https, http, did, acct, mailto, urn or at URI");
    Ok(())
}
