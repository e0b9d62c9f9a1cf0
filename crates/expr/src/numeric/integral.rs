//! Integrals: the range is cut into panels, and the one with the largest error is halved until all is well.

use std::collections::BinaryHeap;

use super::failure::Failure;
use super::limit::remainder;
use super::panel::{Integrand, Panel};

/// The relative error aimed at. The estimates of it are far too high for a smooth function.
const TOLERANCE: f64 = 2e-11;
/// The error that is accepted where rounding in the function allows no better.
const ACCEPTABLE: f64 = 1e-9;
/// Where positive and negative parts cancel, errors count against this share of their size.
const CANCELLATION: f64 = 1e-4;
const MOST_HALVINGS: usize = 20_000;
/// A panel at an end that needs this many halvings has a singularity there.
const SINGULAR_DEPTH: u32 = 10;
/// A tail is followed to this multiple of the finite part at least, and to the second before it is extrapolated.
const REACH: [f64; 2] = [1e3, 1e12];

pub(crate) fn integral(f: Integrand<'_>, from: f64, to: f64, landmarks: &[f64]) -> Result<f64, Failure> {
    if from >= to {
        return if from == to { Ok(0.0) } else { Ok(-integral(f, to, from, landmarks)?) };
    }
    if from == f64::NEG_INFINITY {
        let middle = to.min(0.0);
        return Ok(
            integral(&mut |x| f(-x), -middle, f64::INFINITY, &[])? + integral(f, middle, to, landmarks)?
        );
    }
    if to.is_finite() {
        return finite(f, &cuts(from, to, landmarks), 0.0, true);
    }
    let length = 2.0 * landmarks.last().map_or(0.0, |last| last - from).max(from.abs()).max(1.0);
    let head = finite(f, &cuts(from, from + length, landmarks), 0.0, true)?;
    let edge = |k: i32| from + length * 2f64.powi(k);
    outwards(f, &edge, head, REACH.map(|reach| reach.log2() as i32)).map(|tail| head + tail)
}

/// Cuts at the landmarks, and at distances from the start that grow by a constant factor, so that no scale is missed.
fn cuts(from: f64, to: f64, landmarks: &[f64]) -> Vec<f64> {
    let inside =
        &landmarks[landmarks.partition_point(|&x| x <= from)..landmarks.partition_point(|&x| x < to)];
    let first = inside.first().map_or(1.0, |x| (x - from).min(1.0)).max(from.abs() * 1e-9);
    let ladder = std::iter::successors(Some(first), |step| Some(step * 4.0)).map(|step| from + step);
    let mut cuts: Vec<f64> =
        ladder.take_while(|&x| x < to).chain(inside.iter().copied()).chain([from, to]).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts
}

/// Adds the pieces between `edge(0)`, `edge(1)` and so on, which double or halve in length.
///
/// They may be found negligible after `least[0]` of them, and be extrapolated after `least[1]`.
fn outwards(f: Integrand<'_>, edge: &dyn Fn(i32) -> f64, rest: f64, least: [i32; 2]) -> Result<f64, Failure> {
    let (mut pieces, mut sum) = (Vec::new(), 0.0_f64);
    for k in 0..1000 {
        let (a, b) = (edge(k).min(edge(k + 1)), edge(k).max(edge(k + 1)));
        let negligible = |piece: &f64| piece.abs() <= 1e-13 * (rest + sum).abs();
        let has_faded = pieces
            .last_chunk::<2>()
            .is_some_and(|last: &[f64; 2]| last.iter().all(negligible) && last[1].abs() <= last[0].abs());
        if b > 1e290 || b - a <= 1e-13 * b.abs() {
            return if has_faded { Ok(sum) } else { Err(Failure::Diverges) };
        }
        // While nothing has been met, the mass may still lie ahead.
        if has_faded && k >= if rest + sum == 0.0 { 2 * least[1] } else { least[0] } {
            return Ok(sum);
        }
        let piece = match finite(f, &[a, b], (rest + sum).abs(), false) {
            Err(Failure::Undefined { .. }) if has_faded => return Ok(sum),
            Err(Failure::Undefined { .. } | Failure::Rough { .. }) if k >= least[1].max(10) => break,
            piece => piece?,
        };
        pieces.push(piece);
        sum += piece;
        if let Some(remainder) = (k >= least[1]).then(|| remainder(&pieces, rest + sum)).flatten() {
            return Ok(sum + remainder);
        }
    }
    Err(Failure::Diverges)
}

/// The integral from the first cut to the last, as part of a whole of size `rest` besides.
fn finite(f: Integrand<'_>, cuts: &[f64], rest: f64, may_be_singular: bool) -> Result<f64, Failure> {
    let panels = cuts.windows(2).map(|ends| Panel::new(f, ends[0], ends[1], 0));
    let mut panels = panels.collect::<Result<BinaryHeap<_>, _>>()?;
    // The parts that are done with: singular ends, and the error of panels too narrow to halve.
    let (mut settled, mut stuck, mut near) = (0.0, 0.0, cuts[0]);
    let mut halvings = 0;
    loop {
        let [value, mass, error] = panels.iter().fold([settled, 0.0, 0.0], |[value, mass, error], panel| {
            [value + panel.value, mass + panel.mass, error + panel.error]
        });
        let scale = value.abs().max(CANCELLATION * mass).max(rest).max(1e-290);
        if error <= TOLERANCE * scale || halvings > MOST_HALVINGS {
            let near = panels.peek().filter(|_| error > stuck).map_or(near, |worst| worst.from);
            return if error + stuck <= ACCEPTABLE * scale {
                Ok(value)
            } else {
                Err(Failure::Rough { near })
            };
        }
        // Adding up again only now and then keeps the cost linear.
        for _ in 0..=panels.len() / 16 {
            let Some(worst) = panels.pop() else { break };
            let Panel { from, to, depth, .. } = worst;
            let is_cut = |x: &f64| cuts.binary_search_by(|cut| cut.total_cmp(x)).is_ok();
            if let Some(end) =
                worst.steep_end.filter(|end| may_be_singular && depth == SINGULAR_DEPTH && is_cut(end))
            {
                let width = if end == from { to - from } else { from - to };
                let edge = |k: i32| end + width * 0.5f64.powi(k);
                settled += outwards(
                    f,
                    &edge,
                    (value - worst.value).abs() + rest,
                    [40, if end == 0.0 { 40 } else { 6 }],
                )?;
            } else if to - from <= 1e-14 * to.abs().max(from.abs()) || depth > 200 {
                (settled, stuck, near) = (settled + worst.value, stuck + worst.error, from);
            } else {
                // Powers of x are common, and are smooth enough on a range whose ends are a factor 4 apart.
                let middle = if from == 0.0 { to / 4.0 } else { from.midpoint(to) };
                panels.push(Panel::new(f, from, middle, depth + 1)?);
                panels.push(Panel::new(f, middle, to, depth + 1)?);
            }
            halvings += 1;
        }
    }
}
