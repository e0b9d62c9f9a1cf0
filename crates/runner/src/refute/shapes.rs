//! The shapes that `"any"` stands for.

use serde_json::{Value, json};

/// A distribution with a given mean, as a scenario writes it.
type Shape = fn(f64) -> Value;

/// The plainest first. Tails are light enough for a simulation to be trusted, and two shapes share the
/// exponential's variance, so that a formula that also depends on higher moments is caught.
const TIMES: [Shape; 10] = [
    |mean| json!({ "dist": "exponential", "mean": number(mean) }),
    number,
    |mean| json!({ "dist": "uniform", "min": 0, "max": number(2.0 * mean) }),
    |mean| json!({ "dist": "erlang", "phases": 2, "mean": number(mean) }),
    |mean| json!({ "dist": "hyperexponential", "mean": number(mean), "scv": 4 }),
    |mean| json!({ "dist": "discrete", "values": [number(mean / 2.0), number(3.0 * mean)], "probs": [0.8, 0.2] }),
    |mean| json!({ "dist": "lognormal", "mean": number(mean), "scv": 1 }),
    |mean| json!({ "dist": "gamma", "mean": number(mean), "scv": 10 }),
    |mean| json!({ "dist": "weibull", "shape": 0.7, "mean": number(mean) }),
    |mean| json!({ "dist": "pareto", "shape": 6, "mean": number(mean) }),
];

/// For whole numbers from 1 up.
const COUNTS: [Shape; 3] = [
    |mean| between(mean.floor(), mean.ceil(), mean),
    |mean| json!({ "dist": "geometric", "mean": number(mean) }),
    |mean| between(1.0, (3.0 * mean).ceil(), mean),
];

fn shapes(key: &str) -> &'static [Shape] {
    if key.ends_with("batch") || key.ends_with("servers") { &COUNTS } else { &TIMES }
}

pub(super) fn count(key: &str) -> usize {
    shapes(key).len()
}

pub(super) fn with_mean(key: &str, shape: usize, mean: f64) -> Value {
    if mean == 0.0 || mean.is_infinite() { number(mean) } else { shapes(key)[shape](mean) }
}

fn between(low: f64, high: f64, mean: f64) -> Value {
    if mean == low {
        return number(mean);
    }
    let share = (mean - low) / (high - low);
    json!({ "dist": "discrete", "values": [number(low), number(high)], "probs": [number(1.0 - share), number(share)] })
}

/// Without the last bits that arithmetic leaves, and a whole number without a fraction.
pub(super) fn number(value: f64) -> Value {
    match format!("{value:.13e}").parse().unwrap_or(value) {
        f64::INFINITY => json!("inf"),
        whole if whole.fract() == 0.0 && whole.abs() < 1e15 => json!(whole as i64),
        value => json!(value),
    }
}
