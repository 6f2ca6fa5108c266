use cosmwasm_schema::cw_serde;
use cosmwasm_std::Empty;
use cw_storage_plus::Map;

use crate::document::Document;

/// By the last part of the DID.
pub const IDENTITIES: Map<&str, Identity> = Map::new("identities");
/// By id and key: those that a document once had. None of them comes back.
pub const REVOKED: Map<(&str, &str), Empty> = Map::new("revoked");

#[cw_serde]
pub struct Identity {
    /// 1 for the first document.
    pub version: u64,
    /// `None` once it is deactivated.
    pub document: Option<Document>,
}
