//! Simulated time, kept near zero so that it stays accurate however long the run.

/// Times this close, relative to their size, differ only by rounding: 64 units in the last place.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

/// The current time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    now: f64,
    /// Times set before the last restart keep the rounding error of their old size.
    last_restart: f64,
}

impl Clock {
    /// The time since the last restart.
    #[inline(always)]
    pub fn now(&self) -> f64 {
        self.now
    }

    /// Moves on to `time`, which is not in the past.
    #[inline(always)]
    pub fn advance_to(&mut self, time: f64) {
        debug_assert!(time >= self.now, "the clock would turn back from {} to {time}", self.now);
        self.now = time;
    }

    /// The latest time that is the same instant as `time`, so that 0.1 + 0.2 and 0.3 are simultaneous.
    #[inline(always)]
    pub fn end_of_instant(&self, time: f64) -> f64 {
        time + (time + self.last_restart) * ROUNDING
    }

    /// Makes the current time 0, and returns what must be taken off every pending time.
    pub fn restart(&mut self) -> f64 {
        self.last_restart = std::mem::take(&mut self.now);
        self.last_restart
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_does_not_split_an_instant() {
        let clock = Clock::default();
        assert!(0.1 + 0.2 <= clock.end_of_instant(0.3));
        assert!(0.3 + 1e-12 > clock.end_of_instant(0.3));
    }

    #[test]
    fn an_instant_stays_whole_across_a_restart() {
        let mut clock = Clock::default();
        clock.advance_to(1e5);
        let pending = (1e5 + 0.1) + 0.2 - clock.restart();
        assert_eq!(clock.now(), 0.0);
        assert!(pending <= clock.end_of_instant(0.3) && 0.3 <= clock.end_of_instant(pending));
    }
}
