//! How long the replications are. The rules look only at simulated values, never at threads or the clock.

use serde::{Deserialize, Serialize};
use wattq_scenario::{Case, Formula};
use wattq_stats::{Estimate, Estimator, student_multiplier};

use super::{Experiment, OverMetrics, Round};
use crate::RunError;

/// The lengths of a point's replications.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub(crate) warmup: u64,
    /// Measured in each replication of the first round.
    pub(crate) jobs: u64,
    pub(crate) pilot_jobs: u64,
}

const PILOT_REPLICATIONS: usize = 32;
/// The pilot and the main run each know their variance only to a quarter. With this margin on the pilot's figure,
/// nine runs in ten need no top-up, so stopping hardly depends on the data that are reported.
const MARGIN: f64 = 1.6;
const TOP_UP_MARGIN: f64 = 1.3;
/// The other metrics may lengthen a run this many times, to come within `tolerance`.
const STRETCH_FOR_OTHERS: f64 = 6.0;
/// More jobs do little for a metric whose variance is infinite.
const JOBS_FOR_HOPELESS: f64 = 2e7;
const MOST_REPLAYS: u64 = 100_000;

impl Experiment<'_> {
    pub(crate) fn plan(&self) -> Result<Plan, RunError> {
        let shelf = self.context.store.zip(self.keys);
        if let Some(plan) = shelf.and_then(|(store, (_, key))| store.read(key.with(&"plan"))) {
            return Ok(plan);
        }
        self.context.store.map_or(Ok(()), |store| store.check_writable())?;
        let plan = self.make_plan()?;
        if plan.pilot_jobs > 10_000_000 {
            self.keep_plan(&plan)?;
        }
        Ok(plan)
    }

    pub(super) fn keep_plan(&self, plan: &Plan) -> Result<(), RunError> {
        self.context
            .store
            .zip(self.keys)
            .map_or(Ok(()), |(store, (_, key))| store.write(key.with(&"plan"), plan))
    }

    fn make_plan(&self) -> Result<Plan, RunError> {
        let Case { system, run, .. } = self.case;
        if let Some(trace) = system.arrivals().trace() {
            return Ok(Plan { warmup: 0, jobs: trace.times().len() as u64, pilot_jobs: 0 });
        }
        let replications = self.replications() as u64;
        let longest_warmup = match run.jobs {
            Some(jobs) => {
                (run.max_jobs / (4 * replications)).min(jobs.saturating_mul(20).max(1 << 18)).max(jobs)
            }
            None => run.max_jobs / (4 * replications.max(8)),
        };
        let (warmup, mut pilot_jobs) = match run.warmup {
            Some(warmup) => (warmup, 0),
            None => self.find_warmup(longest_warmup)?,
        };
        let jobs = match run.jobs {
            Some(jobs) => jobs,
            None => self.size_by_pilot(warmup, &mut pilot_jobs)?,
        };
        // A twentieth more costs little, and guards against a transient that the pilot could not see.
        let warmup = run.warmup.unwrap_or_else(|| round_up(warmup.max(jobs / 20) as f64));
        Ok(Plan { warmup, jobs, pilot_jobs })
    }

    fn size_by_pilot(&self, warmup: u64, pilot_jobs: &mut u64) -> Result<u64, RunError> {
        let run = &self.case.run;
        let replications = self.replications() as f64;
        let finest = run.precision.iter().map(|&(_, target)| target).fold(0.1, f64::min);
        // A short run can look precise only because it has met nothing rare yet.
        let least_total = 100.0 / (finest * finest).max(1e-4);
        let shortest = (10.0 * self.scales.relaxation().max(self.scales.regular_cycle())).max(warmup as f64);
        let mut jobs = (least_total / replications).max(shortest).max(1000.0);
        let length = (least_total / (4.0 * PILOT_REPLICATIONS as f64)).max(shortest).max(500.0);
        let pilot_cost = (warmup as f64 + length) * PILOT_REPLICATIONS as f64;
        if !self.case.system.is_random() {
            jobs = jobs.max(100.0 * shortest);
        } else if pilot_cost <= run.max_jobs as f64 / 4.0 {
            let pilot = Round {
                number: self.rounds.sizing(),
                replications: PILOT_REPLICATIONS,
                warmup,
                jobs: length as u64,
            };
            let sample = self.replicate(&pilot, 0.03)?;
            *pilot_jobs += sample.jobs_simulated();
            let estimator = self.estimator(&sample, &[pilot]);
            let multiplier = student_multiplier(run.confidence, self.part_count().max(2));
            let per_replication = length * PILOT_REPLICATIONS as f64 / replications;
            let needed = |estimate: &Estimate, target: f64| {
                let error = multiplier * estimate.standard_error / target;
                let jobs = if error > 0.0 { MARGIN * per_replication * error * error } else { 0.0 };
                if estimate.is_hopeless() { jobs.min(JOBS_FOR_HOPELESS / replications) } else { jobs }
            };
            for (_, estimate, target) in self.targets(&estimator) {
                jobs = jobs.max(needed(&estimate, target * estimate.value.abs()));
            }
            let (loose, most) = (run.tolerance.max(2.0 * finest), STRETCH_FOR_OTHERS * jobs);
            let others =
                self.case.measure.metrics(&self.case.system).into_iter().map(|it| estimator.metric(None, it));
            let others = others.chain(
                self.case.derived.iter().map(|derived| estimator.function(&derived.formula.function())),
            );
            let wanted = others.map(|estimate| 1.5 * needed(&estimate, estimate.widest_to_agree(loose)));
            jobs = wanted.filter(|&wanted| wanted <= 4.0 * most).fold(jobs, f64::max).min(most);
        }
        let affordable =
            (run.max_jobs.saturating_sub(*pilot_jobs) as f64 / replications - warmup as f64) / 1.06;
        Ok(round_up(jobs).min(affordable as u64).max(1))
    }

    /// The jobs to add to each replication and, if there are none to add, the target that is missed most.
    pub(super) fn top_up(
        &self,
        estimator: &Estimator<'_>,
        plan: &Plan,
        jobs: u64,
        simulated: u64,
    ) -> (u64, Option<(String, f64)>) {
        let (run, replications) = (&self.case.run, self.replications() as u64);
        let reached = |estimate: &Estimate| estimate.reducible_width / estimate.value.abs();
        let missed = self.targets(estimator).filter(|(_, estimate, target)| {
            run.jobs.is_none() && replications > 1 && !estimate.is_hopeless() && reached(estimate) > *target
        });
        let worst = missed.max_by(|a, b| (reached(&a.1) / a.2).total_cmp(&(reached(&b.1) / b.2)));
        let Some((name, estimate, target)) = worst else { return (0, None) };
        let ratio = reached(&estimate) / target;
        let wanted = round_up(jobs as f64 * (TOP_UP_MARGIN * ratio * ratio - 1.0).min(100.0));
        let mut affordable =
            (run.max_jobs.saturating_sub(simulated) / replications).saturating_sub(plan.warmup);
        if self.case.system.arrivals().trace().is_some() {
            affordable = affordable.min((MOST_REPLAYS / replications * plan.jobs).saturating_sub(jobs));
            let replays = wanted.div_ceil(plan.jobs).min(affordable / plan.jobs);
            return (replays * plan.jobs, Some((name.to_owned(), reached(&estimate))));
        }
        let more = if affordable > jobs / 10 { wanted.min(affordable) } else { 0 };
        (more, Some((name.to_owned(), reached(&estimate))))
    }

    /// Each metric in `precision`, with its estimate and its target.
    fn targets(&self, estimator: &Estimator<'_>) -> impl Iterator<Item = (&str, Estimate, f64)> {
        let Case { system, measure, derived, run, .. } = self.case;
        let metrics = measure.metrics(system);
        run.precision.iter().filter_map(move |(name, target)| {
            let formula = match derived.iter().find(|derived| derived.name == *name) {
                Some(derived) => derived.formula.clone(),
                None => Formula::of(*metrics.iter().find(|metric| metric.to_string() == *name)?),
            };
            Some((name.as_str(), estimator.function(&formula.function()), *target))
        })
    }
}

/// Rounds up to two digits. Neighbouring points then often share a length, and so all their random numbers.
fn round_up(jobs: f64) -> u64 {
    let jobs = jobs.min(1e18).ceil() as u64;
    let unit = 10_u64.pow(jobs.max(10).ilog10() - 1);
    jobs.div_ceil(unit) * unit
}
