//! Where a transient ends.

use crate::interval::jackknife_error;

const BATCH: usize = 5;
/// Four runs stray this many standard errors from their mean about one time in thirty.
const ERRORS_OF_A_TRANSIENT: f64 = 4.0;

/// The number of leading values to drop, by MSER-5 (White, 1997; White, Cobb and Spratt, 2000).
///
/// It averages the values in fives, and drops the start that leaves the least standard error of the mean. At most
/// half is dropped: a result near that means that the series is too short to tell.
pub fn mser5(values: &[f64]) -> usize {
    let means: Vec<f64> =
        values.chunks_exact(BATCH).map(|batch| batch.iter().sum::<f64>() / BATCH as f64).collect();
    let squared_error = |dropped: usize| {
        let kept = &means[dropped..];
        let mean = kept.iter().sum::<f64>() / kept.len() as f64;
        let spread: f64 = kept.iter().map(|value| (value - mean) * (value - mean)).sum();
        // The second term keeps rounding from choosing among stretches of a constant series.
        (spread + 1e-20 * mean * mean) / (kept.len() * kept.len()) as f64
    };
    let best = (0..means.len().div_ceil(2)).min_by(|&a, &b| squared_error(a).total_cmp(&squared_error(b)));
    BATCH * best.unwrap_or(0)
}

/// How many of the first `dropped` values of independent runs belong to a transient that the runs share.
///
/// MSER also drops a slow swing of noise. So the stretch is halved until the runs agree that its later half differs
/// from all that follows it.
pub fn shared_transient(runs: &[Vec<f64>], mut dropped: usize) -> usize {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    while dropped > BATCH {
        let offsets: Vec<f64> =
            runs.iter().map(|run| mean(&run[dropped / 2..dropped]) - mean(&run[dropped..])).collect();
        // Each offset moves a mean that leaves it out by its own size over the number of the others.
        let error = jackknife_error(&offsets) / (offsets.len() as f64 - 1.0);
        if mean(&offsets).abs() > ERRORS_OF_A_TRANSIENT * error {
            break;
        }
        dropped /= 2;
    }
    dropped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wobble(index: usize) -> f64 {
        (index * 7 % 11) as f64 / 11.0
    }

    #[test]
    fn drops_a_ramp_and_no_more() {
        let values: Vec<f64> = (0..500).map(|index| (index.min(100) as f64) + wobble(index)).collect();
        assert_eq!(mser5(&values), 100);
    }

    #[test]
    fn a_swing_that_the_runs_do_not_share_is_no_transient() {
        let run = |swing: f64| {
            (0..500)
                .map(|index: usize| index.min(50) as f64 + if index < 200 { swing } else { 0.0 })
                .collect()
        };
        assert_eq!(shared_transient(&[9.0, -3.0, 1.0, -1.0].map(run), 200), 50);
        assert_eq!(shared_transient(&[9.0, 8.0, 7.0, 9.0].map(run), 200), 200);
    }

    #[test]
    fn drops_nothing_from_a_constant_and_half_of_an_endless_rise() {
        assert_eq!(mser5(&[0.1; 500]), 0);
        assert_eq!(mser5(&[]), 0);
        assert_eq!(mser5(&(0..500).map(f64::from).collect::<Vec<_>>()), 245);
    }
}
