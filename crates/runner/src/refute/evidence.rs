//! How far one system is from meeting one claim.

use wattq_scenario::Claim;
use wattq_stats::Estimate;

use crate::quantity::hypothesis;

/// Predictions of tails are good to 1e-5, so a smaller gap than this says nothing.
pub(super) const LEAST_PREDICTED_GAP: f64 = 1e-4;
/// A probability below this is left to rounding.
const TINY: f64 = 1e-12;

/// What is known of a claim's metric in one system.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// The exact value, if there is a prediction.
    pub(super) predicted: Option<f64>,
    /// The jobs behind the simulated value. Runs whose estimate cannot be trusted do not count.
    jobs: f64,
    /// The runs' values and variances, weighted by their jobs and by the square of that.
    values: f64,
    variances: f64,
    /// Whether no length of run would give an estimate to trust.
    pub(super) is_hopeless: bool,
}

impl Evidence {
    pub(super) fn from_prediction(predicted: Option<f64>) -> Self {
        Self { predicted, is_hopeless: predicted.is_some_and(f64::is_infinite), ..Self::default() }
    }

    pub(super) fn add(&mut self, estimate: &Estimate, jobs: f64) {
        self.is_hopeless |= estimate.is_hopeless();
        // A bias is at worst about two of these.
        let noise = estimate.standard_error.max(0.0) + estimate.worst_bias / 2.0;
        if estimate.doubt.is_none() && estimate.value.is_finite() && noise.is_finite() {
            self.jobs += jobs;
            self.values += jobs * estimate.value;
            self.variances += (jobs * noise).powi(2);
        }
    }

    fn value(&self) -> f64 {
        self.predicted.unwrap_or(self.values / self.jobs)
    }

    /// How far the value lies outside what is claimed, relative to its size. It is negative inside a bound.
    pub(super) fn gap(&self, claim: &Claim) -> f64 {
        let (value, range) = (self.value(), hypothesis(claim));
        let beyond = (range.nearest(f64::NEG_INFINITY) - value).max(value - range.nearest(f64::INFINITY));
        if beyond.abs() <= TINY { 0.0 } else { (beyond / self.size(claim)).clamp(-1e3, 1e3) }
    }

    /// The relative standard error of the simulated value.
    pub(super) fn noise(&self, claim: &Claim) -> f64 {
        let noise = self.variances.sqrt() / self.jobs / self.size(claim);
        if noise.is_nan() { f64::INFINITY } else { noise.max(LEAST_PREDICTED_GAP / 10.0) }
    }

    fn size(&self, claim: &Claim) -> f64 {
        Some(self.value().abs()).filter(|&size| size > TINY).unwrap_or(claim.value.abs().clamp(TINY, 1.0))
    }

    /// The gap in standard errors; 0 where nothing is known.
    pub(super) fn score(&self, claim: &Claim) -> f64 {
        Some(self.gap(claim) / self.noise(claim)).filter(|score| !score.is_nan()).unwrap_or(0.0)
    }

    /// The logarithm of the likelihood ratio of a gap of `error` to none.
    pub(super) fn odds(&self, claim: &Claim, error: f64) -> f64 {
        let odds = error * (self.gap(claim) - error / 2.0) / self.noise(claim).powi(2);
        if odds.is_nan() { 0.0 } else { odds }
    }

    /// The jobs after which the gap would be `score` standard errors.
    pub(super) fn jobs_to_show(&self, claim: &Claim, score: f64) -> f64 {
        if self.score(claim) > 0.0 { self.jobs * (score / self.score(claim)).powi(2) } else { f64::INFINITY }
    }
}
