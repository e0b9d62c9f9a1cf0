//! Each variant's metrics minus the baseline's.

use wattq_model::Scope;
use wattq_results::{Difference, Metrics, Number, PointResult};
use wattq_scenario::Case;

use super::layout::table_mut;
use super::sheet::ends;
use crate::filled::filled;
use crate::findings::{Findings, Table};

/// Adds to a variant's `result` its differences from the baseline, in every scope that the two have in common.
pub(crate) fn add_differences(
    result: &mut PointResult,
    ours: (&Case, &Findings),
    baseline: (&Case, &Findings),
) {
    let confidence = ours.0.run.confidence;
    let their_scopes = baseline.0.measure.scopes(&baseline.0.system);
    for (scope, table) in ours.0.measure.scopes(&ours.0.system).into_iter().zip(&ours.1.tables) {
        let place =
            counterpart(scope, ours.0, baseline.0).and_then(|scope| their_scopes.binary_search(&scope).ok());
        if let Some(place) = place {
            add_table(table_mut(result, scope), table, &baseline.1.tables[place], confidence);
        }
    }
    // These come last, since one may hide a built-in metric of its name.
    add_table(&mut result.metrics, &ours.1.derived, &baseline.1.derived, confidence);
}

/// The baseline's scope that means the same.
fn counterpart(scope: Scope, ours: &Case, theirs: &Case) -> Option<Scope> {
    let (our_system, their_system) = (&ours.system, &theirs.system);
    match scope {
        Scope::Class(class) => their_system
            .classes()
            .iter()
            .position(|it| it.name == our_system.classes()[class].name)
            .map(Scope::Class),
        Scope::Station(station) => {
            let is_same = our_system.station_count() == their_system.station_count()
                && our_system.station(station)?.name == their_system.station(station)?.name;
            is_same.then_some(scope)
        }
        Scope::Window(window) => (ours.measure.window(our_system, window)
            == theirs.measure.window(their_system, window))
        .then_some(scope),
        _ => Some(scope),
    }
}

fn add_table(metrics: &mut Metrics, ours: &Table, theirs: &Table, confidence: f64) {
    for (name, ours) in ours {
        let (Some(metric), Some(theirs)) = (metrics.get_mut(name), theirs.get(name)) else { continue };
        let [our_side, their_side] = [ours, theirs].map(|entry| (&entry.estimate, &entry.without_each[..]));
        let paired = wattq_stats::Difference::paired(our_side, their_side, confidence);
        let [estimate, low, high] = ends(paired.value, paired.half_width);
        metric.difference = (paired.value.is_finite() && !paired.half_width.is_nan()).then(|| {
            let baseline = Number::rounded(theirs.estimate.value).unwrap_or_default();
            filled!(Difference {
                estimate,
                low,
                high,
                baseline,
                unreliable: metric.unreliable || theirs.estimate.doubt.is_some()
            })
        });
    }
}
