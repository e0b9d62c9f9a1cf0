//! From tallies to estimates: the pooled value, the jackknife's error, and what the spread cannot show.

mod function;
mod metric;

use wattq_model::Metric;
use wattq_sim::Pooled;

pub use self::function::Function;
use self::metric::Reading;
use crate::design::Design;
use crate::estimate::Estimate;
use crate::sample::Sample;

/// Estimates the metrics of a sample, and functions of them. A `station` of `None` means the whole system.
pub struct Estimator<'a> {
    plain: Reading<'a>,
}

impl<'a> Estimator<'a> {
    /// The sample must be of the design's system and measure.
    pub fn new(design: Design<'a>, sample: &'a Sample) -> Self {
        Self { plain: Reading::new(design, &sample.parts) }
    }

    /// The tallies as they were measured.
    pub fn pooled(&self) -> &Pooled<'a> {
        &self.plain.pooled
    }

    /// One metric.
    pub fn metric(&self, station: Option<usize>, metric: Metric) -> Estimate {
        self.plain.metric(station, metric)
    }

    /// A function of metrics. It inherits their biases and doubts.
    pub fn function(&self, function: &Function<'_>) -> Estimate {
        self.plain.function(function)
    }

    /// A function's value with each part left out in turn.
    pub fn without_each(&self, function: &Function<'_>) -> Vec<f64> {
        self.plain.without_each(function)
    }
}
