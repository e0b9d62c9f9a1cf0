//! When servers switch off, and when they start again.

use wattq_model::{IdleClock, Station};

use crate::Draws;

/// What a [`SleepRule`] can see of its station.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Situation {
    /// The time since the replication began.
    pub time: f64,
    /// The jobs at the station.
    pub jobs: usize,
    /// The arrivals that wait while no server is on or in setup; a batch counts once.
    pub arrivals: usize,
    /// The servers that are busy or idle.
    pub servers_on: usize,
}

/// The decisions of one station about sleep. They are asked for only if the station [can sleep](Station::can_sleep).
///
/// ```
/// use wattq_sim::{Draws, SleepRule};
///
/// /// Stays on for a minute, or ten after a job came back within one.
/// struct Learning;
///
/// impl SleepRule for Learning {
///     fn wakes(&self, _arrivals: usize) -> bool {
///         true
///     }
///
///     fn idle_allowance(&mut self, left: Option<f64>, _: &mut Draws<'_>) -> f64 {
///         if left.is_some() { 600.0 } else { 60.0 }
///     }
/// }
///
/// let policies = wattq_sim::Policies::described().sleep(|_station| Learning);
/// ```
pub trait SleepRule {
    /// Whether to start a server, when all are off and this many arrivals wait.
    fn wakes(&self, arrivals: usize) -> bool;

    /// How long a server that has just gone idle stays on.
    ///
    /// `left` is what remained of that server's last idle timer when a job took it, or `None` if it has had none
    /// since it switched on. `timers` draws from the station's `idle_timer`.
    fn idle_allowance(&mut self, left: Option<f64>, timers: &mut Draws<'_>) -> f64;

    /// [`wakes`](Self::wakes), for a rule that looks at more. The simulator calls this one.
    fn wakes_in(&self, situation: &Situation) -> bool {
        self.wakes(situation.arrivals)
    }

    /// [`idle_allowance`](Self::idle_allowance), for a rule that looks at more. The simulator calls this one.
    fn idle_timer(&mut self, situation: &Situation, left: Option<f64>, timers: &mut Draws<'_>) -> f64 {
        let _ = situation;
        self.idle_allowance(left, timers)
    }
}

/// The `idle_timer`, `idle_clock` and `wake_after` of a station.
#[derive(Clone, Copy, Debug)]
pub struct DescribedSleep {
    wake_after: u32,
    cumulative: bool,
}

impl DescribedSleep {
    pub(crate) fn new(station: &Station) -> Self {
        Self {
            wake_after: station.wake_after as u32,
            cumulative: station.idle_clock == IdleClock::Cumulative,
        }
    }

    pub(crate) fn without_threshold(self) -> Self {
        Self { wake_after: 1, ..self }
    }
}

impl SleepRule for DescribedSleep {
    #[inline(always)]
    fn wakes(&self, arrivals: usize) -> bool {
        arrivals >= self.wake_after as usize
    }

    #[inline(always)]
    fn idle_allowance(&mut self, left: Option<f64>, timers: &mut Draws<'_>) -> f64 {
        match left {
            Some(left) if self.cumulative => left,
            _ => timers.draw(),
        }
    }
}
