//! How a sample came about, and the standard that its estimates are held to.

use wattq_model::{Measure, System};

use crate::time_scales::TimeScales;

/// What an [`Estimator`](crate::Estimator) must know beyond the tallies.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub(crate) system: &'a System,
    pub(crate) measure: &'a Measure,
    pub(crate) scales: &'a TimeScales,
    pub(crate) starts: f64,
    pub(crate) warmup: f64,
    pub(crate) confidence: f64,
    pub(crate) tolerance: f64,
}

impl<'a> Design<'a> {
    /// One start with no warm-up, for 95% intervals and a tolerance of 2%.
    pub fn new(system: &'a System, measure: &'a Measure, scales: &'a TimeScales) -> Self {
        Self { system, measure, scales, starts: 1.0, warmup: 0.0, confidence: 0.95, tolerance: 0.02 }
    }

    /// The system started empty this many times in all, and each time `warmup` jobs were left out.
    pub fn with_starts(self, starts: usize, warmup: u64) -> Self {
        Self { starts: starts as f64, warmup: warmup as f64, ..self }
    }

    /// Sets the level of the intervals, and the relative half-width that is narrow enough to agree with a formula.
    pub fn with_standard(self, confidence: f64, tolerance: f64) -> Self {
        Self { confidence, tolerance, ..self }
    }
}
