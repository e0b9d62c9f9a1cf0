//! Counting and queueing functions.

use crate::wide::Wide;

/// The most servers in `erlang_b` and `erlang_c`, which take a step for each.
const MOST_SERVERS: f64 = 1e7;

/// Γ(n + 1), which is exact up to 22!.
pub(crate) fn factorial(n: f64) -> Wide {
    match n {
        _ if n < 0.0 && n.fract() == 0.0 => f64::NAN.into(),
        _ if n > 170.0 => Wide::exp(libm::lgamma(n + 1.0)),
        _ => libm::tgamma(n + 1.0).into(),
    }
}

/// n (n − 1) ⋯ (n − k + 1) / k! for a whole k, and otherwise by the gamma function.
pub(crate) fn binomial(n: f64, k: f64) -> Wide {
    let is_count = n >= 0.0 && n.fract() == 0.0;
    if k.fract() == 0.0 && (k < 0.0 || is_count && k > n) {
        return 0.0.into();
    }
    let k = if is_count { k.min(n - k) } else { k };
    // The logarithms of large factorials lose digits, so the product is worth more steps there.
    if k.fract() != 0.0 || k > if is_count && n < 1e4 { 30.0 } else { 1000.0 } {
        return factorial(n) / (factorial(k) * factorial(n - k));
    }
    let step = |product: Wide, i: f64| product * (n - k + i).into() / i.into();
    (1..=k as u32).map(f64::from).fold(1.0.into(), step)
}

/// The share of jobs lost in M/G/k/k, by B(n) = a B(n − 1) / (n + a B(n − 1)) from B(0) = 1.
pub(crate) fn erlang_b(servers: f64, load: f64) -> f64 {
    if !(0.0..=MOST_SERVERS).contains(&servers) || (servers - servers.round()).abs() > 1e-9 || load < 0.0 {
        return f64::NAN;
    }
    (1..=servers.round() as u32).fold(1.0, |lost, n| load * lost / (f64::from(n) + load * lost))
}

/// The share of jobs that wait in M/M/k, which is all of them if the load is too high.
pub(crate) fn erlang_c(servers: f64, load: f64) -> f64 {
    let lost = erlang_b(servers, load);
    if load >= servers && !lost.is_nan() { 1.0 } else { servers * lost / (servers - load * (1.0 - lost)) }
}
