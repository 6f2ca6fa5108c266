//! When a proposal passes, and when its outcome is certain.

use cosmwasm_schema::cw_serde;

use crate::share::Share;

#[cw_serde]
#[derive(Copy)]
pub enum Choice {
    Yes,
    No,
    Abstain,
}

#[cw_serde]
#[derive(Copy, Default)]
pub struct Tally {
    pub yes: u64,
    pub no: u64,
    pub abstain: u64,
}

/// How much a proposal could change.
#[cw_serde]
#[derive(Copy, Default, Eq, PartialOrd, Ord)]
pub enum Stakes {
    #[default]
    Ordinary,
    /// How the community decides, or who holds the balance in it.
    Parameters,
    Irreversible,
}

/// Fixed when a proposal opens, but that a dormant member's ballot moves their power into the total.
#[cw_serde]
#[derive(Copy)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    /// The active power.
    pub total_power: u64,
    #[serde(default)]
    pub dormant_power: u64,
    pub quorum: Share,
    pub threshold: Share,
    /// What a change of parameters needed.
    pub parameters_threshold: Option<Share>,
    #[serde(default)]
    pub stakes: Stakes,
    pub change_vote: bool,
    #[serde(default)]
    pub close_early: bool,
}

impl Tally {
    pub fn count(&mut self, choice: Choice) -> &mut u64 {
        match choice {
            Choice::Yes => &mut self.yes,
            Choice::No => &mut self.no,
            Choice::Abstain => &mut self.abstain,
        }
    }

    fn reaches(self, threshold: Share) -> bool {
        self.yes > self.no && threshold.is_reached(self.yes, self.yes + self.no)
    }
}

impl Terms {
    /// Why a tally does not pass; `None` if it does. A no is left out of the quorum, so that it never helps.
    pub fn objection(self, tally: Tally) -> Option<&'static str> {
        if tally.no > 0 && !tally.reaches(self.threshold) {
            Some("too few voted yes")
        } else if !self.quorum.is_reached(tally.yes + tally.abstain, self.total_power) {
            Some("too few voted yes or abstained to reach the quorum")
        } else if tally.yes == 0 {
            Some("too few voted yes")
        } else if self.stakes == Stakes::Irreversible && !self.has_majority(tally) {
            Some("it cannot be undone, so it needed yes from over half of all active votes")
        } else {
            None
        }
    }

    pub fn has_majority(self, tally: Tally) -> bool {
        2 * tally.yes > self.total_power
    }

    /// Whether it won as a change of parameters must, to take effect at once.
    pub fn is_broad(self, tally: Tally) -> bool {
        self.has_majority(tally) && self.parameters_threshold.is_some_and(|threshold| tally.reaches(threshold))
    }

    /// The count to decide by, if no ballot yet to come could change the outcome: the worst that a winner could still
    /// get, or the best that a loser could.
    pub fn certain(self, tally: Tally) -> Option<(Terms, Tally)> {
        let everyone = Terms { total_power: self.total_power + self.dormant_power, dormant_power: 0, ..self };
        let rest = everyone.total_power - tally.yes - tally.no - tally.abstain;
        let best = Tally { yes: tally.yes + rest, ..tally };
        let worst = Tally { no: tally.no + rest, ..tally };
        if !self.close_early && rest > 0 {
            None
        } else if everyone.objection(best).is_some() {
            Some((everyone, best))
        } else {
            everyone.objection(worst).is_none().then_some((everyone, worst))
        }
    }
}

#[cfg(test)]
mod tests;
