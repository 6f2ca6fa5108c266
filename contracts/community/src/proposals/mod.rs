//! A proposal's life: its opening, its ballots, the decision, and what that does.

pub mod ballots;
pub mod configure;
pub mod deadlines;
pub mod decisions;
pub mod enact;
pub mod mandate;
pub mod opening;
pub mod stakes;
