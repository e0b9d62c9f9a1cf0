//! What a search for a counterexample tried.

use serde::{Deserialize, Serialize};

use crate::number::Number;
use crate::optimum::Values;

/// The findings of `refute`, beyond the counterexample itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Refutation {
    /// The keys that were searched, each with its range as the scenario writes it.
    pub over: Values,
    /// How many systems were tried.
    pub candidates: u64,
    /// Of those, how many were skipped as unstable or invalid.
    pub skipped: u64,
    /// Of those, how many were judged by an exact prediction.
    pub predicted: u64,
    /// Of those, how many were simulated.
    pub simulated: u64,
    /// The name of the claim that fails.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claim: Option<String>,
    /// A scenario, as TOML, that shows the failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scenario: Option<String>,
    /// Without a counterexample: the values at which a claim looked worst. The metrics are those at these values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nearest: Option<Values>,
    /// Without a counterexample: the least error, in percent, that the search would have seen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detectable_percent: Option<Number>,
}
