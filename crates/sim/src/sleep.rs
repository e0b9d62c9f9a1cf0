//! When servers switch off, and when they start again.

use wattq_model::{IdleClock, Station};

use crate::Draws;

/// The decisions of one station about sleep. They are asked for only if the station [can sleep](Station::can_sleep).
pub trait SleepRule {
    /// Whether to start a server, when all are off and this many arrivals wait.
    fn wakes(&self, arrivals: usize) -> bool;

    /// How long a server that has just gone idle stays on.
    ///
    /// `left` is what remained of that server's last allowance when a job took it, or `None` if it has had none
    /// since it switched on. `timers` draws from the station's `idle_timer`.
    fn idle_allowance(&mut self, left: Option<f64>, timers: &mut Draws<'_>) -> f64;
}

/// The `idle_timer`, `idle_clock` and `wake_after` of a station.
#[derive(Clone, Copy, Debug)]
pub struct DescribedSleep {
    wake_after: usize,
    cumulative: bool,
}

impl DescribedSleep {
    pub(crate) fn new(station: &Station) -> Self {
        Self { wake_after: station.wake_after, cumulative: station.idle_clock == IdleClock::Cumulative }
    }
}

impl SleepRule for DescribedSleep {
    #[inline(always)]
    fn wakes(&self, arrivals: usize) -> bool {
        arrivals >= self.wake_after
    }

    #[inline(always)]
    fn idle_allowance(&mut self, left: Option<f64>, timers: &mut Draws<'_>) -> f64 {
        match left {
            Some(left) if self.cumulative => left,
            _ => timers.draw(),
        }
    }
}
