//! The states and transitions of a pool whose times are all exponential.

use wattq_model::Station;

use crate::occupancy::{Lump, pool_power};
use crate::queue::Queue;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PoolState {
    pub jobs: usize,
    /// Servers busy or idle.
    pub on: usize,
    /// Servers in setup.
    pub starting: usize,
}

pub(super) struct Transition {
    pub to: PoolState,
    pub rate: f64,
    pub switch_offs: usize,
}

pub(super) struct Rules<'a> {
    pub station: &'a Station,
    pub lambda: f64,
    pub mu: f64,
    /// The rates of a setup and of an idle timer; infinite for a time of 0.
    pub alpha: f64,
    pub theta: f64,
}

impl<'a> Rules<'a> {
    /// `None` unless the setup and the timer are exponential or 0, and void timers need no state of their own.
    pub fn new(queue: &'a Queue, mu: f64) -> Option<Self> {
        let station = &queue.station;
        let rate = |time: &wattq_model::Distribution| {
            time.exponential_rate().or((time.mean() == 0.0).then_some(f64::INFINITY))
        };
        let (alpha, theta) = (rate(&station.setup)?, rate(&station.idle_timer)?);
        // Otherwise every server with a void timer gets a job, and then a new timer, before one more comes on.
        let void_timers_matter = !station.cancel_setup && alpha.is_finite();
        let is_markov = station.always_on == 0 || theta.is_infinite() || !void_timers_matter;
        is_markov.then_some(Self { station, lambda: queue.lambda, mu, alpha, theta })
    }

    /// Whether a setup can go on with no job waiting for it.
    pub fn has_surplus_setups(&self) -> bool {
        !self.station.cancel_setup && self.alpha.is_finite()
    }

    /// From this many jobs on, the transitions no longer depend on their number.
    pub fn regular_from(&self) -> usize {
        self.station.servers.max(if self.station.always_on == 0 { self.station.wake_after } else { 0 })
    }

    /// The setups under way when there are jobs enough for all servers.
    pub fn most_starting(&self, on: usize) -> usize {
        (self.station.servers - on).min(self.station.max_in_setup)
    }

    /// The servers that are off, in setup, busy and idle.
    pub fn servers(&self, state: PoolState) -> [usize; 4] {
        let busy = state.on.min(state.jobs);
        [self.station.servers - state.on - state.starting, state.starting, busy, state.on - busy]
    }

    /// A state, with the mean and variance of the jobs that wait beyond its own.
    pub fn lump(&self, state: PoolState, weight: f64, beyond: (f64, f64), draws: [f64; 4]) -> Lump {
        let (servers, waiting) = (self.servers(state), state.jobs.saturating_sub(state.on) as f64);
        Lump { weight, servers, waiting: (waiting + beyond.0, beyond.1), power: pool_power(draws, servers) }
    }

    /// An arrival, a departure, the end of a setup and the end of a timer, as far as each can happen.
    pub fn transitions(&self, state: PoolState) -> impl Iterator<Item = Transition> {
        let PoolState { jobs, on, starting } = state;
        let [_, _, busy, idle] = self.servers(state);
        let times = |count: usize, rate: f64| count as f64 * rate;
        [
            Some(self.settle(jobs + 1, on, starting, self.lambda)),
            (busy > 0).then(|| self.settle(jobs - 1, on, starting, times(busy, self.mu))),
            (starting > 0).then(|| self.settle(jobs, on + 1, starting - 1, times(starting, self.alpha))),
            (idle > 0 && on > self.station.always_on).then(|| Transition {
                switch_offs: 1,
                ..self.settle(jobs, on - 1, starting, times(idle, self.theta))
            }),
        ]
        .into_iter()
        .flatten()
    }

    /// Does all that takes no time: timers of 0, starting and dropping setups, and setups of 0.
    fn settle(&self, jobs: usize, mut on: usize, starting: usize, rate: f64) -> Transition {
        let station = self.station;
        let switch_offs =
            if self.theta.is_infinite() { on.saturating_sub(jobs.max(station.always_on)) } else { 0 };
        on -= switch_offs;
        let asleep = on + starting == 0 && jobs < station.wake_after;
        let waiting = if asleep { 0 } else { jobs.saturating_sub(on) };
        if self.alpha.is_infinite() {
            on = (on + waiting).min(station.servers);
        }
        let needed = if self.alpha.is_infinite() { 0 } else { waiting.min(self.most_starting(on)) };
        let starting = if station.cancel_setup { needed } else { needed.max(starting) };
        Transition { to: PoolState { jobs, on, starting }, rate, switch_offs }
    }
}
