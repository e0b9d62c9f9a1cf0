//! Predictions that are kept from one run to the next.

use std::sync::{Mutex, PoisonError};

use wattq_analytic::Predictions;
use wattq_model::{Measure, System};

/// For a few systems that are run on many seeds: a prediction can take longer than a run.
#[derive(Default)]
pub(crate) struct Remembered(Mutex<Vec<(System, Measure, Predictions)>>);

impl Remembered {
    pub(crate) fn predict(&self, system: &System, measure: &Measure) -> Predictions {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., predictions)) = known.iter().find(|it| (&it.0, &it.1) == (system, measure)) {
            return predictions.clone();
        }
        let predictions = wattq_analytic::predict(system, measure);
        known.push((system.clone(), measure.clone(), predictions.clone()));
        predictions
    }
}
