//! Public keys as Multikey text: <https://www.w3.org/TR/cid-1.0/#Multikey>.

use cosmwasm_std::Api;
use sha2::{Digest, Sha256};

use crate::error::Result;
use crate::{refusal, require};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KeyType {
    Ed25519,
    Secp256k1,
    X25519,
}

pub struct PublicKey {
    pub kind: KeyType,
    pub bytes: Vec<u8>,
}

impl PublicKey {
    pub fn parse(field: &str, text: &str) -> Result<Self> {
        let decoded = text
            .strip_prefix('z')
            .filter(|digits| digits.len() <= 64)
            .and_then(|digits| bs58::decode(digits).into_vec().ok())
            .ok_or_else(|| refusal!("invalid_key", "{field}: expected a base58btc Multikey such as z6Mk…"))?;
        let (kind, length, bytes) = match decoded.as_slice() {
            [0xed, 0x01, bytes @ ..] => (KeyType::Ed25519, 32, bytes),
            [0xe7, 0x01, bytes @ ..] => (KeyType::Secp256k1, 33, bytes),
            [0xec, 0x01, bytes @ ..] => (KeyType::X25519, 32, bytes),
            _ => return Err(refusal!("invalid_key", "{field}: expected an Ed25519, secp256k1 or X25519 key")),
        };
        require!(bytes.len() == length, "invalid_key", "{field}: expected {length} bytes of key, got {}", bytes.len());
        let compressed = kind != KeyType::Secp256k1 || matches!(bytes[0], 2 | 3);
        require!(compressed, "invalid_key", "{field}: expected a compressed secp256k1 point");
        Ok(Self { kind, bytes: bytes.to_vec() })
    }

    pub fn parse_signing(field: &str, text: &str) -> Result<Self> {
        let key = Self::parse(field, text)?;
        require!(key.kind != KeyType::X25519, "invalid_key", "{field}: an X25519 key cannot sign");
        Ok(key)
    }

    pub fn verifies(&self, api: &dyn Api, message: &[u8], signature: &[u8]) -> bool {
        match self.kind {
            KeyType::Ed25519 => api.ed25519_verify(message, signature, &self.bytes),
            KeyType::Secp256k1 => api.secp256k1_verify(&Sha256::digest(message), signature, &self.bytes),
            KeyType::X25519 => Ok(false),
        }
        .unwrap_or(false)
    }
}
