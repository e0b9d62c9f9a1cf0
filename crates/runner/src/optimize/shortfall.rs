//! A search in which no candidate meets the constraints: seeing that early, and saying what could help.

use wattq_results::Values;
use wattq_scenario::Constraint;

use super::candidate::{Task, relative_excess};
use super::landscape::{Landscape, Score, Scored};
use crate::RunError;
use crate::experiment::{Experiment, Rounds};
use crate::quantity::OverMetrics;
use crate::search::moved;

/// The jobs for a second look at a candidate that misses, and the most for reporting it.
const JOBS_TO_BE_SURE: u64 = 1_000_000;
pub(super) const JOBS_TO_REPORT: u64 = 20_000_000;
/// A miss is clear at so many standard errors, and this share of the limit, which a finer search could not make up.
const CLEAR_SCORE: f64 = 4.0;
const CLEAR_SHARE: f64 = 0.03;
/// How far beyond its end a range is tried, as multiples of its width. The first that is valid counts.
const BEYOND: [f64; 4] = [9.0, 1.0, 0.1, 0.01];
/// A range is worth widening if that closes this share of the miss.
const WORTHWHILE: f64 = 0.5;

/// Whether a fresh run of a stable candidate surely misses a constraint.
pub(super) fn misses_clearly(task: &Task<'_>, candidate: &Scored) -> Result<bool, RunError> {
    let (case, goal) = task.resolve(task.space.values(&candidate.position))?;
    let experiment = Experiment::new(task.context, &case, Rounds::SEARCH);
    let round = experiment.trial(4, 16, JOBS_TO_BE_SURE);
    let sample = experiment.replicate(&round, 0.02)?;
    let estimator = experiment.estimator(&sample, &[round]);
    let value_of = |scope, metric| estimator.metric(scope, metric).best_guess();
    let misses = |constraint: &Constraint| {
        let noise = CLEAR_SCORE * estimator.function(&constraint.function()).standard_error.max(0.0);
        relative_excess(constraint, &value_of, -noise) > CLEAR_SHARE
    };
    Ok(goal.constraints.iter().any(misses))
}

/// The keys whose range is in the way: beyond one of its ends, the constraints are met or much nearer.
pub(super) fn worth_widening(landscape: &Landscape<'_>, nearest: &Scored) -> Result<Vec<String>, RunError> {
    let (space, [kind, miss, _]) = (landscape.space, nearest.score.rank());
    let mut keys = Vec::new();
    for axis in space.axes().filter(|&axis| !nearest.score.is_feasible() && !space.is_listed(axis)) {
        let last = space.last_position(axis);
        let (end, outwards) = if nearest.position[axis] < last / 2.0 { (0.0, -1.0) } else { (last, 1.0) };
        for widths in BEYOND {
            let step = if space.count(axis).is_some() { (widths * last).ceil() } else { widths };
            let beyond = landscape.score(moved(&nearest.position, axis, end + outwards * step))?.score;
            if matches!(beyond, Score::Stable { .. }) {
                let helps = kind > 0.0 || beyond.rank()[1] <= (1.0 - WORTHWHILE) * miss;
                keys.extend(helps.then(|| space.variables[axis].key.clone()));
                break;
            }
        }
    }
    Ok(keys)
}

/// Says how near the nearest candidate comes, and what could help. `misses` has each failed constraint's sides.
pub(super) fn advice(
    nearest: &Values,
    score: &Score,
    misses: &[(&Constraint, f64, f64)],
    widen: &[String],
) -> String {
    let values: Vec<String> = nearest.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    let miss = |&(constraint, left, right): &(&Constraint, f64, f64)| {
        let (value, limit) = if constraint.left.needs().is_empty() { (right, left) } else { (left, right) };
        let percent = 100.0 * (value / limit - 1.0).abs();
        let by = if percent.is_finite() {
            format!(", which misses by {}%", short(percent, 2))
        } else {
            String::new()
        };
        format!("gives {} for `{}`{by}", short(value, 4), constraint.text)
    };
    let (finding, remedy) = match score {
        Score::Unstable { load } | Score::Uncovered { load } => {
            (format!("is unstable, at load {}", short(*load, 4)), "lower the load by")
        }
        _ => {
            (misses.iter().map(miss).collect::<Vec<_>>().join(", and "), "relax the limit to that, or change")
        }
    };
    let remedy = match widen {
        [] => format!("no range helps when it is widened, so {remedy} a key that is not searched"),
        keys => format!("widen the range of `{}`, beyond which it comes much nearer", keys.join("` or `")),
    };
    format!("no candidate is feasible: the nearest, {}, {finding}; {remedy}", values.join(", "))
}

fn short(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
