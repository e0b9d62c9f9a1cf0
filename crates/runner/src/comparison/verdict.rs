//! Tests a value against an estimate, and gives the verdicts of a whole invocation at once.

use wattq_stats::{Interval, holm_threshold};

use super::Compared;
use crate::experiment::{Doubt, Estimate};
use wattq_results::{PointResult, Verdict};

/// Predictions are promised to this relative error, and a user's formula may be typed to no more digits.
const ACCURACY_OF_FORMULAS: f64 = 1e-6;

/// What a test is about.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Metric { station: Option<usize>, place: usize },
    Claim(usize),
}

pub(super) struct Test {
    subject: Subject,
    /// `None` if the estimate cannot be trusted to refute anything.
    p_value: Option<f64>,
    pub(super) doubt: Option<Doubt>,
    /// By what factor the interval is too wide for `agrees`, if it is.
    pub(super) too_wide: Option<f64>,
    /// Whether the value is so far out that it cannot earn `agrees`, even if it is not rejected.
    far_out: bool,
}

impl Test {
    pub(super) fn new(subject: Subject, estimate: &Estimate, truth: f64, tolerance: f64) -> Self {
        let Interval { value, allowance, .. } = estimate.interval;
        let widest = estimate.widest_to_agree(tolerance);
        let distance = (truth - value).abs();
        let doubt = match estimate.doubt {
            // Never seen, and said never to happen.
            Some(Doubt::Unseen) if distance <= 1e-9 && (truth == 0.0 || truth == 1.0) => None,
            Some(Doubt::Rare) if estimate.is_share && distance.max(estimate.half_width) <= widest => None,
            None if value.is_nan() => Some(Doubt::NoData),
            doubt => doubt,
        };
        let mut interval = estimate.interval;
        interval.allowance += if truth.is_finite() { ACCURACY_OF_FORMULAS * truth.abs() } else { 0.0 };
        let can_refute = !value.is_nan()
            && (doubt.is_none()
                || (matches!(doubt, Some(Doubt::Rare | Doubt::Unseen)) && allowance.is_finite()));
        Self {
            subject,
            p_value: can_refute.then(|| interval.p_value(truth)),
            doubt,
            too_wide: (estimate.half_width > widest.max(1e-9 * value.abs()))
                .then(|| estimate.half_width / widest),
            far_out: distance > 4.0 * estimate.half_width + interval.allowance.min(widest.max(1e-9)),
        }
    }

    fn verdict(&self, threshold: Option<f64>) -> Verdict {
        match self.p_value {
            Some(p_value) if threshold.is_some_and(|threshold| p_value <= threshold) => Verdict::Disagrees,
            Some(_) if self.doubt.is_none() && self.too_wide.is_none() && !self.far_out => Verdict::Agrees,
            _ => Verdict::Inconclusive,
        }
    }
}

/// Fills in every verdict, at the strictest `significance` that any point asks for.
pub(crate) fn judge(scenarios: Vec<Vec<Compared>>) -> Vec<Vec<PointResult>> {
    let points = || scenarios.iter().flatten();
    let p_values: Vec<f64> =
        points().flat_map(|point| &point.tests).filter_map(|test| test.p_value).collect();
    let threshold = holm_threshold(&p_values, points().map(|point| point.significance).fold(1.0, f64::min));
    let close = |Compared { mut result, tests, .. }: Compared| {
        let mut unexplained = false;
        for test in tests {
            let verdict = test.verdict(threshold);
            unexplained |=
                verdict == Verdict::Inconclusive && test.doubt.is_none() && test.too_wide.is_none();
            *match test.subject {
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
