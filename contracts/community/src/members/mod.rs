//! Who belongs, who may vote, and who holds office.

pub mod applications;
pub mod authority;
pub mod bans;
pub mod channels;
pub mod dormancy;
pub mod invitations;
pub mod membership;
pub mod motions;
pub mod officers;
pub mod pending;
pub mod power;
pub mod seats;
