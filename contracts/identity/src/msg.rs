use cosmwasm_schema::cw_serde;
use fora_common::message::SignedMessage;

use crate::document::Document;

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct InstantiateMsg {}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum ExecuteMsg {
    /// Signed `Action`s. Each is applied or refused on its own, and the response's data lists the verdicts.
    Submit { messages: Vec<SignedMessage> },
    /// Sends some members' voting keys over an IBC channel, within `timeout` seconds. Anyone may send it.
    SendKeys { channel: String, ids: Vec<String>, timeout: Option<u64> },
}

/// The message's `signer` is the DID concerned, and its key is a `capabilityInvocation` key of a controller.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum Action {
    Create {
        document: Document,
    },
    /// Replaces the document. A key that is left out is retired, unless it is named as compromised.
    Update {
        /// The version that this one replaces.
        after: u64,
        document: Document,
        compromised: Vec<String>,
    },
    Deactivate {
        after: u64,
        compromised: Vec<String>,
    },
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub enum QueryMsg {
    Log { after: u64, limit: Option<u32> },
    Receipt { signer: String, nonce: u64 },
    Identity { id: String },
    VotingKeys { ids: Vec<String> },
}
