//! One round of replications, on all threads and through the store.

use std::ops::Range;

use rayon::prelude::*;
use wattq_sim::{Replication, SimError, Simulation, Tally};
use wattq_stats::Sample;

use super::warmup::RELAXATIONS;
use super::{Experiment, Plan};
use crate::RunError;
use crate::invocation::first_cause;
use crate::store::Key;

/// Replications of one length. Beyond a limit, neighbours are added into one *part*, so that memory stays bounded.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    pub(super) number: u64,
    pub(super) replications: usize,
    pub(super) warmup: u64,
    /// Measured in each replication.
    pub(super) jobs: u64,
}

const MOST_PARTS: usize = 1024;
/// A part of fewer jobs is quicker to repeat than to be worth a file.
const JOBS_WORTH_KEEPING: u64 = 1_000_000;

impl Experiment<'_> {
    pub(crate) fn round(&self, plan: &Plan, round: u64, jobs: u64) -> Round {
        Round {
            number: self.rounds.measuring(round),
            replications: self.replications(),
            warmup: plan.warmup,
            jobs,
        }
    }

    /// A round of about `jobs` jobs in all, with no pilot run: the model alone sets its warm-up.
    pub(crate) fn trial(&self, round: u64, replications: usize, jobs: u64) -> Round {
        let (number, replications) = (self.rounds.measuring(round), replications.min(self.replications()));
        let jobs = (jobs / replications as u64).max(1);
        if let Some(trace) = self.case.system.arrivals().trace() {
            let rows = trace.times().len() as u64;
            let replays = if self.case.system.is_random() { (jobs / rows).clamp(1, 100) } else { 1 };
            return Round { number, replications, warmup: 0, jobs: replays * rows };
        }
        let needed = (RELAXATIONS * self.scales.relaxation()).max(self.scales.ramp_up());
        // Candidates with the same warm-up measure the same jobs, so it moves in coarse steps.
        let warmup = [jobs / 16, jobs / 4, jobs].into_iter().find(|&warmup| warmup as f64 >= needed);
        Round { number, replications, warmup: self.case.run.warmup.or(warmup).unwrap_or(4 * jobs), jobs }
    }

    pub(super) fn replications(&self) -> usize {
        if self.case.system.is_random() { self.case.run.replications } else { 1 }
    }

    pub(super) fn part_count(&self) -> usize {
        self.parts_of(self.replications())
    }

    fn parts_of(&self, replications: usize) -> usize {
        let (system, measure) = (&self.case.system, &self.case.measure);
        let levels = measure.state_probabilities.map_or(0, |most| most + 1);
        let numbers =
            system.station_count() * (20 + 2 * measure.bin_count()) + levels * 3 * system.server_count();
        replications.min((10_000_000 / numbers).clamp(32, MOST_PARTS))
    }

    /// A replay cannot be made longer, so it is repeated.
    pub(super) fn repeats(&self, round: &Round) -> u64 {
        self.case.system.arrivals().trace().map_or(1, |trace| round.jobs.div_ceil(trace.times().len() as u64))
    }

    /// Runs a round, which is worth `share` of the point's remaining progress.
    pub(crate) fn replicate(&self, round: &Round, share: f64) -> Result<Sample, RunError> {
        let parts = self.parts_of(round.replications);
        let jobs_in_part = (round.warmup + round.jobs).saturating_mul((round.replications / parts) as u64);
        let keep = jobs_in_part >= JOBS_WORTH_KEEPING && round.number != self.rounds.sizing();
        self.replicate_parts(round, (0..parts).collect(), share, keep).map(Sample::new)
    }

    pub(super) fn replicate_parts(
        &self,
        round: &Round,
        parts: Vec<usize>,
        share: f64,
        keep: bool,
    ) -> Result<Vec<Tally>, RunError> {
        let replications: usize = parts.iter().map(|&part| self.members(round, part).len()).sum();
        let watcher =
            self.context.meter.stage((round.warmup + round.jobs) as f64 * replications as f64, share);
        let simulation = Simulation::new(&self.case.system, &self.case.measure).watched(&watcher);
        let run_part = |part: usize| {
            let shelf = self.context.store.zip(self.part_key(round, part));
            if let Some(tally) = shelf.and_then(|(store, key)| store.read(key)) {
                return Ok(tally);
            }
            let tally = self.run_part(&simulation, round, part)?;
            shelf.filter(|_| keep).map_or(Ok(()), |(store, key)| store.write(key, &tally))?;
            Ok(tally)
        };
        first_cause(parts.into_par_iter().with_max_len(1).map(run_part).collect())
    }

    pub(super) fn discard_parts(&self, round: &Round) {
        for key in (0..self.parts_of(round.replications)).filter_map(|part| self.part_key(round, part)) {
            self.context.store.inspect(|store| store.discard(key));
        }
    }

    fn run_part(&self, simulation: &Simulation<'_>, round: &Round, part: usize) -> Result<Tally, RunError> {
        let mut total: Option<Tally> = None;
        for (index, repeat) in
            self.members(round, part).flat_map(|i| (0..self.repeats(round)).map(move |r| (i, r)))
        {
            self.context.meter.whole.check()?;
            let replication = Replication::new(self.case.run.seed, index as u64, round.warmup, round.jobs);
            let tally = simulation.run(&replication.in_round(round.number | repeat << 32));
            let tally = tally.map_err(|error| self.failure(error))?;
            match &mut total {
                Some(total) => total.add(&tally),
                None => total = Some(tally),
            }
        }
        Ok(total.expect("a part has a replication"))
    }

    fn members(&self, round: &Round, part: usize) -> Range<usize> {
        let parts = self.parts_of(round.replications);
        part * round.replications / parts..(part + 1) * round.replications / parts
    }

    fn part_key(&self, round: &Round, part: usize) -> Option<Key> {
        Some(self.keys?.0.with(&(round.number, round.warmup, round.jobs, self.members(round, part))))
    }

    pub(super) fn failure(&self, error: SimError) -> RunError {
        let SimError::QueueTooLong(jobs) = error else { return RunError::Interrupted };
        let point = self.context.point;
        let values = point.values.iter().map(|(key, value)| format!("{key} = {value}"));
        let place: Vec<String> =
            point.variant.iter().map(|name| format!("variant {name:?}")).chain(values).collect();
        let place = if place.is_empty() { String::new() } else { format!(" (at {})", place.join(", ")) };
        let cause =
            format!("the queue grew past {jobs} jobs{place}, so the system is unstable or as good as");
        let remedy = "lower the arrival rate, raise the speed, shorten the setup, or bound the largest job";
        self.context.scenario.error_at("arrivals", &cause, remedy).into()
    }
}
