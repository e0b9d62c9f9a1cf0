//! Improves a candidate until no move helps.

use rayon::prelude::*;

use super::landscape::{Landscape, Scored};
use super::simplex::{Care, tune};
use crate::RunError;
use crate::invocation::first_cause;
use crate::search::Position;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Candidates on a line through the whole range of one variable, which is what escapes a local optimum.
    pub(super) line: usize,
    pub(super) passes: usize,
    pub(super) care: Care,
}

pub(super) fn descend(landscape: &Landscape<'_>, start: Scored, effort: Effort) -> Result<Scored, RunError> {
    let space = landscape.space;
    let mut best = start;
    for _ in 0..effort.passes {
        let before = best.clone();
        for axis in space.axes() {
            let line = landscape.score_all(space.line(&best.position, axis, effort.line))?;
            best = walk(landscape, best.or_better(line), axis, effort.line)?;
        }
        best = tune(landscape, best, effort.care)?;
        best = swap_discrete_values(landscape, best, effort)?;
        if !space.are_apart(&before.position, &best.position) && has_settled(&before, &best, effort.care) {
            break;
        }
    }
    Ok(best)
}

fn has_settled(before: &Scored, after: &Scored, care: Care) -> bool {
    let near = |(a, b): (f64, f64)| a == b || (a - b).abs() <= care.tolerance.sqrt() * a.abs();
    before.score.rank().into_iter().zip(after.score.rank()).all(near)
}

/// Closes in on the best whole number between those that a line skipped.
fn walk(landscape: &Landscape<'_>, mut best: Scored, axis: usize, line: usize) -> Result<Scored, RunError> {
    let mut steps = landscape.space.count(axis).map_or(0.0, |count| (count / (2 * line) as f64).floor());
    // Each halving allows a few moves, which bounds the walk on any landscape.
    while steps >= 1.0 {
        for _ in 0..3 {
            let neighbours = landscape.score_all(landscape.space.neighbours(&best.position, axis, steps))?;
            best = best.or_better(neighbours);
        }
        steps = if steps > 1.0 { (steps / 2.0).ceil() } else { 0.0 };
    }
    Ok(best)
}

/// Moves that pay only if other variables follow, as along a constraint.
fn swap_discrete_values(
    landscape: &Landscape<'_>,
    mut best: Scored,
    effort: Effort,
) -> Result<Scored, RunError> {
    let space = landscape.space;
    let discrete: Vec<usize> = space.axes().filter(|&axis| space.count(axis).is_some()).collect();
    let mut steps = 1.0;
    for _ in 0..10 * effort.passes {
        let along = |position: &[f64], axis: usize| match space.count(axis) {
            Some(count) if space.is_listed(axis) && count <= 12.0 => space.line(position, axis, 12),
            _ => space.neighbours(position, axis, steps),
        };
        let singles: Vec<(usize, Position)> = discrete
            .iter()
            .flat_map(|&axis| along(&best.position, axis).into_iter().map(move |it| (axis, it)))
            .collect();
        let follow = |(axis, position): (usize, Position)| {
            let moved = landscape.score(position)?;
            let others = discrete.iter().filter(|&&other| other != axis);
            let lines = others.flat_map(|&other| {
                let near = [1.0, 2.0, 4.0].map(|steps| space.neighbours(&moved.position, other, steps));
                near.into_iter().flatten()
            });
            let followed = moved.clone().or_better(landscape.score_all(lines.collect())?);
            tune(landscape, followed, effort.care)
        };
        let moves = first_cause(singles.into_par_iter().map(follow).collect())?;
        let same_values =
            |other: &Scored| discrete.iter().all(|&axis| other.position[axis] == best.position[axis]);
        let next = best.clone().or_better(moves);
        let improved = !same_values(&next) && next.score.rank() < best.score.rank();
        best = next;
        steps = match (improved, steps > 1.0) {
            (true, _) => 2.0 * steps,
            (false, true) => 1.0,
            (false, false) => break,
        };
    }
    Ok(best)
}

/// Halves the way from the best candidate to a better one that just misses a constraint, up to so many times.
pub(super) fn close_in_on_limit(landscape: &Landscape<'_>, halvings: usize) -> Result<(), RunError> {
    let (space, ranking) = (landscape.space, landscape.ranking());
    let Some(mut holds) = ranking.first().filter(|best| best.score.is_feasible()).cloned() else {
        return Ok(());
    };
    let is_better = |other: &Scored| {
        let objectives = other.score.objective().zip(holds.score.objective());
        objectives.is_some_and(|(theirs, ours)| theirs < ours)
            && space.between(&holds.position, &other.position).is_some()
    };
    let Some(mut misses) = ranking.into_iter().find(is_better) else { return Ok(()) };
    for _ in 0..halvings {
        let Some(position) = space.between(&holds.position, &misses.position) else { break };
        let middle = landscape.score(position)?;
        if middle.score.is_feasible() { holds = middle } else { misses = middle }
    }
    Ok(())
}
