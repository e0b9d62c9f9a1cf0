//! What theory says about one quantity.

use wattq_analytic::{Prediction, Predictions};
use wattq_model::{Metric, Scope};

use crate::quantity::{OverMetrics, Quantity};

pub(super) struct Theory {
    /// The value and its source, or why there is none.
    pub(super) exact: Result<(f64, String), String>,
    pub(super) approximations: Vec<(f64, String)>,
}

impl Theory {
    /// There are no `predictions` for a user's own policies.
    pub(super) fn of(predictions: Option<&Predictions>, quantity: Quantity<'_>) -> Self {
        let Some(predictions) = predictions else {
            return Self::exactly(Err("no built-in formula knows a policy of your own".to_owned()));
        };
        match quantity {
            Quantity::BuiltIn(scope, metric) => Self::of_metric(predictions, scope, metric),
            Quantity::Derived(derived) => Self::of_formula(predictions, &derived.formula),
        }
    }

    pub(super) fn value(&self) -> Option<f64> {
        self.exact.as_ref().ok().map(|&(value, _)| value)
    }

    fn exactly(exact: Result<(f64, String), String>) -> Self {
        Self { exact, approximations: Vec::new() }
    }

    fn of_metric(predictions: &Predictions, scope: Scope, metric: Metric) -> Self {
        let predictions = predictions.scope(scope);
        let pair = |prediction: &Prediction| (prediction.value, prediction.source.clone());
        let why_not = || predictions.why_not(metric).unwrap_or_default().to_owned();
        Self {
            exact: predictions.exact(metric).map(pair).ok_or_else(why_not),
            approximations: predictions.approximations(metric).iter().map(pair).collect(),
        }
    }

    fn of_formula(predictions: &Predictions, formula: &impl OverMetrics) -> Self {
        let exact = |scope, metric| predictions.scope(scope).exact(metric).map(|exact| exact.value);
        if let Some((_, metric)) =
            formula.needs().into_iter().find(|&(scope, metric)| exact(scope, metric).is_none())
        {
            return Self::exactly(Err(format!("{metric} has no prediction")));
        }
        Self::exactly(match formula.apply(&|scope, metric| exact(scope, metric).unwrap_or(f64::NAN)) {
            value if value.is_nan() => Err("the expression is undefined at the predicted values".to_owned()),
            value => Ok((value, "derived from the predictions".to_owned())),
        })
    }
}
