//! The verdicts of many points, counted.

use crate::metric::Verdict;
use crate::point::PointResult;

/// Verdicts counted over predictions and claims.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Predictions and claims that agree, as expected.
    pub agree: usize,
    /// Claims that disagree, as expected.
    pub refuted: usize,
    /// Predictions that disagree, and claims that get the opposite of what they expect.
    pub failed: usize,
    /// Predictions and claims that could not be decided.
    pub inconclusive: usize,
    /// Searches that found no feasible candidate in any variant.
    pub infeasible: usize,
    /// Points at which `refute` confirmed a counterexample.
    pub counterexamples: usize,
}

impl Counts {
    /// Counts over these points, with their stations, classes and windows.
    ///
    /// A point of `refute` was picked for looking bad, so only its confirmed counterexample counts.
    pub fn over<'a>(points: impl IntoIterator<Item = &'a PointResult>) -> Self {
        let mut counts = Self::default();
        for point in points {
            counts.counterexamples += usize::from(point.counterexample.is_some());
            if point.refutation.is_some() {
                continue;
            }
            let metrics = point.tables().flat_map(|table| table.values());
            let predictions = metrics.map(|metric| (metric.verdict, Verdict::Agrees));
            for pair in predictions.chain(point.claims.iter().map(|claim| (claim.verdict, claim.expect))) {
                match pair {
                    (None, _) => {}
                    (Some(Verdict::Inconclusive), _) => counts.inconclusive += 1,
                    (Some(Verdict::Agrees), Verdict::Agrees) => counts.agree += 1,
                    (Some(Verdict::Disagrees), Verdict::Disagrees) => counts.refuted += 1,
                    _ => counts.failed += 1,
                }
            }
            let infeasible = point.search.as_ref().is_some_and(|search| !search.feasible);
            counts.infeasible += usize::from(infeasible && point.best != Some(false));
        }
        counts
    }

    /// Whether the exit status is 0.
    pub fn passes(&self, strict: bool) -> bool {
        self.failed + self.infeasible + self.counterexamples == 0 && !(strict && self.inconclusive > 0)
    }
}
