//! A whole distribution of the response time, and its quantiles.

use wattq_model::{Measure, Metric};

use crate::MetricPredictions;
use crate::numeric::rising_root;

/// A continuous law whose tail falls strictly.
pub(crate) struct ResponseLaw {
    /// P(T > t).
    tail: Box<dyn Fn(f64) -> f64>,
    /// A typical value, from which the search for a quantile starts.
    scale: f64,
    source: &'static str,
}

impl ResponseLaw {
    pub fn new(source: &'static str, scale: f64, tail: impl Fn(f64) -> f64 + 'static) -> Self {
        Self { tail: Box::new(tail), scale, source }
    }

    /// Takes laws with their probabilities.
    pub fn mixture(parts: Vec<(f64, Self)>) -> Self {
        let scale = parts.iter().map(|(share, law)| share * law.scale).sum();
        let tail = move |t| parts.iter().map(|(share, law)| share * (law.tail)(t)).sum();
        Self::new("the stations' response-time distributions, mixed", scale, tail)
    }

    pub fn set_quantiles(&self, measure: &Measure, out: &mut MetricPredictions) {
        for &quantile in &measure.quantiles {
            let beyond = 1.0 - quantile.probability();
            let value = rising_root(|t| beyond - (self.tail)(t), self.scale);
            out.set(Metric::ResponseTimeQuantile(quantile), value, self.source);
        }
    }
}
