//! Reads pooled tallies by scope.

use wattq_model::{Metric, Scope};
use wattq_sim::Pooled;

fn station(scope: Scope) -> Option<usize> {
    if let Scope::Station(station) = scope { Some(station) } else { None }
}

#[allow(dead_code)]
pub(crate) trait InScope {
    fn value_in(&self, scope: Scope, metric: Metric) -> f64;
    fn value_in_without(&self, scope: Scope, metric: Metric, part: usize) -> f64;
    fn resolution_in(&self, scope: Scope, metric: Metric) -> f64;
    fn jobs_in(&self, scope: Scope, metric: Metric) -> f64;
}

impl InScope for Pooled<'_> {
    fn value_in(&self, scope: Scope, metric: Metric) -> f64 {
        self.value(station(scope), metric)
    }
    fn value_in_without(&self, scope: Scope, metric: Metric, part: usize) -> f64 {
        self.value_without(station(scope), metric, part)
    }
    fn resolution_in(&self, scope: Scope, metric: Metric) -> f64 {
        self.resolution(station(scope), metric)
    }
    fn jobs_in(&self, scope: Scope, metric: Metric) -> f64 {
        self.jobs(station(scope), metric)
    }
}
