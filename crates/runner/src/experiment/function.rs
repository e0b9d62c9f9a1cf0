//! Things that are worked out from metrics, and so get intervals of their own.

use wattq_model::Metric;
use wattq_scenario::{Constraint, Formula};

pub(crate) trait Function {
    /// The distinct metrics that it uses.
    fn inputs(&self) -> Vec<Metric>;

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64;
}

impl Function for Formula {
    fn inputs(&self) -> Vec<Metric> {
        self.metrics().to_vec()
    }

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        self.evaluate(value_of)
    }
}

/// Its excess over its limit, which is at most 0 if it holds.
impl Function for Constraint {
    fn inputs(&self) -> Vec<Metric> {
        let others = self.right.metrics().iter().filter(|metric| !self.left.metrics().contains(metric));
        self.left.metrics().iter().chain(others).copied().collect()
    }

    fn apply(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        let (left, right) = (self.left.evaluate(value_of), self.right.evaluate(value_of));
        if self.at_most { left - right } else { right - left }
    }
}
