//! The root of a function that rises through zero once on the positive numbers.

/// Searches outwards from `guess`, then closes in by the Illinois rule. NaN if there is no change of sign.
pub(crate) fn rising_root(function: impl Fn(f64) -> f64, guess: f64) -> f64 {
    let at = |x: f64| (x, function(x));
    let mut low = at(guess);
    let mut high = low;
    while low.1 > 0.0 && low.0 > 1e-290 {
        (high, low) = (low, at(low.0 / 4.0));
    }
    while high.1 < 0.0 && (f64::MIN_POSITIVE..1e290).contains(&high.0) {
        (low, high) = (high, at(high.0 * 4.0));
    }
    if !(low.1 <= 0.0 && high.1 >= 0.0) {
        return f64::NAN;
    }
    let mut moved_low = None;
    for step in 0..300 {
        if low.1 == 0.0 || high.1 == 0.0 || high.0 - low.0 <= 1e-14 * high.0 {
            break;
        }
        let secant = low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1));
        // An occasional halving bounds the work on functions that are nearly steps.
        let usable = step % 4 != 3 && secant > low.0 && secant < high.0;
        let next = at(if usable { secant } else { (low.0 + high.0) / 2.0 });
        let is_low = next.1 < 0.0;
        let (moved, kept) = if is_low { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *moved = next;
        if moved_low.replace(is_low) == Some(is_low) {
            kept.1 /= 2.0;
        }
    }
    if low.1 == 0.0 { low.0 } else { high.0 }
}
