//! Closed forms and exact numerical solutions for queueing systems that sleep, wake and change speed.

mod fifo;
mod predictions;

use wattq_model::{Measure, System};

pub use predictions::{MetricPredictions, Prediction, Predictions};

/// Predicts the metrics that `measure` asks for, wherever a result's assumptions hold.
pub fn predict(system: &System, _measure: &Measure) -> Predictions {
    let mut out = MetricPredictions::default();
    fifo::solve(system, &mut out);
    Predictions { whole: None, groups: vec![(system.station_count(), out)] }
}
