//! Runs that measure nothing, and look at how the system behaves.

use wattq_engine::NEVER;

use super::Driver;
use crate::{Census, JobRecord, SimError};

/// The first jobs of a run, and what the servers did until the last of them left.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// Each served job's arrival time and record, in order of arrival.
    pub jobs: Vec<(f64, JobRecord)>,
    /// The state at time 0, and after each event that changed it.
    pub states: Vec<(f64, Census)>,
}

/// A run is cut into this many parts to see whether its queues grow.
const PARTS: u64 = 16;
/// A timeline stops after this many events for each job, which only an autoscaler's ticks could reach.
const EVENTS_PER_JOB: usize = 100_000;

impl Driver<'_> {
    /// The census as each of `count` equal blocks of jobs ends.
    pub(crate) fn observe(&mut self, count: u64, block: u64) -> Result<Vec<Census>, SimError> {
        let census_after = |blocks: u64| {
            if !self.system.span().is_finite() {
                self.feed((blocks * block).saturating_sub(self.arrived()))?;
            }
            Ok(self.node.census())
        };
        (1..=count).map(census_after).collect()
    }

    /// The longest of the queues that do not, in each part of the second half of a run of `jobs` jobs, fall back
    /// to their mean length in its first part. A stable queue does, once the run is long enough.
    pub(crate) fn queue_that_grows(&mut self, jobs: u64) -> Result<Option<usize>, SimError> {
        let stations = self.system.station_count();
        let step = stations.max(64) as u64;
        let looks = (jobs / PARTS / step).max(16);
        let (mut early, mut grows) = (vec![0.0; stations], vec![false; stations]);
        for part in 0..PARTS {
            let mut least = vec![usize::MAX; stations];
            for _ in 0..looks {
                match self.feed(step) {
                    Err(SimError::QueueTooLong(_)) => {
                        return Ok((0..stations).max_by_key(|&it| self.node.jobs_at(it)));
                    }
                    other => other?,
                }
                for (station, least) in least.iter_mut().enumerate() {
                    *least = self.node.jobs_at(station).min(*least);
                    early[station] += f64::from(part == 0) * self.node.jobs_at(station) as f64 / looks as f64;
                }
            }
            for (station, description) in self.system.stations().enumerate().filter(|_| part >= PARTS / 2) {
                grows[station] |=
                    description.job_limit.is_none() && least[station] as f64 > early[station] + 1.0;
            }
        }
        Ok((0..stations).filter(|&station| grows[station]).max_by_key(|&station| self.node.jobs_at(station)))
    }

    /// Runs about `jobs` jobs and no more, and returns the state after every event.
    pub(crate) fn trace_states(&mut self, jobs: usize) -> Result<Vec<(f64, Census)>, SimError> {
        self.preload()?;
        self.restart(true);
        let (last_job, last_time) = (self.arrived() + jobs as u64, self.system.horizon().unwrap_or(f64::MAX));
        let (mut states, mut is_open) = (vec![(0.0, self.node.census())], true);
        for _ in 0..jobs.saturating_mul(EVENTS_PER_JOB) {
            self.source.take_back(&mut self.context);
            if is_open && (self.arrived() >= last_job || self.has_no_arrival_by(last_time)) {
                is_open = false;
                self.source.stop(false);
                self.node.close(self.context.clock.now(), &mut self.context);
            }
            let (now, census) = (self.context.clock.now(), self.node.census());
            if states.last().is_none_or(|last| last.1 != census) {
                states.push((now, census));
            }
            let (event, arrival) = (self.node.next_event(), self.source.next_arrival());
            if event.min(arrival) == NEVER || (!is_open && self.context.jobs().present() == 0) {
                break;
            }
            self.context.clock.advance_to(event.min(arrival).max(now));
            if event <= self.context.clock.end_of_instant(arrival) {
                self.node.fire(self.context.clock.now(), &mut self.context);
            } else {
                self.node.take_arrival(4 * jobs, &mut self.source, &mut self.context);
            }
        }
        self.context.flush(&mut self.recorder);
        Ok(states)
    }

    fn has_no_arrival_by(&self, time: f64) -> bool {
        let may_come_back = self.source.is_closed() && self.context.jobs().present() > 0;
        self.source.next_arrival() > time && !(may_come_back && self.context.clock.now() <= time)
    }
}
