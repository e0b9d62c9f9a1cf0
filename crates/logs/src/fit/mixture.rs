//! Fits a mixture of exponential laws by expectation and maximisation (Dempster, Laird and Rubin 1977).

use libm::{exp, log, pow};

use super::sample::Sample;

const MOST_STEPS: usize = 500;
/// A step that gains less than this in the log-likelihood of the whole sample is the last.
const LEAST_GAIN: f64 = 1e-3;

/// The probabilities and rates of the phases, the fastest first.
pub(super) fn hyperexponential(sample: &Sample, phases: usize) -> (Vec<f64>, Vec<f64>) {
    // The phases start evenly spread, in logarithm, between the typical value and the tail.
    let (least, most) = (exp(sample.mean_of(log)) / 2.0, sample.mean * (1.0 + sample.scv));
    let start = |phase: usize| 1.0 / (least * pow(most / least, phase as f64 / (phases - 1) as f64));
    let (mut probs, mut rates) = (vec![1.0 / phases as f64; phases], Vec::from_iter((0..phases).map(start)));
    let (mut parts, mut before) = (vec![0.0; phases], f64::NEG_INFINITY);
    for _ in 0..MOST_STEPS {
        let (mut shares, mut sums, mut likelihood) = (vec![0.0; phases], vec![0.0; phases], 0.0);
        let slowest = rates[phases - 1];
        for group in &sample.groups {
            // Relative to the slowest phase, so that no far value has a density of 0.
            for (part, (prob, rate)) in parts.iter_mut().zip(probs.iter().zip(&rates)) {
                *part = prob * rate * exp((slowest - rate) * group.mean);
            }
            let whole: f64 = parts.iter().sum();
            likelihood += group.share * (log(whole) - slowest * group.mean);
            for (part, (share, sum)) in parts.iter().zip(shares.iter_mut().zip(&mut sums)) {
                *share += group.share * part / whole;
                *sum += group.share * part / whole * group.mean;
            }
        }
        rates = shares.iter().zip(&sums).map(|(share, sum)| share / sum).collect();
        probs = shares;
        if (likelihood - before) * sample.count < LEAST_GAIN || likelihood.is_nan() {
            break;
        }
        before = likelihood;
    }
    (probs, rates)
}
