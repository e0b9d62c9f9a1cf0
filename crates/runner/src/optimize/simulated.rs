//! The search by simulation: ever fewer candidates get ever longer runs, all on common random numbers.

use wattq_scenario::{Case, Constraint, Goal};
use wattq_stats::{Doubt, Estimate, jackknife_error, student_multiplier};

use super::candidate::{Task, relative_excess};
use super::descent::{Effort, close_in_on_limit, descend};
use super::landscape::{Landscape, Score, Scored};
use super::outcome::{Outcome, profiles};
use super::shortfall::{misses_clearly, worth_widening};
use super::simplex::Care;
use crate::RunError;
use crate::experiment::{Experiment, GAIN_THAT_PAYS, Plan, Round, Rounds};
use crate::quantity::OverMetrics;
use wattq_results::Method;

/// Noise hides any finer difference.
pub(super) const DIGITS: i32 = 3;
const FEW_CANDIDATES: usize = 300;
const FINALISTS: usize = 4;
const HALVINGS: usize = 6;
/// Jobs for each of the first candidates, over all replications.
const JOBS_TO_SCREEN: u64 = 200_000;
const REPLICATIONS: usize = 8;
/// Fewer would have too few batches to fit the weights.
const REPLICATIONS_FOR_CONTROLS: usize = 16;
const CARE: Care = Care { step: 0.04, tolerance: 2e-5, iterations_per_variable: 12, rounds: 3 };
const EFFORT: Effort = Effort { line: 10, passes: 2, care: CARE };

/// One stage of the search.
#[derive(Clone, Copy)]
struct Stage {
    round: u64,
    /// Over all replications.
    jobs: u64,
    controls: bool,
}

impl Stage {
    fn landscape<'a>(self, task: &'a Task<'a>) -> Landscape<'a> {
        let judge = move |case: &Case, goal: &Goal| match self.score(task, case, goal) {
            // Its queue grew without bound.
            Err(RunError::Scenario(_)) => Ok(Score::Unstable { load: 1.0 }),
            outcome => outcome,
        };
        Landscape::new(&task.space, move |position| task.score(task.space.values(position), judge))
    }

    fn round_of(self, experiment: &Experiment<'_>) -> Round {
        let replications = if self.controls { REPLICATIONS_FOR_CONTROLS } else { REPLICATIONS };
        experiment.trial(self.round, replications, self.jobs).with_controls(self.controls)
    }

    fn score(self, task: &Task<'_>, case: &Case, goal: &Goal) -> Result<Score, RunError> {
        let experiment = Experiment::new(task.context, case, Rounds::SEARCH);
        let round = self.round_of(&experiment);
        let sample = experiment.replicate(&round, 0.004)?;
        let estimator = experiment.estimator(&sample, &[round]);
        let value_of = |scope, metric| estimator.metric(scope, metric).best_guess();
        // A short run flatters a system that settles slowly, and a candidate that just meets a limit by luck.
        let bias = |estimate: Estimate| match estimate.doubt {
            Some(Doubt::ShortWarmup) => estimate.worst_bias,
            Some(Doubt::NearAGap | Doubt::NearNoWait) => estimate.half_width,
            _ => 0.0,
        };
        let excess = |constraint: &Constraint| {
            let estimate = estimator.function(&constraint.function());
            relative_excess(constraint, &value_of, bias(estimate) + estimate.standard_error.max(0.0))
        };
        let objective =
            goal.objective.apply(&value_of) + bias(estimator.function(&goal.objective.function()));
        Ok(Score::stable(objective, goal.constraints.iter().map(excess).collect()))
    }
}

