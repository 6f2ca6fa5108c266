//! The registry of members' DIDs. It has no admin, and every change to a document goes into its log.

pub mod change;
pub mod contract;
mod control;
pub mod document;
pub mod ibc;
mod identities;
pub mod msg;
pub mod state;
