//! Sums and products.

use super::failure::Failure;
use super::limit::remainder;
use crate::wide::Wide;

type Terms<'a> = &'a mut dyn FnMut(f64) -> Result<Wide, Failure>;

/// An infinite series is given up after so many terms.
const MOST_TERMS: u64 = 1 << 22;
/// It is never cut off before this many, nor before the second if its terms have cases.
const LEAST_TERMS: [u64; 2] = [64, 2048];
/// Without cases, so many zeros are taken to go on for ever.
const MOST_ZEROS: u64 = 1 << 14;
/// No tail is extrapolated from fewer.
const TERMS_TO_EXTRAPOLATE: u64 = 2048;
const NEGLIGIBLE: f64 = 1e-13;

pub(crate) fn sum(f: Terms<'_>, from: f64, to: f64, has_cases: bool) -> Result<Wide, Failure> {
    let (from, count) = indices(from, to)?;
    match count {
        Some(count) => Ok(block(f, from, 0..count)?.sum),
        None => series(f, from, has_cases, 0.0),
    }
}

pub(crate) fn product(f: Terms<'_>, from: f64, to: f64, has_cases: bool) -> Result<Wide, Failure> {
    let (from, count) = indices(from, to)?;
    // The first factors may have any sign. The rest of an infinite product are summed as logarithms.
    let first = count.unwrap_or(LEAST_TERMS[0]);
    let product =
        (0..first).try_fold(Wide::from(1.0), |product, i| Ok(product * term(f, from + i as f64)?))?;
    if count.is_some() || product.sign() == 0.0 {
        return Ok(product);
    }
    let mut logarithm = |i: f64| Ok(if i < from + first as f64 { 0.0 } else { f(i)?.ln() }.into());
    Ok(product * Wide::exp(series(&mut logarithm, from, has_cases, 1.0)?.narrow()))
}

/// The first index, and how many there are if they end.
fn indices(from: f64, to: f64) -> Result<(f64, Option<u64>), Failure> {
    // An expression such as 0.1 * 30 misses its whole number by a last bit.
    if !from.is_finite() || (from - from.round()).abs() > 1e-9 {
        return Err(Failure::Limits);
    }
    let count = (to + 1e-9).floor() - from.round() + 1.0;
    Ok((from.round(), (to < f64::INFINITY).then_some(count as u64)))
}

fn term(f: Terms<'_>, at: f64) -> Result<Wide, Failure> {
    Some(f(at)?).filter(|term| !term.sign().is_nan()).ok_or(Failure::Undefined { at })
}

struct Block {
    sum: Wide,
    /// The sum of the terms' sizes.
    mass: Wide,
    last: Wide,
}

fn block(f: Terms<'_>, from: f64, offsets: std::ops::Range<u64>) -> Result<Block, Failure> {
    let zero = Wide::from(0.0);
    let mut block = Block { sum: zero, mass: zero, last: zero };
    for offset in offsets {
        let last = term(f, from + offset as f64)?;
        block = Block { sum: block.sum + last, mass: block.mass + last.abs(), last };
    }
    Ok(block)
}

/// Adds blocks that double in length. Errors are relative to the sum, or to `unit` if that is not 0.
fn series(f: Terms<'_>, from: f64, has_cases: bool, unit: f64) -> Result<Wide, Failure> {
    let least = LEAST_TERMS[usize::from(has_cases)].max(if unit > 0.0 { 4 * LEAST_TERMS[0] } else { 0 });
    let mut taken = 2;
    let mut before = block(f, from, 0..taken)?;
    let (mut total, mut sums) = (before.sum, Vec::new());
    while taken < MOST_TERMS {
        let next = block(f, from, taken..2 * taken)?;
        taken *= 2;
        total = total + next.sum;
        sums.push(next.sum);
        if !total.sign().is_finite() {
            return if unit > 0.0 { Ok(total) } else { Err(Failure::Diverges) };
        }
        let scale = if unit > 0.0 { unit.into() } else { total.abs() };
        let is_falling = (next.last.abs() - before.last.abs()).sign() <= 0.0;
        if taken >= least && is_falling && (next.mass / scale).narrow() <= NEGLIGIBLE {
            return Ok(total);
        }
        if next.mass.sign() == 0.0 && taken >= if has_cases { MOST_TERMS } else { MOST_ZEROS } {
            return Ok(total);
        }
        // Terms that alternate can cancel within each block without ever tending to 0.
        let terms_vanish = (next.last / before.last).narrow().abs() < 0.99;
        if taken >= TERMS_TO_EXTRAPOLATE && terms_vanish {
            let pieces: Vec<f64> = sums.iter().map(|&sum| (sum / scale).narrow()).collect();
            if let Some(rest) = remainder(&pieces, if unit > 0.0 { unit } else { (total / scale).narrow() }) {
                return Ok(total + scale * rest.into());
            }
        }
        before = next;
    }
    Err(Failure::Diverges)
}
