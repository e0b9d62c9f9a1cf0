//! Makes a suspect plain: the scenario's own values, round numbers and the plainest shapes, as long as it still fails.

use wattq_scenario::Range;

use super::evidence::LEAST_PREDICTED_GAP;
use super::hunt::{Hunt, Specimen, cost_of_a_job};
use super::screen::{FIRST_JOBS, SUSPECT_SCORE};
use super::shapes::number;
use crate::RunError;
use crate::search::moved;

/// A plainer system may take this many times the jobs to show its gap,
const DEARER: f64 = 3.0;
/// or else this many, a tenth of a second's work.
const CHEAP_JOBS: f64 = 2e6;
/// The share of `max_jobs` that may be spent, in jobs of a FIFO server.
const BUDGET: f64 = 0.2;
/// The values of a list that are tried in place of a later one.
const FIRST_LISTED: usize = 10;

pub(super) fn simplify(hunt: &Hunt<'_>, suspect: &Specimen, place: usize) -> Result<Specimen, RunError> {
    let jobs_to_show = |it: &Specimen| it.evidence[place].jobs_to_show(&it.case.claims[place], SUSPECT_SCORE);
    let affordable = (DEARER * jobs_to_show(suspect)).max(CHEAP_JOBS);
    let (mut best, mut budget) = (suspect.clone(), BUDGET * suspect.case.run.max_jobs as f64);
    // Shapes go first: one that does not matter is the greatest distraction.
    let axes = (hunt.first_shape..hunt.space.variables.len()).chain(0..hunt.first_shape);
    for axis in axes.clone().chain(axes) {
        for at in plainer(hunt, axis, best.position[axis]) {
            let Ok(mut other) = hunt.specimen(moved(&best.position, axis, at))? else { continue };
            let (Some(claim), Some(evidence)) = (other.case.claims.get(place), other.evidence.get(place))
            else {
                continue;
            };
            let is_predicted = evidence.predicted.is_some();
            if evidence.is_hopeless || is_predicted && evidence.gap(claim) <= LEAST_PREDICTED_GAP {
                continue;
            }
            let jobs = if is_predicted { 4.0 * FIRST_JOBS as f64 } else { 2.0 * affordable };
            budget -= jobs * cost_of_a_job(&other.case.system);
            if budget < 0.0 {
                return Ok(best);
            }
            hunt.simulate(&mut other, jobs as u64, 0.02)?;
            if jobs_to_show(&other) <= affordable {
                best = other;
                break;
            }
        }
    }
    Ok(best)
}

/// The places on an axis that are plainer than `at`, the plainest first.
fn plainer(hunt: &Hunt<'_>, axis: usize, at: f64) -> Vec<f64> {
    let (space, variable) = (&hunt.space, &hunt.space.variables[axis]);
    let (from, to) = match variable.range {
        Range::Listed(_) => return (0..FIRST_LISTED.min(at as usize)).map(|place| place as f64).collect(),
        Range::Integer { from, to } => (from as f64, to as f64),
        Range::Continuous { from, to, .. } => (from, to),
    };
    let value_at = |at: f64| space.value(axis, at).as_f64().unwrap_or(from);
    let written =
        hunt.context.scenario.written_value(hunt.context.point, &variable.key).and_then(|it| it.as_f64());
    let value = value_at(at);
    let is_whole = space.count(axis).is_some();
    let favourites = [Some(1.0), written, is_whole.then_some(from), is_whole.then_some(from + 1.0)];
    let candidates =
        favourites.into_iter().flatten().chain(rounded(value)).take_while(|&other| other != value);
    let mut places: Vec<f64> = Vec::new();
    for other in candidates.filter(|other| (from..=to).contains(other) && (!is_whole || other.fract() == 0.0))
    {
        places.extend(
            space.locate(axis, &number(other)).filter(|place| !places.contains(place) && *place != at),
        );
    }
    places
}

/// The numbers on both sides of `value` with one digit, then with two and three, the nearer first.
fn rounded(value: f64) -> impl Iterator<Item = f64> {
    let leading = libm::log10(value.abs()).floor();
    (0..3).flat_map(move |digit| {
        let unit = libm::exp10(leading - f64::from(digit));
        let nearer = (value / unit).round();
        [nearer, nearer + (value / unit - nearer).signum()]
            .map(|count| number(count * unit).as_f64().unwrap_or(value))
    })
}
