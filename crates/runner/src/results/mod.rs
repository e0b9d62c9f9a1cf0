//! The result of a command, exactly as its JSON holds it. Every report is drawn from this alone.

mod extras;
mod number;
mod optimum;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use extras::{StateChange, TailPoint, Timeline, TimelineJob, TraceSummary};
pub use number::Number;
pub use optimum::{Candidate, ConstraintResult, Method, ProfilePoint, Search};

/// The version of the JSON layout.
pub const FORMAT: u32 = 1;

/// Metrics by name, in the order in which they are shown.
pub type Metrics = IndexMap<String, MetricResult>;

/// Values of scenario keys, in the order in which the scenario gives them.
pub type Values = IndexMap<String, Value>;

/// All that one invocation found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of the JSON layout.
    pub format: u32,
    /// The version of wattq that wrote it.
    pub version: String,
    /// What was asked for.
    #[serde(default)]
    pub command: Command,
    /// One entry for each scenario.
    pub scenarios: Vec<ScenarioResult>,
}

/// The command that gave a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Command {
    /// Simulate and compare.
    #[default]
    Run,
    /// Predict only.
    Predict,
    /// Search for the best policy.
    Optimize,
}

/// The result of one scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScenarioResult {
    /// The scenario's `name`, or else its file's.
    pub name: String,
    /// The input after `--set`, with defaults filled in. Written as TOML, it gives the same result again.
    #[serde(default)]
    pub scenario: Value,
    /// Every variant at every sweep point.
    pub points: Vec<PointResult>,
}

/// The result of one variant at one sweep point.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PointResult {
    /// The variant's name.
    pub variant: Option<String>,
    /// The swept values.
    pub values: Values,
    /// Whether queues stay finite. An unstable point has no metrics.
    pub stable: bool,
    /// Work offered over capacity, at the bottleneck.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<Number>,
    /// Independent replications; 0 if nothing was simulated.
    pub replications: u64,
    /// All jobs simulated, with warm-up and pilot runs.
    pub jobs_simulated: u64,
    /// Jobs left out at the start of each replication.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warmup: Option<u64>,
    /// What needs attention, each with its remedy.
    pub warnings: Vec<String>,
    /// The metrics of the whole system, then the derived ones.
    pub metrics: Metrics,
    /// The user's own formulas.
    pub claims: Vec<ClaimResult>,
    /// Each station's metrics, if there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stations: Vec<StationResult>,
    /// What a replayed trace is like.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<TraceSummary>,
    /// The response time's tail, for a few points of each scenario.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tail: Vec<TailPoint>,
    /// A short stretch of simulated time, for a few points of each scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeline: Option<Timeline>,
    /// The best values found or, if none is feasible, the nearest. The metrics are those at these values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimum: Option<Values>,
    /// The objective at the optimum: exact, or from fresh replications.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Number>,
    /// How candidates were compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// Among variants, whether this is the best one at its sweep point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best: Option<bool>,
    /// What else the search found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub search: Option<Search>,
}

/// One station of a farm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StationResult {
    /// Its own metrics.
    pub metrics: Metrics,
}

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
    /// Set when the interval cannot be trusted; one of the point's warnings says why.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unreliable: bool,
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
}

impl Counts {
    /// Counts over these points, stations included.
    pub fn over<'a>(points: impl IntoIterator<Item = &'a PointResult>) -> Self {
        let mut counts = Self::default();
        for point in points {
            let metrics =
                point.metrics.values().chain(point.stations.iter().flat_map(|s| s.metrics.values()));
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
        self.failed == 0 && self.infeasible == 0 && !(strict && self.inconclusive > 0)
    }
}

impl Results {
    /// The verdicts of the whole invocation.
    pub fn counts(&self) -> Counts {
        Counts::over(self.scenarios.iter().flat_map(|scenario| &scenario.points))
    }
}
