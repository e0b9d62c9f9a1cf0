//! Feeds a recursion with blocks of draws, and records what it gives.

use std::iter::empty;

use wattq_model::{Measure, System};

use super::kiefer_wolfowitz::PoolRecursion;
use super::lindley::ServerRecursion;
use super::{Recursion, recursive_station};
use crate::random::Purpose;
use crate::record::{Departure, Field, Recorder};
use crate::replication::Progress;
use crate::{Draws, Replication, SimError};

/// Jobs that are worked through at a time.
const BLOCK: usize = 256;

/// Runs a replication and returns the jobs simulated, or `None` if no recursion fits.
pub(crate) fn run(
    (system, measure): (&System, &Measure),
    replication: &Replication,
    recorder: &mut Recorder<'_>,
    progress: &mut Progress<'_>,
) -> Option<Result<u64, SimError>> {
    let ((station, speed), arrivals) = (recursive_station(system, measure)?, system.arrivals());
    let mut feed = Feed {
        gaps: Draws::new(arrivals.interarrival()?, replication, Purpose::Gaps { class: 0 }),
        sizes: Draws::new(system.size(), replication, Purpose::Sizes { class: 0 }),
        batches: arrivals
            .is_batched()
            .then(|| Draws::new(arrivals.batch(), replication, Purpose::Batches { class: 0 })),
        departures: Vec::new(),
        arrived: 0,
        now: 0.0,
        recorder,
        progress,
    };
    Some(if station.servers == 1 {
        feed.measure(ServerRecursion::new(station, speed, 1.0 / arrivals.rate(), replication), replication)
    } else {
        feed.measure(PoolRecursion::new(station, speed), replication)
    })
}

struct Feed<'a, 'r, 'p> {
    gaps: Draws<'a>,
    sizes: Draws<'a>,
    batches: Option<Draws<'a>>,
    departures: Vec<Departure>,
    arrived: u64,
    /// The time of the next arrival, which is kept only for a journal.
    now: f64,
    recorder: &'a mut Recorder<'r>,
    progress: &'a mut Progress<'p>,
}

impl Feed<'_, '_, '_> {
    fn measure(&mut self, mut recursion: impl Recursion, replication: &Replication) -> Result<u64, SimError> {
        self.feed(&mut recursion, replication.warmup, false)?;
        self.recorder.add_time(false, None, empty(), |sums| recursion.settle(&mut sums[0]));
        self.feed(&mut recursion, replication.jobs, true)?;
        let responses = self.recorder.total_response();
        self.recorder.add_time(true, None, empty(), |sums| {
            recursion.settle(&mut sums[0]);
            // Each job adds its response time to the area under the number of jobs.
            sums[0][Field::JobTime] = responses;
        });
        Ok(self.arrived)
    }

    fn feed(&mut self, recursion: &mut impl Recursion, jobs: u64, measuring: bool) -> Result<(), SimError> {
        let end = self.arrived.saturating_add(jobs);
        let mut batch_sizes = Vec::new();
        while self.arrived < end {
            // A block as long as the look-ahead keeps the cost of carrying that over in proportion.
            let mut jobs = (end - self.arrived).min(BLOCK.max(recursion.look_ahead()) as u64) as usize;
            let mut arrivals = jobs;
            if let Some(batches) = &mut self.batches {
                batch_sizes.clear();
                let wanted = std::mem::take(&mut jobs);
                while jobs < wanted {
                    batch_sizes.push(batches.draw() as usize);
                    jobs += batch_sizes[batch_sizes.len() - 1];
                }
                arrivals = batch_sizes.len();
            }
            self.departures.resize(jobs, Departure::default());
            let gaps = self.gaps.peek(arrivals + recursion.look_ahead());
            let (mut sizes, mut departures) = (self.sizes.peek(jobs), self.departures.as_mut_slice());
            if self.batches.is_some() {
                let split = |&batch: &usize| sizes.split_off(..batch).zip(departures.split_off_mut(..batch));
                recursion.serve(gaps, batch_sizes.iter().map_while(split));
            } else {
                recursion.serve(gaps, sizes.chunks_exact(1).zip(departures.chunks_exact_mut(1)));
            }
            if self.recorder.journal.is_some() {
                let mut departures = self.departures.iter_mut().zip(self.arrived..);
                for (arrival, gap) in gaps[..arrivals].iter().enumerate() {
                    for (job, id) in departures.by_ref().take(batch_sizes.get(arrival).copied().unwrap_or(1))
                    {
                        (job.id, job.end) = (id as u32, self.now + job.response);
                    }
                    self.now += gap;
                }
            }
            self.gaps.skip(arrivals);
            self.sizes.skip(jobs);
            if measuring {
                self.recorder.add_jobs(&self.departures, &[], 0.0);
            }
            self.arrived += jobs as u64;
            self.progress.reach(self.arrived)?;
        }
        Ok(())
    }
}
