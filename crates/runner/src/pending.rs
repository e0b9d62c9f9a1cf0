//! Bridges to predictions by scope, and to the simulator's controls.
#![allow(dead_code)]

use wattq_model::Scope;

pub(crate) fn predictions_in(
    all: &wattq_analytic::Predictions,
    scope: Scope,
) -> Option<&wattq_analytic::MetricPredictions> {
    Some(all.scope(scope))
}
pub(crate) trait PendingSimulation: Sized {
    fn with_controls(self) -> Self {
        self
    }
}
impl PendingSimulation for wattq_sim::Simulation<'_> {}
