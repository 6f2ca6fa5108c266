//! A community that its members govern. Every effect goes into the log, and no message's gas grows with its size.

mod authority;
mod bans;
mod call;
pub mod change;
pub mod contract;
mod enact;
mod founding;
pub mod ibc;
mod membership;
mod motions;
pub mod msg;
mod officers;
mod pending;
mod power;
mod proposals;
pub mod query;
pub mod settings;
pub mod state;
pub mod tally;
