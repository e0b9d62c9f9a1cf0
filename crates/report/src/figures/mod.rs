//! The figures that a result can fill, each with its caption.

mod distributions;
mod errors;
mod layout;
mod objective;
mod states;
mod sweep;
mod timeline;
mod trade_off;

use wattq_results::{MetricResult, PointResult, ScenarioResult};

use crate::labels::{self, distinct};
use crate::plot::{Chart, Dot, Xy};
use crate::summary::main_metrics;
pub(crate) use errors::histogram;
use layout::Layout;

/// Figures show about this many standard errors as a grey band.
const USUAL_ERROR: f64 = 2.0;

pub(crate) struct Figure {
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) chart: Chart,
}

/// The figures that answer the scenario's question.
pub(crate) fn leading(scenario: &ScenarioResult) -> Vec<Figure> {
    let mut figures = objective::figures(scenario);
    let layouts = Layout::of(scenario);
    for name in main_metrics(scenario) {
        figures.extend(layouts.iter().filter_map(|layout| sweep::metric(layout, name)));
    }
    figures.extend(layouts.iter().flat_map(sweep::claims));
    if let [only] = scenario.points.as_slice() {
        figures.extend(errors::at_point(only));
    }
    figures.extend(distributions::by_size(scenario));
    figures
}

/// The figures that show what the policy does.
pub(crate) fn illustrations(scenario: &ScenarioResult) -> Vec<Figure> {
    let mut figures: Vec<_> = Layout::of(scenario).iter().filter_map(trade_off::figure).collect();
    figures.extend(states::figure(scenario));
    figures.extend(distributions::tail(scenario));
    figures.extend(timeline::figures(scenario));
    figures
}

/// A sweep's remaining metrics. State probabilities and size bins would be too many.
pub(crate) fn further(scenario: &ScenarioResult) -> Vec<Figure> {
    let main = main_metrics(scenario);
    let names = distinct(scenario.points.iter().flat_map(|point| point.metrics.keys()).map(String::as_str));
    let numbered =
        |name: &str| ["prob_jobs_", "prob_on_", "response_time_bin_"].iter().any(|p| name.starts_with(p));
    let layouts = Layout::of(scenario);
    let names = names.into_iter().filter(|name| !main.contains(name) && !numbered(name));
    names.flat_map(|name| layouts.iter().filter_map(move |layout| sweep::metric(layout, name))).collect()
}

/// The estimate, or else the prediction.
fn best_value(metric: &MetricResult) -> Option<f64> {
    metric.estimate.or(metric.predicted).map(|value| value.0).filter(|value| value.is_finite())
}

fn interval(metric: &MetricResult) -> Option<Xy> {
    metric.low.zip(metric.high).map(|(low, high)| (low.0, high.0))
}

/// The estimate with its interval.
fn simulated(x: f64, metric: &MetricResult) -> Option<Dot> {
    let estimate = metric.estimate.filter(|estimate| estimate.0.is_finite())?;
    Some(Dot { y_interval: interval(metric), hollow: metric.unreliable, ..Dot::at(x, estimate.0) })
}

/// How far the prediction is above the estimate, in standard errors.
fn standard_error(metric: &MetricResult) -> Option<f64> {
    let (estimate, error) = (metric.estimate?.0, metric.standard_error?.0);
    // The error of a constant metric is only rounding.
    let varies = error > 1e-10 * estimate.abs();
    Some((metric.predicted?.0 - estimate) / error).filter(|units| varies && units.is_finite())
}

/// At most `most` items, evenly spread from the first to the last.
fn spread<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    (0..most).map(|n| items[n * (items.len() - 1) / (most - 1)].clone()).collect()
}

/// A caption's note that not all are shown.
fn selection(shown: usize, count: usize, what: &str) -> String {
    if shown < count { format!("{shown} of {count} {what} are shown.") } else { String::new() }
}

fn sentences<const N: usize>(parts: [&str; N]) -> String {
    labels::joined(parts.map(str::to_owned), " ")
}

/// A point's name in a legend, which a scenario's only point does without.
fn legend_name(point: &PointResult) -> Option<String> {
    Some(labels::point(point)).filter(|name| !name.is_empty())
}
