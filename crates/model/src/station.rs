//! One queue with its servers.

use serde::Serialize;

use crate::error::{ModelError, count_within, non_negative};
use crate::{Distribution, Power, Speed, State, limits};

/// The order in which a server gives its work to jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Discipline {
    /// First in, first out.
    Fifo,
    /// Processor sharing: all jobs equally.
    Ps,
    /// Least attained service first.
    Las,
    /// Shortest remaining work first.
    Srpt,
}

impl Discipline {
    /// The name in a scenario.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fifo => "fifo",
            Self::Ps => "ps",
            Self::Las => "las",
            Self::Srpt => "srpt",
        }
    }
}

/// How the idle timer runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum IdleClock {
    /// Drawn afresh for each idle period.
    Reset,
    /// Drawn once per switch-on, and run down over all idle periods.
    Cumulative,
}

/// A queue with its servers. The default is one FIFO server of speed 1 that never sleeps.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Station {
    /// Servers on the queue. More than one needs FIFO and a constant speed.
    pub servers: usize,
    /// The order of service.
    pub scheduler: Discipline,
    /// Each server's speed.
    pub speed: Speed,
    /// The time from off to on.
    pub setup: Distribution,
    /// The idle time before switching off.
    pub idle_timer: Distribution,
    /// How the idle timer runs.
    pub idle_clock: IdleClock,
    /// While every server is off, none starts until this many arrivals wait.
    pub wake_after: usize,
    /// The most servers in setup at once. More than `servers` means no limit.
    pub max_in_setup: usize,
    /// Whether a setup that no waiting job needs is dropped, the newest first.
    pub cancel_setup: bool,
    /// A timer that would leave fewer servers on is void.
    pub always_on: usize,
    /// Each server's power, if it is to be reported.
    pub power: Option<Power>,
    /// How many such stations there are.
    pub copies: usize,
    /// Each copy's share under random routing, before normalising.
    pub weight: f64,
}

impl Default for Station {
    fn default() -> Self {
        Self {
            servers: 1,
            scheduler: Discipline::Fifo,
            speed: Speed::Gated(1.0),
            setup: Distribution::ZERO,
            idle_timer: Distribution::NEVER,
            idle_clock: IdleClock::Reset,
            wake_after: 1,
            max_in_setup: usize::MAX,
            cancel_setup: true,
            always_on: 0,
            power: None,
            copies: 1,
            weight: 1.0,
        }
    }
}

impl Station {
    /// Whether any server ever switches off.
    pub fn can_sleep(&self) -> bool {
        self.idle_timer != Distribution::NEVER && self.always_on < self.servers
    }

    /// The work per unit time that the station does with a long queue. It may be infinite.
    pub fn capacity(&self) -> f64 {
        self.servers as f64 * self.speed.limit()
    }

    /// What one server draws in `state` with `jobs` at the station; 0 if no power is given.
    pub fn draw(&self, state: State, jobs: usize) -> f64 {
        let speed = self.speed.with_jobs(if state == State::Busy { jobs.max(1) } else { 0 });
        self.power.as_ref().map_or(0.0, |power| power.draw(state, jobs, speed))
    }

    pub(crate) fn validate(&self) -> Result<(), ModelError> {
        count_within("servers", self.servers, 1, limits::SERVERS)?;
        count_within("copies", self.copies, 1, limits::STATIONS)?;
        count_within("wake_after", self.wake_after, 1, limits::WAKE_AFTER)?;
        count_within("max_in_setup", self.max_in_setup.min(self.servers), 1, self.servers)?;
        non_negative("weight", self.weight)?;
        self.speed.validate().map_err(|error| error.under("speed"))?;
        if let Some(power) = &self.power {
            power.validate(&self.speed).map_err(|error| error.under("power"))?;
        }
        if self.always_on > self.servers {
            let cause = format!("{} servers cannot stay on when there are {}", self.always_on, self.servers);
            return Err(ModelError::new("always_on", cause, "lower it, or raise `servers`"));
        }
        if self.setup == Distribution::NEVER {
            return Err(ModelError::new("setup", "an infinite setup never ends", "use a finite time"));
        }
        if self.servers > 1 { self.validate_pool() } else { Ok(()) }
    }

    fn validate_pool(&self) -> Result<(), ModelError> {
        let remedy = "use `servers = 1`, with `copies` for several such servers";
        if self.scheduler != Discipline::Fifo {
            let cause =
                format!("several `servers` on one queue support only fifo, not {}", self.scheduler.name());
            return Err(ModelError::new("scheduler", cause, remedy));
        }
        let policy = match self.speed {
            Speed::Gated(_) | Speed::Static(_) => return Ok(()),
            Speed::Linear(_) => "linear",
            Speed::PowerLaw { .. } => "power_law",
            Speed::Table(_) => "table",
        };
        let cause = format!("several `servers` on one queue support only a constant speed, not {policy}");
        Err(ModelError::new("speed", cause, remedy))
    }
}
