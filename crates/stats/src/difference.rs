//! How far one system's value lies from another's, when both ran on the same random numbers.

use crate::estimate::Estimate;
use crate::interval::{Interval, jackknife_error, student_multiplier};

/// One estimate minus another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The difference. It is NaN if either has no value.
    pub value: f64,
    /// Half its confidence interval.
    pub half_width: f64,
}

impl Difference {
    /// `ours` minus `theirs`. Each comes with its values that leave out one part in turn.
    ///
    /// Parts of the same place share their random numbers and are independent of all others, so the jackknife
    /// leaves them out in pairs, and the noise that they share cancels.
    pub fn paired(
        (ours, ours_without): (&Estimate, &[f64]),
        (theirs, theirs_without): (&Estimate, &[f64]),
        confidence: f64,
    ) -> Self {
        let (value, parts) = (ours.value - theirs.value, ours_without.len());
        if parts != theirs_without.len() || parts < 2 {
            // The sum holds however the two depend on each other.
            return Self { value, half_width: ours.half_width + theirs.half_width };
        }
        let without_each: Vec<f64> = ours_without.iter().zip(theirs_without).map(|(a, b)| a - b).collect();
        let mut interval = Interval::new(value, jackknife_error(&without_each), parts);
        // Both err on the same side, by starting empty or by missing a tail.
        interval.allowance = ours.likely_bias.max(theirs.likely_bias);
        let floor = |it: &Estimate| {
            let resolution = if it.half_width > it.reducible_width { it.half_width } else { 0.0 };
            resolution.max(ROUNDING * it.value.abs())
        };
        let half_width = interval.half_width(student_multiplier(confidence, parts));
        let least = floor(ours).max(floor(theirs));
        Self { value, half_width: if half_width < least { least } else { half_width } }
    }
}

/// Two ways of adding the same times differ by about this share.
const ROUNDING: f64 = 1e-10;

#[cfg(test)]
mod tests {
    use super::*;

    fn estimate(value: f64, half_width: f64) -> Estimate {
        Estimate { value, half_width, reducible_width: half_width, ..Estimate::default() }
    }

    #[test]
    fn shared_noise_cancels() {
        // The parts are 10, 20, 30, 60 and 11, 22, 33, 66, so they differ by 1, 2, 3 and 6, of variance 14/3.
        let without = |parts: [f64; 4]| parts.map(|part| (parts.iter().sum::<f64>() - part) / 3.0);
        let (ours, theirs) = (without([11.0, 22.0, 33.0, 66.0]), without([10.0, 20.0, 30.0, 60.0]));
        let difference =
            Difference::paired((&estimate(33.0, 38.0), &ours), (&estimate(30.0, 34.0), &theirs), 0.95);
        assert_eq!(difference.value, 3.0);
        assert!((difference.half_width - 3.18245 * (14.0_f64 / 12.0).sqrt()).abs() < 1e-4);
    }

    #[test]
    fn parts_that_do_not_pair_add_their_widths() {
        let difference =
            Difference::paired((&estimate(3.0, 0.5), &[3.0; 8]), (&estimate(1.0, 0.25), &[]), 0.95);
        assert_eq!((difference.value, difference.half_width), (2.0, 0.75));
    }
}
