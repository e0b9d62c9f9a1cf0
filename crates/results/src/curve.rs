//! Theory between the points of a sweep, for drawing.

use std::collections::HashSet;

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::number::Number;
use crate::optimum::Values;

/// Exact predictions and claims on a fine grid of one swept key. They are never judged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Curve {
    /// The key that moves.
    pub key: String,
    /// The variant's name.
    pub variant: Option<String>,
    /// The values of the other swept keys.
    pub values: Values,
    /// The key's values, in rising order.
    pub at: Vec<Number>,
    /// Each metric's exact prediction at those values, where it has one.
    pub metrics: IndexMap<String, Vec<Option<Number>>>,
    /// Each claim's value there, in the order of a point's `claims`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Vec<Option<Number>>>,
}

/// The keys that differ among these points, the best for a figure's horizontal axis first: numbers before names, and
/// then the one with the most values.
pub fn keys_across<'a>(points: &[&'a Values]) -> Vec<&'a str> {
    let keys: IndexSet<&str> = points.iter().flat_map(|values| values.keys()).map(String::as_str).collect();
    let merit = |key: &str| {
        let values = || points.iter().filter_map(|values| values.get(key));
        let count = values().map(Value::to_string).collect::<HashSet<_>>().len();
        (count > 2 && values().all(Value::is_number), count, key.ends_with("load"))
    };
    let mut ranked: Vec<_> = keys.into_iter().map(|key| (merit(key), key)).filter(|it| it.0.1 > 1).collect();
    ranked.sort_by_key(|it| std::cmp::Reverse(it.0));
    ranked.into_iter().map(|it| it.1).collect()
}
