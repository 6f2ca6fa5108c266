use cosmwasm_schema::cw_serde;

use crate::document::Document;

/// The effect that a log entry states. `signed_with` is the key that authorised it.
#[cw_serde]
#[serde(tag = "kind")]
pub enum Change {
    RegistryOpened {},
    IdentityCreated { id: String, document: Document, signed_with: String },
    IdentityUpdated { id: String, document: Document, compromised: Vec<String>, signed_with: String },
    IdentityDeactivated { id: String, compromised: Vec<String>, signed_with: String },
}
