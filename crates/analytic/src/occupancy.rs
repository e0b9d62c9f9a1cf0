//! The metrics that follow from the steady-state distribution of a station's jobs and servers.

use libm::{exp, log};
use wattq_model::{Metric, State};

use crate::predictions::MetricPredictions;
use crate::queue::Queue;

/// States that differ at most in how many jobs wait.
pub(crate) struct Lump {
    /// In proportion to their probability.
    pub weight: f64,
    /// The servers that are off, in setup, busy and idle.
    pub servers: [usize; 4],
    /// The mean and variance of the number of jobs beyond the busy servers.
    pub waiting: (f64, f64),
    pub power: f64,
}

/// Sums over states, in a unit that can grow so that none overflows.
#[derive(Default)]
pub(crate) struct Occupancy {
    log_unit: f64,
    total: f64,
    servers: [f64; 4],
    waiting: f64,
    power: f64,
    jobs_times_power: f64,
    /// The weights with no server idle: with all busy, and with some not on.
    all_busy: f64,
    cold: f64,
    jobs_spread: Spread,
    power_spread: Spread,
    /// Servers on, jobs, and the logarithm of the weight.
    states: Vec<(usize, usize, f64)>,
}

/// A running mean with the sum of squares around it, which does not cancel as E\[X²\] − E\[X\]² does.
#[derive(Default)]
struct Spread {
    mean: f64,
    squares: f64,
}

impl Spread {
    fn add(&mut self, value: f64, variance: f64, weight: f64, weight_before: f64) {
        let (gap, total) = (value - self.mean, weight + weight_before);
        self.mean += gap * (weight / total);
        self.squares += weight * (variance + gap * gap * (weight_before / total));
    }
}

impl Occupancy {
    pub fn add(&mut self, lump: Lump) {
        let Lump { weight, servers, waiting: (waiting, variance), power } = lump;
        if weight == 0.0 {
            return;
        }
        let jobs = waiting + servers[State::Busy as usize] as f64;
        self.jobs_spread.add(jobs, variance, weight, self.total);
        self.power_spread.add(power, 0.0, weight, self.total);
        self.total += weight;
        for (sum, count) in self.servers.iter_mut().zip(servers) {
            *sum += weight * count as f64;
        }
        match servers {
            [0, 0, _, 0] => self.all_busy += weight,
            [_, _, _, 0] => self.cold += weight,
            _ => {}
        }
        self.waiting += weight * waiting;
        self.power += weight * power;
        self.jobs_times_power += weight * jobs * power;
    }

    /// Records the weight of a single state, for its probability. It must be part of some lump as well.
    pub fn note_state(&mut self, on: usize, jobs: usize, weight: f64) {
        self.states.push((on, jobs, log(weight) + self.log_unit));
    }

    /// Weights from now on count `factor` times as much.
    pub fn enlarge_unit(&mut self, factor: f64) {
        self.log_unit += log(factor);
        let Self {
            total,
            waiting,
            power,
            jobs_times_power,
            jobs_spread,
            power_spread,
            servers,
            all_busy,
            cold,
            ..
        } = self;
        let sums =
            [total, waiting, power, jobs_times_power, &mut jobs_spread.squares, &mut power_spread.squares];
        sums.into_iter().chain(servers).chain([all_busy, cold]).for_each(|sum| *sum /= factor);
    }

    /// The time average of something whose weighted sum this is. None is infinite, except by overflow.
    pub fn average(&self, sum: f64) -> f64 {
        if sum.is_finite() && self.total.is_finite() { sum / self.total } else { f64::NAN }
    }

    /// Sets all that follows, for single Poisson arrivals that are all served.
    pub fn publish(&self, queue: &Queue, source: &str, out: &mut MetricPredictions) {
        self.publish_times(queue, queue.job_rate(), source, out);
        self.publish_jobs(queue, source, out);
        self.publish_servers(queue, source, out);
        out.set(Metric::ProbColdStart, self.average(self.cold), source);
        if !queue.sleep_delays_jobs() {
            out.set(Metric::ProbWaiting, self.average(self.all_busy), source);
        } else if queue.station.setup.at_most(0.0) == 0.0 {
            out.set(Metric::ProbWaiting, self.average(self.all_busy + self.cold), source);
        }
    }

    /// Little's law, if no job gives up.
    pub fn publish_times(&self, queue: &Queue, served: f64, source: &str, out: &mut MetricPredictions) {
        out.set(Metric::ResponseTime, self.jobs() / served, source);
        if queue.station.scheduler.runs_to_end() {
            out.set(Metric::WaitingTime, self.average(self.waiting) / served, source);
        }
    }

    pub fn jobs(&self) -> f64 {
        self.average(self.waiting + self.servers[State::Busy as usize])
    }

    pub fn publish_servers(&self, queue: &Queue, source: &str, out: &mut MetricPredictions) {
        let servers = queue.station.servers;
        for (state, sum) in State::ALL.into_iter().zip(self.servers) {
            out.set(Metric::Fraction(state), self.average(sum) / servers as f64, source);
        }
        if queue.station.power.is_some() {
            out.set(Metric::Power, self.average(self.power), source);
        }
        if queue.station.power.is_some() && queue.measure.variances {
            out.set(Metric::PowerVariance, self.average(self.power_spread.squares), source);
            out.set(Metric::JobsTimesPower, self.average(self.jobs_times_power), source);
        }
        let by_servers = queue.measure.by_servers_on && !queue.station.is_unlimited();
        let Some(most) = queue.measure.state_probabilities.filter(|_| by_servers) else { return };
        let mut table = vec![vec![0.0; most + 1]; servers + 1];
        self.probabilities(most).for_each(|(on, jobs, probability)| table[on][jobs] += probability);
        for (on, row) in table.iter().enumerate() {
            for (jobs, &probability) in row.iter().enumerate() {
                out.set(Metric::ProbOnJobs { on, jobs }, probability, source);
            }
        }
    }

    /// Sets the metrics of the number of jobs, which do not tell an idle server from one that is off.
    pub fn publish_jobs(&self, queue: &Queue, source: &str, out: &mut MetricPredictions) {
        out.set(Metric::JobsInSystem, self.jobs(), source);
        if queue.measure.variances {
            out.set(Metric::JobsInSystemVariance, self.average(self.jobs_spread.squares), source);
        }
        let Some(most) = queue.measure.state_probabilities else { return };
        let mut row = vec![0.0; most + 1];
        self.probabilities(most).for_each(|(_, jobs, probability)| row[jobs] += probability);
        for (jobs, &probability) in row.iter().enumerate() {
            out.set(Metric::ProbJobs(jobs), probability, source);
        }
    }

    fn probabilities(&self, most: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let log_total = if self.total.is_finite() { log(self.total) + self.log_unit } else { f64::NAN };
        let wanted = self.states.iter().filter(move |&&(_, jobs, _)| jobs <= most);
        wanted.map(move |&(on, jobs, log_weight)| (on, jobs, exp(log_weight - log_total)))
    }
}

/// The mean and variance of `offset` plus independent geometric counts on 0, 1, … with these means.
pub(crate) fn geometric_sum(offset: usize, means: &[f64]) -> (f64, f64) {
    (offset as f64 + means.iter().sum::<f64>(), means.iter().map(|mean| mean * (1.0 + mean)).sum())
}

/// The power of a pool with these numbers of servers off, in setup, busy and idle.
pub(crate) fn pool_power(draws: [f64; 4], servers: [usize; 4]) -> f64 {
    draws.iter().zip(servers).map(|(watts, count)| watts * count as f64).sum()
}
