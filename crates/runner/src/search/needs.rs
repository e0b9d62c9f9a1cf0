//! The few metrics that a search needs of each of its many candidates.

use wattq_analytic::Predictions;
use wattq_model::{Metric, Scope};
use wattq_scenario::{Case, Formula};

use crate::invocation::PointContext;

/// Predicts what is `needed`, and nothing that would take long besides.
pub(crate) fn predict(
    context: &PointContext<'_>,
    case: &Case,
    needed: &[(Scope, Metric)],
) -> Option<Predictions> {
    context.predict_only(case, &needed.iter().map(|&(_, metric)| metric).collect::<Vec<_>>())
}

pub(crate) fn exact(predictions: Option<&Predictions>, scope: Scope, metric: Metric) -> Option<f64> {
    Some(predictions?.scope(scope).exact(metric)?.value)
}

/// A formula's value, if all its metrics are predicted exactly.
pub(crate) fn exact_value(predictions: Option<&Predictions>, formula: &Formula) -> Option<f64> {
    let is_covered =
        formula.inputs().iter().all(|&(scope, metric)| exact(predictions, scope, metric).is_some());
    is_covered
        .then(|| formula.evaluate_in(&|scope, metric| exact(predictions, scope, metric).unwrap_or(f64::NAN)))
}

/// Drops the optional metrics that are not `needed`, which are costly both to predict and to record.
pub(crate) fn trim_measure(case: &mut Case, needed: &[(Scope, Metric)]) {
    use Metric::*;
    let any = |test: &dyn Fn(Metric) -> bool| needed.iter().any(|&(_, metric)| test(metric));
    let measure = &mut case.measure;
    measure.quantiles.retain(|&quantile| any(&|it| it == ResponseTimeQuantile(quantile)));
    measure.waiting_quantiles.retain(|&quantile| any(&|it| it == WaitingTimeQuantile(quantile)));
    measure.variances &=
        any(&|it| matches!(it, ResponseTimeVariance | JobsInSystemVariance | PowerVariance | JobsTimesPower));
    measure.state_probabilities.take_if(|_| !any(&|it| matches!(it, ProbJobs(_) | ProbOnJobs { .. })));
    if !any(&|it| matches!(it, ResponseTimeBin(_))) {
        measure.size_bins.clear();
    }
    if !any(&|it| matches!(it, ProbWaitOver(_) | ProbResponseOver(_))) {
        measure.deadlines.clear();
    }
    if !needed.iter().any(|(scope, _)| matches!(scope, Scope::Window(_))) {
        measure.windows = 0;
    }
}
