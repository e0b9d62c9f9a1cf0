//! The metrics that follow from the distribution of the number of jobs, where no job waits for a server to wake.

use wattq_model::{Metric, State};

use crate::occupancy::{Lump, Occupancy, geometric_sum};
use crate::predictions::MetricPredictions;
use crate::queue::Queue;

/// Weights in proportion to the probabilities of 0, 1, … jobs.
pub(crate) struct Census {
    pub weights: Vec<f64>,
    /// Each weight after the last is this times the one before. Then all servers are busy.
    pub ratio: f64,
    /// 1 minus that.
    pub decay: f64,
}

impl Census {
    pub fn finite(weights: Vec<f64>) -> Self {
        Self { weights, ratio: 0.0, decay: 1.0 }
    }

    /// From the logarithms of the weights.
    pub fn from_logs(logs: &[f64]) -> Self {
        let greatest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        Self::finite(logs.iter().map(|log| libm::exp(log - greatest)).collect())
    }

    /// The probability of `jobs` or more, for a number that is listed or just beyond a finite list.
    pub fn at_least(&self, jobs: usize) -> f64 {
        let beyond = self.weights[self.weights.len() - 1] * self.ratio / self.decay;
        let from = |first: usize| self.weights.iter().skip(first).sum::<f64>() + beyond;
        from(jobs) / from(0)
    }

    /// The probability of fewer than `jobs`, in a finite list.
    pub fn below(&self, jobs: usize) -> f64 {
        self.weights.iter().take(jobs).sum::<f64>() / self.weights.iter().sum::<f64>()
    }

    /// `served` is the throughput.
    pub fn publish(&self, queue: &Queue, served: f64, source: &str, out: &mut MetricPredictions) {
        let (station, mut occupancy) = (&queue.station, Occupancy::default());
        let in_use = |jobs: usize| if station.is_unlimited() { jobs } else { station.servers };
        for (jobs, &weight) in self.weights.iter().enumerate() {
            let (busy, is_last) = (jobs.min(station.servers), jobs + 1 == self.weights.len());
            let idle = in_use(jobs) - busy;
            let draw =
                |state, count: usize| if count > 0 { count as f64 * station.draw(state, jobs) } else { 0.0 };
            occupancy.add(Lump {
                weight: if is_last { weight / self.decay } else { weight },
                servers: [station.servers - busy - idle, 0, busy, idle],
                waiting: geometric_sum(jobs - busy, &[if is_last { self.ratio / self.decay } else { 0.0 }]),
                power: draw(State::Busy, busy) + draw(State::Idle, idle),
            });
        }
        let mut weight = 0.0;
        for jobs in queue.measure.state_probabilities.into_iter().flat_map(|most| 0..=most) {
            weight = self.weights.get(jobs).copied().unwrap_or(weight * self.ratio);
            occupancy.note_state(in_use(jobs), jobs, weight);
        }
        out.set(Metric::Throughput, served, source);
        occupancy.publish_times(queue, served, source, out);
        occupancy.publish_jobs(queue, source, out);
        if !station.can_sleep() && (!station.is_unlimited() || station.always_on + station.spare == 0) {
            occupancy.publish_servers(queue, source, out);
        }
    }
}
