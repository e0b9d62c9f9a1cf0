//! Poisson probabilities, for means of any size.

/// The first count whose probability is not negligible, and the probabilities from there on.
pub(crate) fn poisson_weights(mean: f64) -> (usize, Vec<f64>) {
    const NEGLIGIBLE: f64 = 1e-22;
    let mode = mean as usize;
    let (mut weights, mut weight) = (Vec::new(), 1.0);
    for count in (1..=mode).rev() {
        weight *= count as f64 / mean;
        if weight < NEGLIGIBLE {
            break;
        }
        weights.push(weight);
    }
    let first = mode - weights.len();
    weights.reverse();
    weight = 1.0;
    while weight >= NEGLIGIBLE {
        weights.push(weight);
        weight *= mean / (first + weights.len()) as f64;
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    (first, weights)
}

/// The mean of `values[n]` over a Poisson count n. Values past the end are 0.
pub(crate) fn poisson_average(mean: f64, values: &[f64]) -> f64 {
    if mean - 12.0 * mean.sqrt() > values.len() as f64 || !mean.is_finite() {
        return 0.0;
    }
    let (first, weights) = poisson_weights(mean);
    values.iter().skip(first).zip(weights).map(|(value, weight)| value * weight).sum()
}
