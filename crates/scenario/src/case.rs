//! What a scenario means at one point.

use serde::Serialize;
use serde_json::Value;
use wattq_model::{Measure, Metric, System};

use crate::Formula;

/// Everything needed to simulate and judge one point. Its system may be unstable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// What to simulate.
    pub system: System,
    /// What `[measure]` asks for, and what the scenario's expressions name besides.
    pub measure: Measure,
    /// How long to simulate, and how to judge.
    pub run: RunSettings,
    /// The user's own metrics, in the order written.
    pub derived: Vec<Derived>,
    /// The user's own formulas.
    pub claims: Vec<Claim>,
    /// Warnings about how the input was read.
    pub notes: Vec<String>,
}

/// The `[run]` table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RunSettings {
    /// Determines every random number.
    pub seed: u64,
    /// Independent runs of a point.
    pub replications: usize,
    /// Measured jobs per replication, if the size is fixed.
    pub jobs: Option<u64>,
    /// Otherwise, the relative half-width to reach for each named metric or derived metric.
    pub precision: Vec<(String, f64)>,
    /// The most jobs to spend on a point for that precision.
    pub max_jobs: u64,
    /// Jobs to discard at the start of a replication; `None` to find the number automatically.
    pub warmup: Option<u64>,
    /// The level of the intervals.
    pub confidence: f64,
    /// The chance that an invocation with only true formulas reports a disagreement.
    pub significance: f64,
    /// The largest relative half-width that can earn `agrees`.
    pub tolerance: f64,
}

impl RunSettings {
    pub(crate) const PRECISION: f64 = 0.01;
}

impl Default for RunSettings {
    fn default() -> Self {
        Self {
            seed: 1,
            replications: 32,
            jobs: None,
            precision: vec![(Metric::ResponseTime.to_string(), Self::PRECISION)],
            max_jobs: 1_000_000_000,
            warmup: None,
            confidence: 0.95,
            significance: 0.01,
            tolerance: 0.02,
        }
    }
}

/// An entry of `[derived]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// Its name in results.
    pub name: String,
    /// Its definition.
    pub formula: Formula,
}

/// A `[[claim]]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its name in results.
    pub name: String,
    /// The name of a metric or derived metric that the case has.
    pub metric: String,
    /// The claimed value: perhaps infinite, never NaN.
    pub value: f64,
    /// Whether the claim is expected to hold.
    pub expect_agrees: bool,
}

/// An entry of `[optimize.over]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// A param's name or a dotted path.
    pub key: String,
    /// The values that it may take.
    pub range: Range,
}

/// The values that a variable may take. Bounds are finite and included, and `from` is below `to`.
#[derive(Clone, Debug, PartialEq)]
pub enum Range {
    /// Any number.
    Continuous {
        /// The least.
        from: f64,
        /// The greatest.
        to: f64,
        /// Whether to search on a logarithmic scale; then `from` is above 0.
        log: bool,
    },
    /// Any whole number.
    Integer {
        /// The least.
        from: i64,
        /// The greatest.
        to: i64,
    },
    /// One of these; there is at least one.
    Listed(Vec<Value>),
}

/// What `[optimize]` asks for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The objective as written.
    pub minimize: String,
    /// The objective.
    pub objective: Formula,
    /// The entries of `subject_to`.
    pub constraints: Vec<Constraint>,
}

/// An inequality that a candidate must meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// The inequality as written.
    pub text: String,
    /// Its left side.
    pub left: Formula,
    /// Its right side.
    pub right: Formula,
    /// Whether it is left ≤ right; otherwise it is left ≥ right.
    pub at_most: bool,
}
