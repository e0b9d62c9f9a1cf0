//! Finds the maximum of a likelihood in one parameter, or in a few by turns.

/// Where `f` is greatest between `low` and `high`, by golden sections. Each step cuts the range to 0.62.
pub(super) fn maximise(mut low: f64, mut high: f64, steps: usize, mut f: impl FnMut(f64) -> f64) -> f64 {
    let ratio = (5.0_f64.sqrt() - 1.0) / 2.0;
    let mut at = |x: f64| (x, Some(f(x)).filter(|value| !value.is_nan()).unwrap_or(f64::NEG_INFINITY));
    let (mut left, mut right) = (at(high - ratio * (high - low)), at(low + ratio * (high - low)));
    for _ in 0..steps {
        if left.1 >= right.1 {
            high = right.0;
            (left, right) = (at(high - ratio * (high - low)), left);
        } else {
            low = left.0;
            (left, right) = (right, at(low + ratio * (high - low)));
        }
    }
    if left.1 >= right.1 { left.0 } else { right.0 }
}

/// The same for a positive parameter that may be of any order of magnitude.
pub(super) fn maximise_positive(low: f64, high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    libm::exp(maximise(libm::log(low), libm::log(high), 45, |x| f(libm::exp(x))))
}

/// Climbs along each parameter in turn, within `reach` of where it is, until a round gains less than 0.05.
pub(super) fn climb<const N: usize>(
    mut point: [f64; N],
    reach: f64,
    f: impl Fn(&[f64; N]) -> f64,
) -> [f64; N] {
    let (mut best, mut reaches) = (f(&point), [reach; N]);
    for _ in 0..30 {
        let before = best;
        for axis in 0..N {
            let moved = |x: f64| std::array::from_fn(|other| if other == axis { x } else { point[other] });
            let x = maximise(point[axis] - reaches[axis], point[axis] + reaches[axis], 9, |x| f(&moved(x)));
            let (next, value) = (moved(x), f(&moved(x)));
            reaches[axis] = (3.0 * (x - point[axis]).abs()).clamp(reach / 100.0, reach);
            if value > best {
                (point, best) = (next, value);
            }
        }
        if best - before < 0.05 {
            break;
        }
    }
    point
}
