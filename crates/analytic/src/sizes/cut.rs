//! The sizes as a job of one size sees them, and sums over the size bins.

use wattq_model::Metric;

use crate::predictions::MetricPredictions;
use crate::queue::Queue;

/// A bin that holds a smaller share of the jobs counts as empty.
const LEAST_SHARE: f64 = 1e-15;

/// The size distribution as a job of size s sees it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cut {
    /// s.
    pub size: f64,
    /// P(X = s).
    pub equal: f64,
    /// P(X ≥ s).
    pub at_least: f64,
    /// E\[X; X ≥ s\].
    pub work_above: f64,
    pub below: Below,
}

/// Integrals over the sizes below s.
#[derive(Clone, Copy, Default)]
pub(crate) struct Below {
    /// E\[X; X < s\].
    pub work: f64,
    /// E\[X²; X < s\].
    pub square: f64,
    /// ∫₀ˢ dt / (1 − r(t)), where r(t) is the load of the jobs smaller than t.
    pub residence: f64,
}

impl Cut {
    /// E\[min(X, s)\].
    pub fn truncated_mean(&self) -> f64 {
        self.below.work + self.size * self.at_least
    }

    /// E\[min(X, s)²\].
    pub fn truncated_square(&self) -> f64 {
        self.below.square + self.size * (self.size * self.at_least)
    }
}

/// Traffic at a server, with time measured in the work that the server does.
#[derive(Clone, Copy)]
pub(crate) struct Traffic {
    /// Jobs per unit time.
    pub rate: f64,
    /// 1 − ρ.
    pub slack: f64,
}

impl Traffic {
    /// 1 − r(s), in a form that does not cancel at loads near 1.
    pub fn slack_without(self, work_above: f64) -> f64 {
        self.slack + self.rate * work_above
    }
}

/// For the sizes between each two neighbouring edges, their probability and E\[delay; those sizes\].
pub(crate) struct Averages(Vec<(f64, f64)>);

impl Averages {
    /// The first and last entries take the sizes outside the bins.
    pub(super) fn empty(queue: &Queue) -> Self {
        Self(vec![(0.0, 0.0); queue.measure.size_bins.len() + 1])
    }

    pub(super) fn add(&mut self, queue: &Queue, size: f64, probability: f64, weighted_delay: f64) {
        let entry = &mut self.0[queue.measure.size_bins.partition_point(|&edge| edge <= size)];
        *entry = (entry.0 + probability, entry.1 + weighted_delay);
    }

    pub fn overall(&self) -> f64 {
        self.0.iter().map(|entry| entry.1).sum::<f64>() / self.0.iter().map(|entry| entry.0).sum::<f64>()
    }

    /// Sets each bin to `offset` + `factor` × its mean delay.
    pub fn set_bins(&self, offset: f64, factor: f64, source: &str, out: &mut MetricPredictions) {
        for (bin, &(probability, sum)) in self.0[..self.0.len() - 1].iter().skip(1).enumerate() {
            if probability < LEAST_SHARE {
                out.refuse(Metric::ResponseTimeBin(bin), "next to no job has a size in this bin");
            } else {
                out.set(Metric::ResponseTimeBin(bin), offset + factor * sum / probability, source);
            }
        }
    }
}
