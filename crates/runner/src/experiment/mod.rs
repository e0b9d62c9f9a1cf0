//! From a case to its estimates: pilot runs, replications, and more of them until the precision is reached.

mod function;
mod plan;
mod replicate;
mod warmup;

use serde::{Deserialize, Serialize};
use wattq_model::{Metric, Quantile};
use wattq_scenario::{Case, Goal};
use wattq_sim::Pooled;
use wattq_stats::{Design, Estimate, Estimator, Sample, TimeScales};

pub(crate) use self::function::OverMetrics;
pub(crate) use self::plan::Plan;
pub(crate) use self::replicate::Round;
use crate::RunError;
use crate::invocation::PointContext;
use crate::store::Key;

/// Rises whenever the same tallies would give other findings, so that stored ones are not mistaken for them.
const METHOD_REVISION: u32 = 2;

/// A block of rounds, each of which has random numbers of its own.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Rounds(u64);

impl Rounds {
    /// For what is reported.
    pub(crate) const MAIN: Self = Self(0);
    /// For choosing among candidates, which must not flatter what is reported.
    pub(crate) const SEARCH: Self = Self(1 << 16);

    pub(crate) fn measuring(self, round: u64) -> u64 {
        self.0 + round
    }

    fn sizing(self) -> u64 {
        self.0 + 1000
    }

    fn finding_warmup(self) -> u64 {
        self.0 + 1001
    }
}

/// All that the simulation of one point found. It owes nothing to any prediction.
#[derive(Serialize, Deserialize)]
pub(crate) struct Findings {
    pub(crate) warmup: u64,
    pub(crate) replications: u64,
    pub(crate) jobs_simulated: u64,
    /// In the order of [`Measure::metrics`](wattq_model::Measure::metrics).
    pub(crate) whole: Vec<Estimate>,
    pub(crate) derived: Vec<Estimate>,
    pub(crate) stations: Vec<Vec<Estimate>>,
    /// In a search: the objective, and then each constraint's excess.
    pub(crate) goal: Vec<Estimate>,
    /// Response times, each with the share of jobs that take longer.
    pub(crate) tail: Vec<(f64, f64)>,
    /// A metric that missed its `precision`, with the relative half-width that it reached.
    pub(crate) shortfall: Option<(String, f64)>,
}

pub(crate) struct Experiment<'a> {
    context: &'a PointContext<'a>,
    case: &'a Case,
    goal: Option<&'a Goal>,
    rounds: Rounds,
    scales: TimeScales,
    /// Keys for the tallies of the model, and for the findings of the whole case.
    keys: Option<(Key, Key)>,
}

impl<'a> Experiment<'a> {
    /// Top-ups rise geometrically, so this many is never reached before `max_jobs`.
    const MOST_ROUNDS: u64 = 200;

    pub(crate) fn new(context: &'a PointContext<'a>, case: &'a Case, rounds: Rounds) -> Self {
        let keys = context.store.map(|_| {
            let run = &case.run;
            let model = Key::of(&(wattq_sim::REVISION, &case.system, &case.measure, run.seed));
            let derived: Vec<String> =
                case.derived.iter().map(|it| format!("{} {:?}", it.name, it.formula)).collect();
            let size = (run.replications, run.jobs, &run.precision, run.max_jobs, run.warmup);
            (model, model.with(&(METHOD_REVISION, rounds, size, run.confidence, run.tolerance, derived)))
        });
        Self { context, case, goal: None, rounds, scales: TimeScales::of(&case.system), keys }
    }

    /// Also estimates the objective and constraints of a search.
    pub(crate) fn pursuing(self, goal: &'a Goal) -> Self {
        let keys = self.keys.map(|(model, case)| (model, case.with(&format!("{goal:?}"))));
        Self { goal: Some(goal), keys, ..self }
    }

