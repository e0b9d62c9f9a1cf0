//! One metric: its estimate, its prediction and the verdict.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::number::Number;

/// Metrics by name, in the order in which they are shown.
pub type Metrics = IndexMap<String, MetricResult>;

/// A metric as simulated and as predicted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct MetricResult {
    /// The simulated value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimate: Option<Number>,
    /// The lower end of its confidence interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub low: Option<Number>,
    /// The upper end of its confidence interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub high: Option<Number>,
    /// The estimate's standard error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<Number>,
    /// Set when the interval cannot be trusted; one of the point's warnings says why, unless it is only for lack of
    /// events in a station, class or window.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unreliable: bool,
    /// Where control variates sharpened the estimate: what the same jobs give without them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub plain: Option<PlainEstimate>,
    /// With `[compare]`: this value minus the baseline's, paired by replication.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub difference: Option<Difference>,
    /// The exact prediction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predicted: Option<Number>,
    /// Where the prediction comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// From `predict`, when there is no prediction: the assumption that fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub no_prediction: Option<String>,
    /// Whether the simulation bears the prediction out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// With `agrees`: the least error, in percent, that would have been refuted nine times in ten.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detectable_percent: Option<Number>,
    /// Values that are not exact, and so not judged.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub approximations: Vec<Approximation>,
}

/// A value that is known not to be exact.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Approximation {
    /// Where it comes from.
    pub source: String,
    /// The value.
    pub value: Number,
    /// How far it is above the exact prediction, or else the estimate, in percent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error_percent: Option<Number>,
}

/// An estimate without control variates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PlainEstimate {
    /// The simulated value.
    pub estimate: Number,
    /// The lower end of its confidence interval.
    pub low: Number,
    /// The upper end of its confidence interval.
    pub high: Number,
}

/// A variant's value minus the baseline's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    /// The simulated difference.
    pub estimate: Number,
    /// The lower end of its confidence interval.
    pub low: Number,
    /// The upper end of its confidence interval.
    pub high: Number,
    /// The baseline's estimate, which turns these into shares.
    #[serde(default)]
    pub baseline: Number,
    /// Set when either side's interval cannot be trusted.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unreliable: bool,
}

/// What a simulation says about a prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Not rejected, and the interval is within the tolerance.
    Agrees,
    /// Rejected, after correcting for every comparison in the invocation.
    Disagrees,
    /// The interval is too wide, or cannot be trusted.
    Inconclusive,
}
