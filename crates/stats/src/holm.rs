//! The correction for many comparisons.

/// The largest p-value that the step-down method of Holm (1979) rejects, or `None` if it rejects none.
///
/// Whatever their dependence, true hypotheses are all kept with probability at least 1 − `significance`.
pub fn holm_threshold(p_values: &[f64], significance: f64) -> Option<f64> {
    let mut rising = p_values.to_vec();
    rising.sort_by(f64::total_cmp);
    let left = (1..=rising.len()).rev();
    rising
        .into_iter()
        .zip(left)
        .take_while(|&(p, left)| p * left as f64 <= significance)
        .last()
        .map(|(p, _)| p)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_down_until_the_first_that_is_kept() {
        // The bounds are 0.05/4, 0.05/3, 0.05/2 and 0.05. The last is met, but only after a miss.
        assert_eq!(holm_threshold(&[0.04, 0.01, 0.03, 0.015], 0.05), Some(0.015));
        assert_eq!(holm_threshold(&[0.013, 0.02, 0.5, 0.5], 0.05), None);
        assert_eq!(holm_threshold(&[], 0.05), None);
    }
}
