//! Deadlines run only while the chain does. A halt shows as time that passed without blocks.

use cosmwasm_schema::cw_serde;

/// Until it has been measured. Slower than any chain in use, so that no halt is imagined.
const ASSUMED_PACE_MS: u64 = 10_000;
const BLOCKS_TO_MEASURE: u64 = 100;

#[cw_serde]
#[derive(Copy)]
#[serde(rename_all = "camelCase")]
pub struct Clock {
    /// The block at which the chain was last looked at.
    pub height: u64,
    pub time: u64,
    /// The usual time between blocks.
    pub pace_ms: u64,
    /// The seconds of all halts so far. Stored deadlines are in running time, which is the chain's less this.
    pub paused: u64,
}

impl Clock {
    pub fn new(height: u64, time: u64) -> Self {
        Self { height, time, pace_ms: ASSUMED_PACE_MS, paused: 0 }
    }

    /// Moves on to a later block, and returns the seconds for which no blocks were made. A chain that was up to a
    /// quarter slower than usual has not halted, and nor has one that lost less than `least`.
    pub fn observe(&mut self, height: u64, time: u64, least: u64) -> u64 {
        let (blocks, elapsed) = (height.saturating_sub(self.height), time.saturating_sub(self.time));
        let running = blocks.saturating_mul(self.pace_ms) / 1000;
        let lost = elapsed.saturating_sub(running);
        if blocks >= BLOCKS_TO_MEASURE {
            self.pace_ms = elapsed * 1000 / blocks;
        }
        (self.height, self.time) = (height, time);
        if lost >= least && lost > running / 4 {
            lost
        } else {
            0
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Has seen 1,000 blocks of six seconds.
    fn measured() -> Clock {
        let mut clock = Clock::new(0, 0);
        assert_eq!(clock.observe(1000, 6000, 600), 0);
        clock
    }

    #[test]
    fn finds_how_long_a_halt_took() {
        assert_eq!(measured().observe(1050, 6000 + 300 + 86_400, 600), 86_400);
    }

    #[test]
    fn takes_neither_a_short_stop_nor_a_slow_week_for_one() {
        assert_eq!(measured().observe(1001, 6500, 600), 0);
        assert_eq!(measured().observe(101_000, 6000 + 700_000, 600), 0);
    }

    #[test]
    fn learns_that_a_chain_has_slowed_for_good() {
        let mut clock = measured();
        assert_eq!(clock.observe(2000, 36_000, 600), 24_000);
        assert_eq!(clock.observe(3000, 66_000, 600), 0);
    }
}
