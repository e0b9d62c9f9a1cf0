//! Ranks the families by how well they fit some values.

use libm::{log, log1p, log10, pow};
use serde::Serialize;
use serde_json::{Value, json};

use super::families::{self, Estimate};
use super::sample::{Sample, mean_and_scv};
use crate::words::rounded;

/// A distance below this changes no answer much, however sure the sample is of it.
const HARMLESS_DISTANCE: f64 = 0.02;
/// The 5% point of the Kolmogorov-Smirnov distance, times the root of the sample's size.
const KOLMOGOROV: f64 = 1.36;
/// Larger samples are ranked as if of this size, since any real log then prefers more parameters for no gain.
const MOST_WEIGHT: f64 = 1e5;
/// Up to this many different values make a `discrete` law.
const FEW_VALUES: usize = 8;

/// The best law of one family.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FamilyFit {
    /// `dist` and its keys, as a scenario writes them.
    pub law: Value,
    /// The law's mean.
    pub mean: f64,
    /// The greatest gap between its distribution function and the values' (Kolmogorov-Smirnov).
    pub distance: f64,
    /// How far its Bayesian information criterion lies above the best. Below 2 is a tie, and above 10 is decisive.
    pub bic_above_best: f64,
}

/// The families, the likeliest first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ranking {
    /// At least one.
    pub families: Vec<FamilyFit>,
    /// The place of the first that fits, or else of the first with the values' mean.
    pub choice: usize,
    /// Whether any has the values' mean, and a distance of at most `allowed_distance`.
    pub fits: bool,
    /// 1.36 over the root of the number of values, and no less than 0.02.
    pub allowed_distance: f64,
}

impl Ranking {
    /// The family to use.
    pub fn chosen(&self) -> &FamilyFit {
        &self.families[self.choice]
    }
}

/// Fits every family to values that are finite and not negative.
pub fn rank(values: &[f64]) -> Ranking {
    let count = values.len().max(1) as f64;
    let allowed_distance = (KOLMOGOROV / count.sqrt()).max(HARMLESS_DISTANCE);
    let mut sorted = if values.is_empty() { vec![0.0] } else { values.to_vec() };
    sorted.sort_unstable_by(f64::total_cmp);
    let (mean, scv) = mean_and_scv(&sorted);
    // Narrow data need more digits, or `min` and `max` would be one number.
    let digits = 4 + (-log10(scv) / 2.0).clamp(0.0, 8.0) as usize;
    let exact = |law| {
        let family =
            FamilyFit { law: shortened(law, digits.max(6)), mean, distance: 0.0, bic_above_best: 0.0 };
        Ranking { families: vec![family], choice: 0, fits: true, allowed_distance }
    };
    // Values that come of a subtraction differ in their last digits.
    let atoms = || sorted.chunk_by(|a, b| b - a <= 1e-9 * b);
    if scv < 1e-12 {
        return exact(json!({ "dist": "deterministic", "value": mean }));
    }
    if atoms().count() <= FEW_VALUES.min(values.len() / 10) {
        let (values, probs): (Vec<f64>, Vec<f64>) =
            atoms().map(|atom| (atom[0], atom.len() as f64 / count)).unzip();
        return exact(json!({ "dist": "discrete", "values": values, "probs": probs }));
    }
    let grid = sorted
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .filter(|&step| step > 1e-9 * mean)
        .fold(mean, f64::min);
    let is_counted = grid == 1.0 && sorted[0] == 1.0 && sorted.iter().all(|value| value.fract() == 0.0);
    let geometric = is_counted.then(|| geometric(&sorted, mean));
    let sample = Sample::new(sorted, grid);

    let score = |Estimate { law, distribution, parameters }| {
        let density = |x| log(distribution.density(x).unwrap_or(0.0).max(f64::MIN_POSITIVE));
        let distance = sample.distance(|x| distribution.at_most(x));
        (
            FamilyFit { law, mean: distribution.mean(), distance, bic_above_best: 0.0 },
            sample.mean_of(density),
            parameters,
        )
    };
    let weight = count.min(MOST_WEIGHT);
    let with_criterion = |(fit, likelihood, parameters): (FamilyFit, f64, usize)| FamilyFit {
        law: shortened(fit.law, digits),
        bic_above_best: parameters as f64 * log(weight) - 2.0 * weight * likelihood,
        ..fit
    };
    let scored = families::estimates(&sample).into_iter().map(score).chain(geometric).map(with_criterion);
    let mut families: Vec<FamilyFit> = scored.filter(|fit| fit.bic_above_best.is_finite()).collect();
    families.sort_by(|a, b| a.bic_above_best.total_cmp(&b.bic_above_best));
    let Some(best) = families.first().map(|fit| fit.bic_above_best) else {
        return Ranking { fits: false, ..exact(json!({ "dist": "deterministic", "value": mean })) };
    };
    families.iter_mut().for_each(|fit| fit.bic_above_best -= best);

    // The mean sets the load, so a law must have it, to within 3% or the sample's own noise.
    let has_mean = |fit: &FamilyFit| (fit.mean / mean - 1.0).abs() <= (3.0 * (scv / count).sqrt()).max(0.03);
    let fitting = families.iter().position(|fit| has_mean(fit) && fit.distance <= allowed_distance);
    let choice = fitting.or(families.iter().position(has_mean)).unwrap_or(0);
    Ranking { families, choice, fits: fitting.is_some(), allowed_distance }
}

/// The geometric law for whole numbers, with its mean log-likelihood and its one parameter.
fn geometric(sorted: &[f64], mean: f64) -> (FamilyFit, f64, usize) {
    let (mut below, mut distance) = (0.0, 0.0_f64);
    for atom in sorted.chunk_by(|a, b| a == b) {
        let at_most = |x: f64| 1.0 - pow(1.0 - 1.0 / mean, x);
        distance = distance.max((at_most(atom[0] - 1.0) - below).abs());
        below += atom.len() as f64 / sorted.len() as f64;
        distance = distance.max((at_most(atom[0]) - below).abs());
    }
    let fit =
        FamilyFit { law: json!({ "dist": "geometric", "mean": mean }), mean, distance, bic_above_best: 0.0 };
    (fit, (mean - 1.0) * log1p(-1.0 / mean) - log(mean), 1)
}

/// A value with its numbers rounded, and its `probs` still adding up to 1.
pub(super) fn shortened(value: Value, digits: usize) -> Value {
    let short = |number: f64, digits| rounded(number, digits).parse().unwrap_or(number);
    match value {
        Value::Number(number) => number.as_f64().map(|number| short(number, digits)).into(),
        Value::Array(items) => items.into_iter().map(|item| shortened(item, digits)).collect(),
        Value::Object(table) => {
            let mut table: Value =
                table.into_iter().map(|(key, item)| (key, shortened(item, digits))).collect();
            if let Some(probs) = table.get_mut("probs").and_then(Value::as_array_mut) {
                let numbers: Vec<f64> = probs.iter().filter_map(Value::as_f64).collect();
                let greatest = (0..numbers.len()).max_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
                greatest.into_iter().for_each(|i| {
                    probs[i] = short(numbers[i] + 1.0 - numbers.iter().sum::<f64>(), 12).into()
                });
            }
            table
        }
        other => other,
    }
}
