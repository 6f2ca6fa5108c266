//! When a proposal passes, and when its outcome is certain.

use cosmwasm_schema::cw_serde;

use crate::msg::Choice;

#[cw_serde]
#[derive(Copy, Default)]
pub struct Tally {
    pub yes: u64,
    pub no: u64,
    pub abstain: u64,
}

/// Fixed when a proposal opens.
#[cw_serde]
#[derive(Copy)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    pub total_power: u64,
    pub quorum: u8,
    pub threshold: u8,
    pub change_vote: bool,
}

impl Tally {
    pub fn count(&mut self, choice: Choice) -> &mut u64 {
        match choice {
            Choice::Yes => &mut self.yes,
            Choice::No => &mut self.no,
            Choice::Abstain => &mut self.abstain,
        }
    }

    fn cast(self) -> u64 {
        self.yes + self.no + self.abstain
    }
}

impl Terms {
    /// Why a tally does not pass; `None` if it does.
    pub fn objection(self, tally: Tally) -> Option<&'static str> {
        let reaches = |part: u64, percent: u8, whole: u64| part as u128 * 100 >= percent as u128 * whole as u128;
        if !reaches(tally.cast(), self.quorum, self.total_power) {
            Some("too few voted to reach the quorum")
        } else if tally.yes <= tally.no || !reaches(tally.yes, self.threshold, tally.yes + tally.no) {
            Some("too few voted yes")
        } else {
            None
        }
    }

    /// The tally to decide by, if no ballot yet to come could change the outcome.
    /// While votes may change, nothing is certain until everyone has voted.
    pub fn certain(self, tally: Tally) -> Option<Tally> {
        let rest = self.total_power - tally.cast();
        let best = Tally { yes: tally.yes + rest, ..tally };
        let worst = Tally { no: tally.no + rest, ..tally };
        if self.change_vote && rest > 0 {
            None
        } else if self.objection(best).is_some() {
            Some(best)
        } else {
            (self.objection(tally).is_none() && self.objection(worst).is_none()).then_some(tally)
        }
    }
}
