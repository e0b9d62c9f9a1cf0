//! FIFO at a constant speed needs no events: a job's wait follows from the jobs before it.
//!
//! A recursion draws the same random numbers as the event loop, and gives every job the same times. It never knows
//! how many jobs are present, so it does not serve when their variance or probabilities are wanted.

mod pool;
mod server;

use wattq_model::{Discipline, Measure, System};

use self::{pool::PoolRecursion, server::ServerRecursion};
use crate::random::Purpose;
use crate::record::{Departure, Field, Recorder, Sums, counts_matter};
use crate::replication::Progress;
use crate::{Draws, Replication, SimError};

/// Jobs that are worked through at a time.
const BLOCK: usize = 256;

trait Recursion {
    /// How many gaps, from an arrival's own on, can decide its wait.
    fn look_ahead(&self) -> usize;

    /// Serves one arrival for each batch of `sizes`, and writes a departure for each job.
    /// `gaps[i]` is the time from the ith arrival to the next.
    fn serve<'s>(&mut self, gaps: &[f64], batches: impl Iterator<Item = (&'s [f64], &'s mut [Departure])>);

    /// Adds the server time since the last call to `sums`.
    fn settle(&mut self, sums: &mut Sums);
}

/// Runs a replication and returns the jobs simulated, or `None` if no recursion fits.
pub(crate) fn run(
    (system, measure): (&System, &Measure),
    replication: &Replication,
    recorder: &mut Recorder<'_>,
    progress: &mut Progress<'_>,
) -> Option<Result<u64, SimError>> {
    let station = system.only_station()?;
    let speed = station.speed.as_constant()?;
    let arrivals = system.arrivals();
    if station.scheduler != Discipline::Fifo
        || counts_matter(station, measure)
        || (station.servers > 1 && station.can_sleep())
    {
        return None;
    }
    let mut feed = Feed {
        gaps: Draws::new(arrivals.interarrival()?, replication, Purpose::Gaps),
        sizes: Draws::new(system.size(), replication, Purpose::Sizes),
        batches: arrivals.is_batched().then(|| Draws::new(arrivals.batch(), replication, Purpose::Batches)),
        departures: Vec::new(),
        arrived: 0,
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
    recorder: &'a mut Recorder<'r>,
    progress: &'a mut Progress<'p>,
}

impl Feed<'_, '_, '_> {
    fn measure(&mut self, mut recursion: impl Recursion, replication: &Replication) -> Result<u64, SimError> {
        self.feed(&mut recursion, replication.warmup, false)?;
        recursion.settle(&mut self.recorder.sums[0].clone());
        self.feed(&mut recursion, replication.jobs, true)?;
        recursion.settle(&mut self.recorder.sums[0]);
        // Each job adds its response time to the area under the number of jobs.
        self.recorder.sums[0][Field::JobTime] = self.recorder.total_response(0);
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
            self.gaps.skip(arrivals);
            self.sizes.skip(jobs);
            if measuring {
                if self.recorder.journal.is_some() {
                    self.departures.iter_mut().zip(self.arrived..).for_each(|(job, id)| job.id = id as u32);
                }
                self.recorder.absorb(&self.departures);
            }
            self.arrived += jobs as u64;
            self.progress.reach(self.arrived)?;
        }
        Ok(())
    }
}
