//! Reads the finished points of a format-1 store.

mod key;

use serde::Deserialize;
use wattq_model::{Metric, Scope};
use wattq_scenario::{Case, Goal};
use wattq_stats::{Doubt, Estimate, Interval};

use super::folder::Store;
use crate::filled::filled;
use crate::findings::{Entry, Findings, Table};

#[derive(Deserialize)]
struct StoredFindings {
    warmup: u64,
    replications: u64,
    jobs_simulated: u64,
    whole: Vec<StoredEstimate>,
    derived: Vec<StoredEstimate>,
    stations: Vec<Vec<StoredEstimate>>,
    goal: Vec<StoredEstimate>,
    tail: Vec<(f64, f64)>,
    shortfall: Option<(String, f64)>,
}

#[derive(Deserialize)]
struct StoredEstimate {
    interval: Interval,
    half_width: f64,
    reducible_width: f64,
    likely_bias: f64,
    is_share: bool,
    doubt: Option<Doubt>,
}

impl Store<'_> {
    /// The findings that format 1 holds for a case. They lack the metrics that came later.
    pub(crate) fn read_format_1(&self, case: &Case, goal: Option<&Goal>, rounds: u64) -> Option<Findings> {
        if !self.entries(1).is_dir() {
            return None;
        }
        let stored: StoredFindings = self.read_in(1, key::of(case, goal, rounds)?)?;
        let mut measure = case.measure.clone();
        measure.by_servers_on = true;
        let of_scope = |(scope, estimates): (Scope, Vec<StoredEstimate>)| {
            let metrics =
                measure.metrics_in(&case.system, scope).into_iter().filter(|&metric| was_reported(metric));
            table(metrics.map(|metric| metric.to_string()).collect(), estimates)
        };
        let estimates = [stored.whole].into_iter().chain(stored.stations);
        Some(Findings {
            warmup: stored.warmup,
            replications: stored.replications,
            jobs_simulated: stored.jobs_simulated,
            tables: measure
                .scopes(&case.system)
                .into_iter()
                .zip(estimates)
                .map(of_scope)
                .collect::<Option<_>>()?,
            derived: table(
                case.derived.iter().map(|derived| derived.name.clone()).collect(),
                stored.derived,
            )?,
            goal: stored.goal.into_iter().map(Estimate::from).collect(),
            tail: stored.tail,
            shortfall: stored.shortfall,
            warnings: Vec::new(),
        })
    }
}

fn was_reported(metric: Metric) -> bool {
    use Metric::*;
    matches!(
        metric,
        ResponseTime
            | WaitingTime
            | ResponseTimeQuantile(_)
            | JobsInSystem
            | Throughput
            | Fraction(_)
            | CycleRate
            | Power
            | EnergyPerJob
            | ResponseTimeVariance
            | JobsInSystemVariance
            | PowerVariance
            | JobsTimesPower
            | ResponseTimeBin(_)
            | ProbJobs(_)
            | ProbOnJobs { .. }
    )
}

fn table(names: Vec<String>, estimates: Vec<StoredEstimate>) -> Option<Table> {
    let entry = |stored: StoredEstimate| Entry { estimate: stored.into(), without_each: Vec::new() };
    (names.len() == estimates.len())
        .then(|| names.into_iter().zip(estimates.into_iter().map(entry)).collect())
}

impl From<StoredEstimate> for Estimate {
    fn from(stored: StoredEstimate) -> Self {
        let StoredEstimate { interval, half_width, reducible_width, likely_bias, is_share, doubt } = stored;
        let Interval { value, standard_error, parts, allowance: worst_bias, room, .. } = interval;
        filled!(Estimate {
            value,
            standard_error,
            parts,
            half_width,
            reducible_width,
            likely_bias,
            worst_bias,
            room,
            is_share,
            doubt
        })
    }
}
