//! Where a transient ends.

const BATCH: usize = 5;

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
    fn drops_nothing_from_a_constant_and_half_of_an_endless_rise() {
        assert_eq!(mser5(&[0.1; 500]), 0);
        assert_eq!(mser5(&[]), 0);
        assert_eq!(mser5(&(0..500).map(f64::from).collect::<Vec<_>>()), 245);
    }
}
