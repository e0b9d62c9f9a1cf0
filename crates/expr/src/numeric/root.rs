//! A root by bisection, which needs nothing of the function but a change of sign.

use super::failure::Failure;
use crate::wide::Wide;

/// How far inside an end that is itself a root another is sought, as shares of the range.
const INSETS: [f64; 3] = [1e-2, 1e-4, 1e-6];
/// A function this much smaller at one end than at the other has a root there, but for rounding.
const ROUNDING: f64 = 1e-13;

pub(crate) fn root(
    f: &mut dyn FnMut(f64) -> Result<Wide, Failure>,
    from: f64,
    to: f64,
) -> Result<f64, Failure> {
    let mut point = |at: f64| {
        let value = f(at)?;
        let value = if value.narrow() == 0.0 { value.sign() * f64::MIN_POSITIVE } else { value.narrow() };
        if value.is_nan() { Err(Failure::Undefined { at }) } else { Ok((at, value)) }
    };
    let (from, to) = (from.min(to), from.max(to));
    if from.is_infinite() {
        return Err(Failure::Limits);
    }
    let mut low = point(from)?;
    let mut high = point(if to.is_finite() { to } else { from + from.abs().max(1.0) })?;
    while to.is_infinite() && !differ(low.1, high.1) && high.0 < 1e300 {
        high = point(from + 2.0 * (high.0 - from))?;
    }
    // σ = A*(μ − μσ) always has the root 1, and the one that is meant lies inside.
    let negligible = ROUNDING * low.1.abs().max(high.1.abs());
    let at_end =
        [low, high].map(|(_, value)| value == 0.0 || value.abs() <= negligible && negligible.is_finite());
    if at_end.contains(&true) {
        let (width, mut inner) = (high.0 - low.0, None);
        for inset in INSETS {
            let left = if at_end[0] { point(low.0 + inset * width)? } else { low };
            let right = if at_end[1] { point(high.0 - inset * width)? } else { high };
            inner = inner.or(differ(left.1, right.1).then_some((left, right)));
        }
        match inner {
            Some(inner) => (low, high) = inner,
            None if low.1 == 0.0 || high.1 == 0.0 => return Ok(if low.1 == 0.0 { low.0 } else { high.0 }),
            None => {}
        }
    }
    if !differ(low.1, high.1) {
        return Err(Failure::NoSignChange { at_from: low.1, at_to: high.1 });
    }
    let at_start = low.1.abs().max(high.1.abs());
    loop {
        let middle = low.0.midpoint(high.0);
        if middle <= low.0 || middle >= high.0 {
            let is_pole = low.1.abs().max(high.1.abs()) > 1e3 * at_start;
            return if is_pole { Err(Failure::Pole { at: high.0 }) } else { Ok(high.0) };
        }
        match point(middle)? {
            (_, 0.0) => return Ok(middle),
            found if differ(low.1, found.1) => high = found,
            found => low = found,
        }
    }
}

fn differ(a: f64, b: f64) -> bool {
    a < 0.0 && b > 0.0 || a > 0.0 && b < 0.0
}
