//! What the registry stores for communities to read, and the one rule of which keys count for a vote.

use cosmwasm_schema::cw_serde;
use cw_storage_plus::Map;

use crate::error::Result;

/// By the last part of a member's DID. A deactivated document has no keys and no controllers.
pub const AUTHORITY: Map<&str, Authority> = Map::new("authority");

#[cw_serde]
#[derive(Default)]
pub struct Authority {
    /// `votingAuthentication`
    pub voting: Vec<String>,
    /// `capabilityInvocation`
    pub control: Vec<String>,
    /// Each a `did:key`, or a DID of this registry: the subject's own, if it controls itself.
    pub controllers: Vec<String>,
}

impl Authority {
    /// The controllers' `capabilityInvocation` keys. `load` reads another document of the registry by its id.
    pub fn control_keys(&self, load: impl Fn(&str) -> Result<Option<Authority>>) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        for controller in &self.controllers {
            match (controller.strip_prefix("did:key:"), controller.rsplit_once(':')) {
                (Some(key), _) => keys.push(key.into()),
                (None, Some((_, id))) => keys.extend(load(id)?.unwrap_or_default().control),
                (None, None) => {}
            }
        }
        Ok(keys)
    }

    pub fn voting_keys(&self, load: impl Fn(&str) -> Result<Option<Authority>>) -> Result<Vec<String>> {
        if self.voting.is_empty() {
            self.control_keys(load)
        } else {
            Ok(self.voting.clone())
        }
    }
}
