//! What the community and identity contracts share.

pub mod error;
pub mod ibc;
pub mod keys;
pub mod log;
pub mod message;
pub mod overlay;
pub mod registry;
pub mod text;
