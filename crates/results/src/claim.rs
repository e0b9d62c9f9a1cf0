//! The user's own formulas, and how they fared.

use serde::{Deserialize, Serialize};

use crate::metric::Verdict;
use crate::number::Number;

/// The user's own formula for a metric.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClaimResult {
    /// Its name.
    pub name: String,
    /// The metric that it is about.
    pub metric: String,
    /// The formula's value.
    pub predicted: Number,
    /// What is said of that value.
    #[serde(default, skip_serializing_if = "ClaimKind::is_equality")]
    pub kind: ClaimKind,
    /// For an approximation, the relative error that it is said to stay within.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<Number>,
    /// The verdict that the user expects.
    pub expect: Verdict,
    /// The verdict, if there was a simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// How far the formula is above the estimate (in `predict`, the exact prediction), in percent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_percent: Option<Number>,
    /// How far the formula is above the estimate, in standard errors.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standard_errors: Option<Number>,
    /// With `agrees`: the least error, in percent, that would have been refuted nine times in ten.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detectable_percent: Option<Number>,
}

impl ClaimResult {
    /// An equality that is expected to agree, and has not been judged.
    pub fn new(name: String, metric: String, predicted: Number) -> Self {
        Self {
            name,
            metric,
            predicted,
            kind: ClaimKind::Equals,
            within: None,
            expect: Verdict::Agrees,
            verdict: None,
            error_percent: None,
            standard_errors: None,
            detectable_percent: None,
        }
    }
}

/// What a claim says of its metric and its formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ClaimKind {
    /// They are equal.
    #[default]
    Equals,
    /// The metric is at most the formula.
    AtMost,
    /// The metric is at least the formula.
    AtLeast,
    /// The formula is an approximation, good to [`ClaimResult::within`].
    Within,
}

impl ClaimKind {
    fn is_equality(&self) -> bool {
        *self == Self::Equals
    }
}
