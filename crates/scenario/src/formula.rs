//! An expression over metrics.

use wattq_model::Metric;

use crate::expression::{Step, run};

/// An expression over metrics, with the values of params and the definitions of derived metrics filled in.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    steps: Vec<Step>,
    metrics: Vec<Metric>,
}

impl Formula {
    pub(crate) fn new(steps: Vec<Step>, metrics: Vec<Metric>) -> Self {
        Self { steps, metrics }
    }

    /// The metric itself.
    pub fn of(metric: Metric) -> Self {
        Self::new(vec![Step::Input(0)], vec![metric])
    }

    /// The distinct metrics that it uses.
    pub fn metrics(&self) -> &[Metric] {
        &self.metrics
    }

    /// Its value, which may be infinite or NaN.
    pub fn evaluate(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        run(&self.steps, &mut Vec::new(), |index| value_of(self.metrics[index]))
    }

    /// Its steps as part of a larger formula over `metrics`, to which it adds its own.
    pub(crate) fn steps_over(&self, metrics: &mut Vec<Metric>) -> Vec<Step> {
        let mut place = |metric: &Metric| {
            metrics.iter().position(|known| known == metric).unwrap_or_else(|| {
                metrics.push(*metric);
                metrics.len() - 1
            })
        };
        let places: Vec<usize> = self.metrics.iter().map(&mut place).collect();
        let moved = |&step| if let Step::Input(index) = step { Step::Input(places[index]) } else { step };
        self.steps.iter().map(moved).collect()
    }
}