pub(super) fn search(task: &Task<'_>) -> Result<Outcome, RunError> {
    let (first, is_all) = task.first_candidates(FEW_CANDIDATES, 12 + 12 * task.space.variables.len());
    let screening = Stage { round: 1, jobs: JOBS_TO_SCREEN, controls: false }.landscape(task);
    screening.score_all(first)?;
    let mut leader = screening.leaders(1).remove(0);
    if !leader.score.is_feasible() && !is_all {
        leader = descend(&screening, leader, EFFORT)?;
    }
    if is_hopeless(task, &screening)? {
        let (candidates, worth_widening) = (screening.tried(), worth_widening(&screening, &leader)?);
        let profiles = profiles(&screening, &leader, EFFORT.line)?;
        return Ok(Outcome {
            method: Method::Simulation,
            best: leader,
            runner_up: None,
            candidates,
            profiles,
            worth_widening,
            is_hopeless: true,
        });
    }
    let (jobs, controls) = (jobs_for_precision(task, &leader)?, controls_pay(task, &leader)?);

    let refining = Stage { round: 2, jobs: (jobs / 2).max(JOBS_TO_SCREEN), controls }.landscape(task);
    let promising = screening.leaders((screening.tried() as usize / 4).max(2 * FINALISTS));
    refining.score_all(promising.into_iter().map(|candidate| candidate.position).collect())?;
    if !is_all {
        descend(&refining, refining.leaders(1).remove(0), EFFORT)?;
    }

    let deciding = Stage { round: 3, jobs: 2 * jobs, controls }.landscape(task);
    let leaders = refining.leaders(FINALISTS);
    // The leader may sit on a limit and miss it in a longer run, so its safer neighbours go along.
    let near = refining.ranking().into_iter().step_by(3).take(FINALISTS);
    deciding.score_all(leaders.into_iter().chain(near).map(|candidate| candidate.position).collect())?;
    // Those may all miss it, and leave the lead to one that is far from the limit.
    close_in_on_limit(&deciding, HALVINGS)?;
    let mut finalists = deciding.leaders(2).into_iter();
    let best = finalists.next().unwrap_or(leader);
    let runner_up = finalists.next().filter(|candidate| candidate.score.is_feasible());
    let candidates = screening.tried_with(&refining);
    let profiles = profiles(&refining, &best, EFFORT.line)?;
    let worth_widening = worth_widening(&refining, &best)?;
    Ok(Outcome {
        method: Method::Simulation,
        best,
        runner_up,
        candidates,
        profiles,
        worth_widening,
        is_hopeless: false,
    })
}

/// Whether even the leading candidates are unstable or clearly miss a constraint.
fn is_hopeless(task: &Task<'_>, screening: &Landscape<'_>) -> Result<bool, RunError> {
    for leader in screening.leaders(FINALISTS).iter().filter(|leader| leader.score.objective().is_some()) {
        if leader.score.is_feasible() || !misses_clearly(task, leader)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The jobs that the scenario's `[run]` would spend on a stable candidate.
fn jobs_for_precision(task: &Task<'_>, candidate: &Scored) -> Result<u64, RunError> {
    let (case, _) = task.resolve(task.space.values(&candidate.position))?;
    let plan = Experiment::new(task.context, &case, Rounds::SEARCH).plan()?;
    // The search makes hundreds of runs, so each gets only a part of what the point may cost.
    let most = case.run.jobs.map_or(case.run.max_jobs / 50, |_| u64::MAX / 4);
    Ok(plan.jobs.saturating_mul(case.run.replications as u64).min(most))
}

/// Whether control variates sharpen a constraint at a stable candidate. An objective gains nothing from them: only its
/// differences matter, and common random numbers have taken the same noise out of those.
fn controls_pay(task: &Task<'_>, candidate: &Scored) -> Result<bool, RunError> {
    let (case, goal) = task.resolve(task.space.values(&candidate.position))?;
    let experiment = Experiment::new(task.context, &case, Rounds::SEARCH);
    if goal.constraints.is_empty() || !experiment.allows_controls() {
        return Ok(false);
    }
    let round = Stage { round: 1, jobs: JOBS_TO_SCREEN, controls: true }.round_of(&experiment);
    let sample = experiment.replicate(&round, 0.004)?;
    let estimator = experiment.estimator(&sample, &[round]);
    Ok(goal
        .constraints
        .iter()
        .any(|it| estimator.function(&it.function()).gain_from_controls() >= GAIN_THAT_PAYS))
}

/// Runs the optimum and its rival on the same fresh random numbers.
/// Returns the rival's objective, and whether their difference could be noise.
pub(super) fn duel(
    task: &Task<'_>,
    best: &(Case, Goal),
    rival: &(Case, Goal),
) -> Result<(Estimate, bool), RunError> {
    let plan = Experiment::new(task.context, &best.0, Rounds::MAIN).plan()?;
    let run = |(case, goal): &(Case, Goal), plan: &Plan| -> Result<(Estimate, Vec<f64>), RunError> {
        let experiment = Experiment::new(task.context, case, Rounds::MAIN);
        let round = experiment.round(plan, 0, plan.jobs);
        let sample = experiment.replicate(&round, 0.2)?;
        let estimator = experiment.estimator(&sample, &[round]);
        Ok((
            estimator.function(&goal.objective.function()),
            estimator.without_each(&goal.objective.function()),
        ))
    };
    let ((ours, ours_without), (theirs, theirs_without)) = (run(best, &plan)?, run(rival, &plan)?);
    let differences: Vec<f64> =
        theirs_without.iter().zip(&ours_without).map(|(theirs, ours)| theirs - ours).collect();
    let noise = if ours_without.len() == theirs_without.len() {
        student_multiplier(best.0.run.confidence, differences.len()) * jackknife_error(&differences)
    } else {
        ours.half_width + theirs.half_width
    };
    let lead = theirs.value - ours.value;
    Ok((theirs, lead <= noise.max(1e-9 * ours.value.abs())))
}
