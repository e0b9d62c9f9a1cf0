//! A scenario's expressions over metrics, as functions that can be estimated.

use wattq_model::Metric;
use wattq_scenario::{Constraint, Formula};
use wattq_stats::Function;

pub(crate) trait OverMetrics {
    /// The distinct metrics that it uses.
    fn inputs(&self) -> Vec<Metric>;

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64;

    fn function(&self) -> Function<'_> {
        let inputs = self.inputs();
        let wanted = inputs.iter().map(|&metric| (None, metric)).collect();
        Function::new(wanted, move |values| {
            self.apply(&|metric| inputs.iter().position(|&it| it == metric).map_or(f64::NAN, |at| values[at]))
        })
    }
}

impl OverMetrics for Formula {
    fn inputs(&self) -> Vec<Metric> {
        self.metrics().to_vec()
    }

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        self.evaluate(value_of)
    }
}

/// Its excess over its limit, which is at most 0 if it holds.
impl OverMetrics for Constraint {
    fn inputs(&self) -> Vec<Metric> {
        let others = self.right.metrics().iter().filter(|metric| !self.left.metrics().contains(metric));
        self.left.metrics().iter().chain(others).copied().collect()
    }

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        let (left, right) = (self.left.evaluate(value_of), self.right.evaluate(value_of));
        if self.at_most { left - right } else { right - left }
    }
}
