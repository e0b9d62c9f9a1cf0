//! The systems of one search: from a position in its space to a case, its predictions, and short runs of it.

use wattq_model::{Discipline, System};
use wattq_results::Values;
use wattq_scenario::{Case, Claim, Controls, Range, ScenarioError, Value, Variable};
use wattq_stats::TimeScales;

use super::evidence::Evidence;
use super::shapes;
use crate::RunError;
use crate::experiment::{Experiment, Rounds};
use crate::invocation::PointContext;
use crate::quantity::OverMetrics;
use crate::search::{Position, Space, exact_value, overrides, predict, trim_measure};

/// Enough to resolve a narrow corner, and few enough to read.
const DIGITS: i32 = 4;
const REPLICATIONS: u64 = 16;
/// As in a reported run, the warm-up lasts this many relaxation scales.
const RELAXATIONS: f64 = 10.0;

pub(super) struct Hunt<'a> {
    pub(super) context: &'a PointContext<'a>,
    /// The keys that have ranges, and then the shapes, each by its place in the list of shapes.
    pub(super) space: Space,
    pub(super) first_shape: usize,
    /// The scenario as written.
    pub(super) written: Case,
}

/// A stable system that has been tried.
#[derive(Clone)]
pub(super) struct Specimen {
    pub(super) position: Position,
    pub(super) values: Values,
    /// It measures only what the claims need.
    pub(super) case: Case,
    /// One for each claim.
    pub(super) evidence: Vec<Evidence>,
    /// The runs that it has had.
    pub(super) runs: u64,
}

pub(super) enum Skipped {
    Unstable { load: f64 },
    Invalid(ScenarioError),
}

impl<'a> Hunt<'a> {
    pub(super) fn new(context: &'a PointContext<'a>) -> Result<Self, RunError> {
        let (scenario, written) = (context.scenario, context.resolve(&[])?);
        if written.claims.is_empty() {
            let remedy = "add a [[claim]] with `metric` and `equals`";
            return Err(scenario.error_at("refute", "there is no claim to refute", remedy).into());
        }
        let space = scenario.search_space(context.point)?;
        let (mut variables, first_shape) = (space.variables.clone(), space.variables.len());
        let shape = |key: &String| {
            Variable::new(key, Range::Listed((0..shapes::count(key)).map(Value::from).collect()))
        };
        variables.extend(space.shapes.iter().map(shape));
        Ok(Self { context, space: Space { variables, digits: DIGITS }, first_shape, written })
    }

    /// A shape keeps the mean that its distribution has under the other values.
    fn values(&self, position: &[f64]) -> Result<Values, ScenarioError> {
        let mut values = self.space.values(position);
        values
            .values_mut()
            .take(self.first_shape)
            .filter(|it| it.is_f64())
            .for_each(|it| *it = shapes::number(it.as_f64().unwrap_or(0.0)));
        let ranged = &overrides(&values)[..self.first_shape];
        for ((key, value), &shape) in values.iter_mut().zip(position).skip(self.first_shape) {
            let mean = self.context.scenario.distribution(self.context.point, ranged, key)?.mean();
            *value = shapes::with_mean(key, shape as usize, mean);
        }
        Ok(values)
    }

    /// The system at a position, with what predictions say of it.
    pub(super) fn specimen(&self, position: Position) -> Result<Result<Specimen, Skipped>, RunError> {
        self.context.meter.whole.check()?;
        let resolved = self
            .values(&position)
            .and_then(|values| Ok((self.context.resolve(&overrides(&values))?, values)));
        let (mut case, values) = match resolved {
            Ok((case, _)) if !case.system.is_stable() => {
                return Ok(Err(Skipped::Unstable { load: case.system.load() }));
            }
            Ok(resolved) => resolved,
            Err(error) => return Ok(Err(Skipped::Invalid(error))),
        };
        let needed: Vec<_> = case.claims.iter().flat_map(|claim| claim.formula.needs()).collect();
        trim_measure(&mut case, &needed);
        let predictions = predict(self.context, &case, &needed);
        let predicted =
            |claim: &Claim| exact_value(predictions.as_ref(), &claim.formula).filter(|it| !it.is_nan());
        let evidence = case.claims.iter().map(predicted).map(Evidence::from_prediction).collect();
        Ok(Ok(Specimen { position, values, case, evidence, runs: 0 }))
    }

    /// Simulates about `jobs` more jobs of a system, which are worth `share` of the progress that is left.
    pub(super) fn simulate(&self, specimen: &mut Specimen, jobs: u64, share: f64) -> Result<(), RunError> {
        let (mut case, each) = (specimen.case.clone(), jobs.div_ceil(REPLICATIONS));
        let scales = TimeScales::of(&case.system);
        let warmup = (RELAXATIONS * scales.relaxation()).max(scales.ramp_up()).min(4.0 * each as f64) as u64;
        let run = &mut case.run;
        (run.replications, run.jobs) = (REPLICATIONS as usize, Some(each));
        run.warmup = run.warmup.or(Some(warmup.max(each / 16)));
        // On common random numbers, one unlucky run would hide a whole region.
        run.seed = specimen
            .position
            .iter()
            .fold(run.seed, |seed, at| seed.rotate_left(7).wrapping_mul(31) ^ at.to_bits());
        if run.controls == Controls::Auto && !case.system.span().is_finite() {
            run.controls = Controls::On;
        }
        specimen.runs += 1;
        let experiment = Experiment::new(self.context, &case, Rounds::SEARCH);
        let outcome = experiment.plan().and_then(|plan| {
            let length = if case.system.is_random() && case.system.span().is_finite() {
                plan.jobs * (each / plan.jobs.max(1)).clamp(1, MOST_REPEATS)
            } else {
                plan.jobs
            };
            let round = experiment.round(&plan, specimen.runs, length);
            Ok((experiment.replicate(&round, share)?, round))
        });
        match outcome {
            Ok((sample, round)) => {
                let estimator = experiment.estimator(&sample, &[round]);
                for (claim, evidence) in case.claims.iter().zip(&mut specimen.evidence) {
                    evidence.add(&estimator.function(&claim.formula.function()), jobs as f64);
                }
            }
            // Its queue grew without bound.
            Err(RunError::Scenario(_)) => specimen.evidence.iter_mut().for_each(|it| it.is_hopeless = true),
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// A short replay or horizon costs more to set up than to run, so it is not repeated without end.
const MOST_REPEATS: u64 = 2_000;

/// Roughly what a job costs to simulate, with one in a FIFO server as 1.
pub(super) fn cost_of_a_job(system: &System) -> f64 {
    let is_plain =
        system.only_station().is_some_and(|it| it.servers == 1 && it.scheduler == Discipline::Fifo);
    system.visits().map_or(1.0, |visits| visits.iter().sum()) * if is_plain { 1.0 } else { 3.0 }
}
