//! Reads what a scenario says of controls, baselines and claims.
#![allow(dead_code)]

use wattq_model::{Metric, Scope};
use wattq_scenario::Formula;

pub(crate) trait Pending {
    fn released_text(&self) -> Option<String>;
    fn fingerprint(&self) -> String;
    fn scoped_inputs(&self) -> Vec<(Scope, Metric)>;
    fn evaluate_in(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64;
}

impl Pending for Formula {
    fn released_text(&self) -> Option<String> {
        Some(format!("{self:?}"))
    }
    fn fingerprint(&self) -> String {
        format!("{self:?}")
    }
    fn scoped_inputs(&self) -> Vec<(Scope, Metric)> {
        self.metrics().iter().map(|&it| (Scope::Whole, it)).collect()
    }
    fn evaluate_in(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64 {
        self.evaluate(&|it| value_of(Scope::Whole, it))
    }
}

pub(crate) fn controls(_: &wattq_scenario::RunSettings) -> Option<bool> {
    Some(false)
}
pub(crate) fn precision_is_stated(_: &wattq_scenario::RunSettings) -> bool {
    true
}
pub(crate) fn baseline(_: &wattq_scenario::Scenario) -> Option<&str> {
    None
}
pub(crate) fn relation(
    claim: &wattq_scenario::Claim,
) -> (wattq_stats::Hypothesis, wattq_results::ClaimKind, Option<f64>) {
    (wattq_stats::Hypothesis::equals(claim.value), wattq_results::ClaimKind::Equals, None)
}
pub(crate) fn predictions_in(
    all: &wattq_analytic::Predictions,
    scope: Scope,
) -> Option<&wattq_analytic::MetricPredictions> {
    match scope {
        Scope::Whole => Some(all.system()),
        Scope::Station(at) => Some(all.station(at)),
        _ => None,
    }
}
pub(crate) trait PendingSimulation: Sized {
    fn with_controls(self) -> Self {
        self
    }
    fn growing_station(&self, _: u64) -> Result<Option<usize>, wattq_sim::SimError> {
        Ok(None)
    }
}
impl PendingSimulation for wattq_sim::Simulation<'_> {}
