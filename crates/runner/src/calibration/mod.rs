//! Puts the statistics to the test: runs systems whose true values are known, over many seeds.

mod systems;

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use wattq_scenario::Scenario;

use self::systems::{SUBJECTS, Subject};
use crate::{Monitor, RunError, Runner};
use wattq_results::{Results, Verdict};

/// How often something happened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frequency {
    /// The times that it happened.
    pub times: u64,
    /// The times that it could have.
    pub of: u64,
}

impl Frequency {
    /// The share of times; NaN if there were no chances.
    pub fn share(self) -> f64 {
        self.times as f64 / self.of as f64
    }

    fn count(&mut self, happened: bool) {
        *self = self.and(Self { times: u64::from(happened), of: 1 });
    }

    fn and(self, other: Self) -> Self {
        Self { times: self.times + other.times, of: self.of + other.of }
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&if self.of == 0 { String::new() } else { format!("{:.1}%", 100.0 * self.share()) })
    }
}

/// The record of one system, or of all together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The system.
    pub name: &'static str,
    /// The 95% interval of the system's main metric held the true value.
    pub covered: Frequency,
    /// The same, over every trusted interval that has a prediction and a width.
    pub covered_of_all: Frequency,
    /// A run reported a disagreement, though all its formulas are true.
    pub false_alarms: Frequency,
    /// A formula 1% too high or too low was refuted, at a `precision` of 0.002.
    pub caught: Frequency,
}

/// The outcome of a calibration. It displays as a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calibration {
    /// One for each system.
    pub records: Vec<Record>,
}

impl Calibration {
    /// All systems together.
    pub fn overall(&self) -> Record {
        self.records.iter().fold(Record { name: "All", ..Record::default() }, |all, record| Record {
            name: all.name,
            covered: all.covered.and(record.covered),
            covered_of_all: all.covered_of_all.and(record.covered_of_all),
            false_alarms: all.false_alarms.and(record.false_alarms),
            caught: all.caught.and(record.caught),
        })
    }

    /// Whether coverage is 93–97% overall and at least 90% on each system, at most 2% of runs raise a false alarm,
    /// and at least 99% of errors are caught. With much fewer than 200 seeds, chance alone can fail this.
    pub fn passes(&self) -> bool {
        let all = self.overall();
        (0.93..=0.97).contains(&all.covered.share())
            && self.records.iter().all(|record| record.covered.share() >= 0.9)
            && all.false_alarms.share() <= 0.02
            && (all.caught.of == 0 || all.caught.share() >= 0.99)
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:<32} runs  covered  all metrics  false alarms  1% caught", "system")?;
        for record in self.records.iter().chain([&self.overall()]) {
            let Record { name, covered, covered_of_all, false_alarms, caught } = record;
            let row = format!(
                "{name:<31} {:>5} {covered:>8} {covered_of_all:>12} {false_alarms:>13} {caught:>10}",
                covered.of
            );
            writeln!(f, "{}", row.trim_end())?;
        }
        Ok(())
    }
}

/// Shows many short runs to a monitor as one long one.
struct Overall {
    monitor: Arc<dyn Monitor>,
    runs: u64,
    runs_done: AtomicU64,
    jobs_done: AtomicU64,
}

impl Monitor for Overall {
    fn progress(&self, done: f64, jobs: u64) {
        let done = (self.runs_done.load(Relaxed) as f64 + done) / self.runs as f64;
        self.monitor.progress(done, self.jobs_done.load(Relaxed) + jobs);
    }

    fn warn(&self, text: &str) {
        self.monitor.warn(text);
    }

    fn interrupted(&self) -> bool {
        self.monitor.interrupted()
    }
}

/// Runs each system with seeds 1 to `seeds`. Those that are cheap enough also try, with seeds 1 to
/// `seeds_for_errors`, to refute formulas that are 1% off.
pub fn run(runner: &Runner, seeds: u64, seeds_for_errors: u64) -> Result<Calibration, RunError> {
    let errors_of = |subject: &Subject| if subject.tests_power { seeds_for_errors } else { 0 };
    let runs = SUBJECTS.iter().map(|subject| seeds + errors_of(subject)).sum();
    let overall =
        Arc::new(Overall { monitor: runner.monitor.clone(), runs, runs_done: 0.into(), jobs_done: 0.into() });
    let runner = runner.clone().monitor(overall.clone());
    let simulate = |text: &str, sets: &[String]| -> Result<Results, RunError> {
        let results =
            runner.run(&[Scenario::from_bytes(text.as_bytes(), "calibration", Path::new(""), sets)?])?;
        overall.runs_done.fetch_add(1, Relaxed);
        overall.jobs_done.fetch_add(results.scenarios[0].points[0].jobs_simulated, Relaxed);
        Ok(results)
    };
    let record = |subject: &Subject| {
        let (mut record, mut truth) = (Record { name: subject.name, ..Record::default() }, f64::NAN);
        for seed in 1..=seeds {
            let results = simulate(subject.scenario, &[format!("run.seed={seed}")])?;
            record.false_alarms.count(results.counts().failed > 0);
            for (name, metric) in &results.scenarios[0].points[0].metrics {
                let (Some(low), Some(high), Some(predicted)) = (metric.low, metric.high, metric.predicted)
                else {
                    continue;
                };
                let covered = low <= predicted && predicted <= high;
                if name == subject.metric {
                    record.covered.count(covered);
                    truth = predicted.0;
                }
                if !metric.unreliable && high.0 - low.0 > 1e-9 * high.0 {
                    record.covered_of_all.count(covered);
                }
            }
        }
        let claim = |factor: f64| {
            format!(
                "[[claim]]\nname = 'times {factor}'\nmetric = '{}'\nequals = {}\n",
                subject.metric,
                factor * truth
            )
        };
        let text = [subject.scenario, &claim(1.01), &claim(0.99)].join("\n");
        for seed in 1..=errors_of(subject) {
            let sets =
                [format!("run.seed={seed}"), format!("run.precision={{ {} = 0.002 }}", subject.metric)];
            for claim in &simulate(&text, &sets)?.scenarios[0].points[0].claims {
                record.caught.count(claim.verdict == Some(Verdict::Disagrees));
            }
        }
        Ok(record)
    };
    Ok(Calibration { records: SUBJECTS.iter().map(record).collect::<Result<_, RunError>>()? })
}
