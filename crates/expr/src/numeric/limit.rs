//! The limit of a series whose terms shrink geometrically.
//!
//! A tail that falls as a power gives such terms when it is cut into pieces that double in length.

/// Pieces must shrink at least this fast. The harmonic series' tend to a ratio of 1.
const SLOWEST_RATIO: f64 = 0.999;
/// How well successive extrapolations must agree.
const AGREEMENT: f64 = 3e-11;
/// The most pieces that an extrapolation rests on.
const WINDOW: usize = 12;

/// What remains after `pieces`, if they shrink steadily enough to tell it, relative to `total`.
pub(super) fn remainder(pieces: &[f64], total: f64) -> Option<f64> {
    let last = pieces.last_chunk::<7>()?;
    let shrinks = |pair: &[f64]| (0.0..SLOWEST_RATIO).contains(&(pair[1] / pair[0]));
    if !last.windows(2).all(shrinks) {
        return None;
    }
    // Few pieces amplify rounding least, and many fit more powers: take the first window that settles.
    (2..=WINDOW.min(pieces.len() - 2)).step_by(2).find_map(|window| {
        let [now, before, earlier] = [0, 1, 2].map(|dropped| {
            let (kept, later) = pieces.split_at(pieces.len() - dropped);
            epsilon(&kept[kept.len() - window..]) - later.iter().sum::<f64>()
        });
        let settled = (now - before).abs() + (now - earlier).abs() <= AGREEMENT * (total + now).abs();
        (settled && now * last[6] >= 0.0).then_some(now)
    })
}

/// Wynn's epsilon algorithm: what follows an even number of terms, if they are a sum of half as many
/// geometric series.
fn epsilon(terms: &[f64]) -> f64 {
    let mut column = vec![0.0; terms.len() + 1];
    for (index, term) in terms.iter().enumerate().rev() {
        column[index] = column[index + 1] - term;
    }
    let mut previous = vec![0.0; column.len()];
    while column.len() > 1 {
        let next = column
            .windows(2)
            .zip(&previous[1..])
            .map(|(pair, left)| left + 1.0 / (pair[1] - pair[0]))
            .collect();
        previous = std::mem::replace(&mut column, next);
    }
    column[0]
}