    pub(crate) fn conduct(&self) -> Result<Findings, RunError> {
        if let Some(findings) = self.stored_findings() {
            return Ok(findings);
        }
        let plan = self.plan()?;
        let mut rounds = vec![self.round(&plan, 0, plan.jobs)];
        let mut sample = self.replicate(&rounds[0], 0.95)?;
        let findings = loop {
            let jobs: u64 = rounds.iter().map(|round| round.jobs).sum();
            let simulated = plan.pilot_jobs + sample.jobs_simulated();
            let estimator = self.estimator(&sample, &rounds);
            let (more, shortfall) = self.top_up(&estimator, &plan, jobs, simulated);
            if more == 0 || rounds.len() as u64 == Self::MOST_ROUNDS {
                break self.findings(&estimator, &rounds, simulated, shortfall);
            }
            let round = self.round(&plan, rounds.len() as u64, more);
            let extra = self.replicate(&round, 0.7)?;
            sample.extend(&extra);
            rounds.push(round);
        };
        if let Some((store, (_, key))) = self.context.store.zip(self.keys) {
            store.write(key, &findings)?;
            store.discard(key.with(&"plan"));
            rounds.iter().for_each(|round| self.discard_parts(round));
        }
        Ok(findings)
    }

    /// Does and stores the parts of the first round that `choose` picks, out of the number that it is given.
    pub(crate) fn contribute(&self, choose: impl FnOnce(usize) -> Vec<usize>) -> Result<(), RunError> {
        let parts = self.part_count();
        let mine = choose(parts);
        if mine.len() == parts {
            return self.conduct().map(drop);
        }
        if mine.is_empty() || self.stored_findings().is_some() {
            return Ok(());
        }
        let plan = self.plan()?;
        self.keep_plan(&plan)?;
        self.replicate_parts(&self.round(&plan, 0, plan.jobs), mine, 0.95, true).map(drop)
    }

    pub(crate) fn estimator<'t>(&'t self, sample: &'t Sample, rounds: &[Round]) -> Estimator<'t> {
        let Case { system, measure, run, .. } = self.case;
        let design = Design::new(system, measure, &self.scales)
            .with_starts(rounds.len() * rounds[0].replications, rounds[0].warmup)
            .with_standard(run.confidence, run.tolerance);
        Estimator::new(design, sample)
    }

    fn stored_findings(&self) -> Option<Findings> {
        self.context.store?.read(self.keys?.1)
    }

    fn findings(
        &self,
        estimator: &Estimator<'_>,
        rounds: &[Round],
        jobs_simulated: u64,
        shortfall: Option<(String, f64)>,
    ) -> Findings {
        let Case { system, measure, derived, .. } = self.case;
        let all = |station: Option<usize>, metrics: Vec<Metric>| -> Vec<Estimate> {
            metrics.into_iter().map(|metric| estimator.metric(station, metric)).collect()
        };
        let stations = system.stations().enumerate().filter(|_| system.only_station().is_none());
        Findings {
            warmup: rounds[0].warmup,
            replications: match system.arrivals().trace() {
                Some(_) => rounds.iter().map(|round| round.replications as u64 * self.repeats(round)).sum(),
                None => rounds[0].replications as u64,
            },
            jobs_simulated,
            whole: all(None, measure.metrics(system)),
            derived: derived.iter().map(|derived| estimator.function(&derived.formula.function())).collect(),
            stations: stations
                .map(|(at, station)| all(Some(at), measure.station_metrics(system, station)))
                .collect(),
            goal: self.goal.map_or_else(Vec::new, |goal| {
                let excesses =
                    goal.constraints.iter().map(|constraint| estimator.function(&constraint.function()));
                [estimator.function(&goal.objective.function())].into_iter().chain(excesses).collect()
            }),
            tail: tail(estimator.pooled()),
            shortfall,
        }
    }
}

/// The tail as far out as at least 30 jobs reach: first in even steps, then five to a decade.
fn tail(pooled: &Pooled<'_>) -> Vec<(f64, f64)> {
    let least_share = 30.0 / pooled.jobs(None, Metric::ResponseTime);
    let body = [0.999, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15];
    let shares = body.into_iter().chain((5..=30).map(|step| libm::exp10(-f64::from(step) / 5.0)));
    let point = |share: f64| {
        let time = pooled.value(None, Metric::ResponseTimeQuantile(Quantile::new(1.0 - share).ok()?));
        time.is_finite().then_some((time, share))
    };
    shares.take_while(|&share| share >= least_share).map_while(point).collect()
}
