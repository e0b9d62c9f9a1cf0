//! Sums of independent exponential times, accurate also where rates coincide and the usual form is 0/0.

use libm::{exp, expm1};

/// P(X₁ + X₂ + X₃ > t). A term of infinite rate is absent; at least one rate is finite.
pub(crate) fn sum_of_exponentials_tail(mut rates: [f64; 3], t: f64) -> f64 {
    rates.sort_by(f64::total_cmp);
    let [a, b, c] = rates.map(|rate| rate * t);
    let in_second = if b.is_finite() { a * first_difference(a, b) } else { 0.0 };
    let in_third = if c.is_finite() { a * (b * second_difference(a, b, c)) } else { 0.0 };
    exp(-a) + in_second + in_third
}

/// (e⁻ᵃ − e⁻ᵇ) / (b − a), for a ≤ b.
fn first_difference(a: f64, b: f64) -> f64 {
    exp(-a) * if a == b { 1.0 } else { -expm1(a - b) / (b - a) }
}

/// The second divided difference of e⁻ˣ, for a ≤ b ≤ c.
fn second_difference(a: f64, b: f64, c: f64) -> f64 {
    if c - a > 1e-3 {
        return (first_difference(a, b) - first_difference(b, c)) / (c - a);
    }
    let mean = (a + b + c) / 3.0;
    let squares: f64 = [a, b, c].iter().map(|x| (x - mean) * (x - mean)).sum();
    exp(-mean) * (0.5 + squares / 48.0)
}
