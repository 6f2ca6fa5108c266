//! Prints the JSON Schema of everything that crosses the contract's boundary.

use fora_common::log::LogPage;
use fora_common::message::{Payload, Verdict};
use fora_community::change::Change;
use fora_community::msg::{Action, ExecuteMsg, InstantiateMsg};
use fora_community::query::{QueryMsg, SilentPage};
use fora_community::state::{Community, Member, Officer, PendingChange, Proposal, RelayedKeys};

type Messages = (InstantiateMsg, ExecuteMsg, Payload<Action>, QueryMsg);
type Answers = (Verdict, LogPage, Change, Community, Member, Officer, PendingChange, Proposal, RelayedKeys, SilentPage);

fn main() -> serde_json::Result<()> {
    println!("{}", serde_json::to_string(&schemars::schema_for!((Messages, Answers)))?);
    Ok(())
}
