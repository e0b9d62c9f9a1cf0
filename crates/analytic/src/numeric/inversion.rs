//! Laplace transforms inverted by the Fourier-series method (Abate and Whitt 1992), with a smooth filter.
//!
//! A kink makes the plain series ring everywhere. The filter confines that to a neighbourhood of the kink,
//! which shrinks as the terms double. Jumps must be taken out beforehand.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use libm::{exp, expm1, ilogb, scalbn, sincos};
use num_complex::Complex64;

use super::budget::Budget;

pub(crate) type Complex = Complex64;

/// The series repeats after this many times the longest time that it serves.
const PERIOD: f64 = 4.0;
/// The next period adds exp(−DAMPING) of its value, and rounding grows by exp(DAMPING / PERIOD).
const DAMPING: f64 = 22.0;
const FEWEST_TERMS: usize = 128;
const MOST_TERMS: usize = 1 << 17;
/// From this relative error on, the terms double only if that is cheap.
const GOOD_ENOUGH: f64 = 1e-6;
const CHEAP: f64 = 1e7;
/// What rounding leaves of a function that is at most 1.
pub(crate) const ROUNDING: f64 = 2e-12;

/// A continuous function that falls from at most 1, known by its transform.
pub(crate) struct Inverse {
    transform: Box<dyn Fn(Complex) -> Complex>,
    /// The work of one value of the transform.
    work: Box<dyn Fn(Complex) -> f64>,
    budget: Budget,
    /// The values of the transform that serve the times up to each power of 2.
    terms: RefCell<BTreeMap<i32, Vec<Complex>>>,
}

impl Inverse {
    pub fn new(
        transform: impl Fn(Complex) -> Complex + 'static,
        work: impl Fn(Complex) -> f64 + 'static,
        budget: Budget,
    ) -> Self {
        Self { transform: Box::new(transform), work: Box::new(work), budget, terms: RefCell::default() }
    }

    /// The value at t > 0, and its error. The terms double until that is below `tolerance` × (value + `beside`).
    pub fn at(&self, t: f64, tolerance: f64, beside: f64) -> (f64, f64) {
        let (mut sums, mut count) = ([f64::NAN; 3], FEWEST_TERMS);
        let mut most_work = f64::INFINITY;
        while let Some(sum) = self.sum(t, count, most_work).filter(|sum| sum.is_finite()) {
            sums = [sums[1], sums[2], sum];
            let error = (sums[2] - sums[1]).abs();
            if error <= tolerance * (sum + beside) + ROUNDING {
                return (sum, error);
            }
            if error <= GOOD_ENOUGH * (sum + beside) {
                most_work = CHEAP;
            }
            count *= 2;
        }
        // Right at a kink the error halves as the terms double, so it can be taken off.
        let [coarse, fine] = [2.0 * sums[1] - sums[0], 2.0 * sums[2] - sums[1]];
        let (plain_error, error) = ((sums[2] - sums[1]).abs(), (fine - coarse).abs());
        // Merely near a kink, the gap between the two understates the error: this bounds it.
        let error = (error * plain_error).sqrt();
        if error < plain_error / 10.0 { (fine, error) } else { (sums[2], plain_error) }
    }

    fn sum(&self, t: f64, count: usize, most_work: f64) -> Option<f64> {
        let octave = ilogb(t).checked_add(1).filter(|_| count <= MOST_TERMS)?;
        let period = scalbn(PERIOD, octave);
        let mut terms = self.terms.borrow_mut();
        let terms = terms.entry(octave).or_default();
        let point = |k: usize| Complex::new(DAMPING, TAU * k as f64) / period;
        let work = count.saturating_sub(terms.len()) as f64 * (self.work)(point(count)) + 12.0 * count as f64;
        self.budget.spend(Some(work).filter(|&work| work <= most_work)?).ok()?;
        terms.extend((terms.len()..count).map(|k| (self.transform)(point(k))));
        let angle = TAU * t / period;
        let (step, mut turn, mut sum) = (cexp(Complex::new(0.0, angle)), Complex::ONE, -terms[0].re / 2.0);
        for (k, term) in terms[..count].iter().enumerate() {
            if k % 64 == 0 {
                turn = cexp(Complex::new(0.0, angle * k as f64));
            }
            let x = k as f64 / count as f64;
            let fourth = (x * x) * (x * x);
            sum += exp(-36.0 * fourth * fourth) * (term * turn).re;
            turn *= step;
        }
        Some(2.0 * exp(DAMPING * t / period) / period * sum)
    }
}

pub(crate) fn cexp(z: Complex) -> Complex {
    let (sin, cos) = sincos(z.im);
    Complex::new(cos, sin) * exp(z.re)
}

/// 1 − exp(−z), accurate also near 0.
pub(crate) fn one_minus_exp(z: Complex) -> Complex {
    let ((sin, cos), lost) = (sincos(z.im / 2.0), -expm1(-z.re));
    Complex::new(lost, 0.0) + Complex::new(sin, cos) * (2.0 * sin * (1.0 - lost))
}

/// ln(1 + z), accurate also near 0.
pub(crate) fn log_one_plus(z: Complex) -> Complex {
    let is_small = z.norm_sqr() < 0.25;
    let length =
        if is_small { libm::log1p(2.0 * z.re + z.norm_sqr()) } else { libm::log((1.0 + z).norm_sqr()) };
    // The floor keeps a later product with 0 from being NaN.
    Complex::new(length.max(-1e4) / 2.0, libm::atan2(z.im, 1.0 + z.re))
}
