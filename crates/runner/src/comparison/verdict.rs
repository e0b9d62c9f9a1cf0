//! Tests a value against an estimate, and gives the verdicts of a whole invocation at once.

use wattq_stats::{Finding, holm_threshold};

use super::Compared;
use wattq_results::{PointResult, Verdict};

/// What a test is about.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Metric { station: Option<usize>, place: usize },
    Claim(usize),
}

/// Fills in every verdict, at the strictest `significance` that any point asks for.
pub(crate) fn judge(scenarios: Vec<Vec<Compared>>) -> Vec<Vec<PointResult>> {
    let points = || scenarios.iter().flatten();
    let p_values: Vec<f64> =
        points().flat_map(|point| &point.tests).filter_map(|(_, test)| test.p_value).collect();
    let threshold = holm_threshold(&p_values, points().map(|point| point.significance).fold(1.0, f64::min));
    let close = |Compared { mut result, tests, .. }: Compared| {
        let mut unexplained = false;
        for (subject, test) in tests {
            let verdict = match test.finding(threshold) {
                Finding::Agrees => Verdict::Agrees,
                Finding::Disagrees => Verdict::Disagrees,
                Finding::Inconclusive => Verdict::Inconclusive,
            };
            unexplained |=
                verdict == Verdict::Inconclusive && test.doubt.is_none() && test.too_wide.is_none();
            *match subject {
                Subject::Metric { station: None, place } => &mut result.metrics[place].verdict,
                Subject::Metric { station: Some(at), place } => {
                    &mut result.stations[at].metrics[place].verdict
                }
                Subject::Claim(place) => &mut result.claims[place].verdict,
            } = Some(verdict);
        }
        if unexplained {
            let text = "a formula lies well outside its interval, yet not far enough to be rejected; raise \
                        `run.jobs` or `run.replications`, or lower `run.precision`";
            result.warnings.push(text.to_owned());
        }
        result
    };
    scenarios.into_iter().map(|points| points.into_iter().map(close).collect()).collect()
}
