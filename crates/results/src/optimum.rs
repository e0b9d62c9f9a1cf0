//! What a search for the best policy found, beyond the optimum itself.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::number::Number;

/// Values of scenario keys, in the order in which the scenario gives them.
pub type Values = IndexMap<String, Value>;

/// How candidates were compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// By exact predictions.
    Exact,
    /// By simulation on common random numbers.
    Simulation,
}

/// The findings of a search.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Search {
    /// The objective, as the scenario writes it.
    pub minimize: String,
    /// Whether the optimum meets the constraints. If not, it is the nearest candidate.
    pub feasible: bool,
    /// How many candidates were tried.
    pub candidates: u64,
    /// The optimum, with the objective and its interval from fresh replications.
    pub confirmed: Option<Candidate>,
    /// The scenario as written.
    pub as_written: Option<Candidate>,
    /// The second-best candidate of a search by simulation.
    pub runner_up: Option<Candidate>,
    /// Whether the runner-up cannot be told from the optimum.
    pub tied: bool,
    /// The keys whose best value is an end of their range.
    pub on_bound: Vec<String>,
    /// The constraints at the optimum.
    pub constraints: Vec<ConstraintResult>,
    /// For each key, the objective as that key alone moves away from the optimum.
    pub profiles: IndexMap<String, Vec<ProfilePoint>>,
}

/// A choice of values, and its objective.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Candidate {
    /// The values of the searched keys, as far as they are known.
    pub values: Values,
    /// Whether it is stable and valid, and meets the constraints.
    pub feasible: bool,
    /// The objective, unless it is unstable or invalid.
    pub objective: Option<Number>,
    /// The lower end of a simulated objective's interval.
    pub low: Option<Number>,
    /// The upper end of a simulated objective's interval.
    pub high: Option<Number>,
}

/// A constraint at the optimum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ConstraintResult {
    /// As the scenario writes it.
    pub constraint: String,
    /// The value of its left side.
    pub left: Option<Number>,
    /// The value of its right side.
    pub right: Option<Number>,
    /// Whether it holds.
    pub holds: bool,
    /// Whether the margin is smaller than the simulation's noise.
    pub within_noise: bool,
}

/// The objective at one value of one key.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ProfilePoint {
    /// The key's value.
    pub value: Value,
    /// The objective there.
    pub objective: Number,
    /// Whether the constraints hold there.
    pub feasible: bool,
}
