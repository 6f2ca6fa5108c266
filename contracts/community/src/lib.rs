//! A community that its members govern. Every effect goes into the log, and no message's gas grows with its size.

mod call;
pub mod change;
pub mod clock;
pub mod contract;
mod founding;
pub mod ibc;
mod members;
mod migration;
pub mod msg;
mod proposals;
pub mod query;
pub mod settings;
mod settle;
pub mod share;
pub mod state;
pub mod tally;
