//! Prints the JSON Schema of everything that crosses the contract's boundary.

use fora_common::ibc::KeysPacket;
use fora_identity::change::Change;
use fora_identity::msg::{Action, ExecuteMsg, InstantiateMsg, QueryMsg};
use fora_identity::state::Identity;

fn main() -> serde_json::Result<()> {
    let schema = schemars::schema_for!((InstantiateMsg, ExecuteMsg, Action, QueryMsg, Change, Identity, KeysPacket));
    println!("{}", serde_json::to_string(&schema)?);
    Ok(())
}
