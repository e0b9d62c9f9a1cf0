//! What one or more replications measured.

use serde::{Deserialize, Serialize};
use wattq_model::Metric;

use super::responses::Responses;
use super::{Pooled, Sums};

/// The totals of one or more replications. Its size does not grow with their length.
///
/// Its serialised form holds for one [`REVISION`](crate::REVISION).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// One for each station; the last is for the whole.
    pub(super) sums: Vec<Sums>,
    /// Like `sums`, or for the whole alone, or none.
    pub(super) responses: Vec<Responses>,
    pub(super) jobs_simulated: u64,
    pub(super) jobs_hurried: u64,
}

impl Tally {
    /// A metric of the whole system. It is NaN if it was not measured, or there is no data for it.
    pub fn value(&self, metric: Metric) -> f64 {
        Pooled::new(std::slice::from_ref(self)).value(None, metric)
    }

    /// All jobs that arrived: in the warm-up, to be measured, and while those were followed to their end.
    pub fn jobs_simulated(&self) -> u64 {
        self.jobs_simulated
    }

    /// Measured jobs that stayed so long that arrivals were stopped for them, which shortens their stay.
    pub fn jobs_hurried(&self) -> u64 {
        self.jobs_hurried
    }

    /// Adds another tally of the same system and measure.
    pub fn add(&mut self, other: &Self) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sums, more)| sums.add(more));
        self.responses.iter_mut().zip(&other.responses).for_each(|(responses, more)| responses.add(more));
        self.jobs_simulated += other.jobs_simulated;
        self.jobs_hurried += other.jobs_hurried;
    }
}
