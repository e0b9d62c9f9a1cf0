//! The search on exact predictions.

use rayon::prelude::*;
use wattq_scenario::{Case, Goal};

use super::candidate::{Task, needed_metrics, relative_excess};
use super::descent::{Effort, descend};
use super::landscape::{Landscape, Score, Scored};
use super::outcome::{Outcome, profiles};
use super::shortfall::worth_widening;
use super::simplex::{Care, tune};
use crate::RunError;
use crate::invocation::{PointContext, first_cause};
use crate::quantity::OverMetrics;
use crate::search::{exact, moved, predict};
use wattq_results::Method;

pub(super) const DIGITS: i32 = 10;
const FEW_CANDIDATES: usize = 5_000;
const STARTS: usize = 4;
const ROUGH: Care = Care { step: 0.05, tolerance: 1e-7, iterations_per_variable: 60, rounds: 4 };
const FINE: Care = Care { step: 0.01, tolerance: 1e-14, iterations_per_variable: 300, rounds: 10 };
const EFFORT: Effort = Effort { line: 24, passes: 5, care: ROUGH };
/// A numerical solution gives up near instability, where no optimum is to be expected.
const HEAVIEST_LOAD_TO_COVER: f64 = 0.99;

pub(super) fn score(context: &PointContext<'_>, case: &Case, goal: &Goal) -> Result<Score, RunError> {
    let needed = needed_metrics(goal);
    let predictions = predict(context, case, &needed);
    let exact = |scope, metric| exact(predictions.as_ref(), scope, metric);
    if needed.into_iter().any(|(scope, metric)| exact(scope, metric).is_none()) {
        return Ok(Score::Uncovered { load: case.system.load() });
    }
    let value_of = |scope, metric| exact(scope, metric).unwrap_or(f64::NAN);
    let excesses = goal.constraints.iter().map(|constraint| relative_excess(constraint, &value_of, 0.0));
    Ok(Score::stable(goal.objective.apply(&value_of), excesses.collect()))
}

/// The optimum, or `None` if predictions do not cover the candidates.
pub(super) fn search(task: &Task<'_>) -> Result<Option<Outcome>, RunError> {
    let landscape = Landscape::new(&task.space, |position| {
        task.score(task.space.values(position), |case, goal| score(task.context, case, goal))
    });
    let is_covered = |landscape: &Landscape<'_>| {
        let ranking = landscape.ranking();
        let is_gap = |place: usize| matches!(ranking[place].score, Score::Uncovered { load } if load < HEAVIEST_LOAD_TO_COVER || place == 0);
        !(0..ranking.len()).any(is_gap)
    };
    let (first, is_all) = task.first_candidates(FEW_CANDIDATES, 100 + 50 * task.space.variables.len());
    landscape.score_all(first)?;
    if !is_all && is_covered(&landscape) {
        let starts = landscape.leaders(STARTS).into_par_iter();
        first_cause(starts.map(|start| descend(&landscape, start, EFFORT)).collect())?;
        // Two valleys may be nearer in depth than the rough search can tell.
        first_cause(
            landscape.leaders(2).into_par_iter().map(|start| tune(&landscape, start, FINE)).collect(),
        )?;
    }
    if !is_covered(&landscape) {
        return Ok(None);
    }
    let best = slide_off_plateaus(&landscape, landscape.leaders(1).remove(0))?;
    let candidates = landscape.tried();
    let profiles = profiles(&landscape, &best, 40)?;
    let worth_widening = worth_widening(&landscape, &best)?;
    let is_hopeless = !best.score.is_feasible();
    Ok(Some(Outcome {
        method: Method::Exact,
        best,
        runner_up: None,
        candidates,
        profiles,
        worth_widening,
        is_hopeless,
    }))
}

/// Moves each variable to an end of its range if that costs nothing, such as a timer so long that it never runs out.
/// A value on the plateau would look like a finding.
fn slide_off_plateaus(landscape: &Landscape<'_>, mut best: Scored) -> Result<Scored, RunError> {
    let (space, [kind, violation, objective]) = (landscape.space, best.score.rank());
    let ties = |other: &Scored| {
        let rank = other.score.rank();
        rank[..2] == [kind, violation] && rank[2] - objective <= 1e-10 * objective.abs()
    };
    // One variable at its end can make another irrelevant.
    for axis in space.axes().chain(space.axes()).filter(|&axis| !space.is_listed(axis)) {
        let ends = [0.0, space.last_position(axis)].map(|end| moved(&best.position, axis, end));
        best = landscape.score_all(ends.to_vec())?.into_iter().find(ties).unwrap_or(best);
    }
    Ok(best)
}
