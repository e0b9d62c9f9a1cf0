//! The event loop: feeds arrivals to a network, and lets its events happen in between.

use wattq_engine::NEVER;
use wattq_model::System;

use crate::network::{Context, Network, Stretch};
use crate::random::Purpose;
use crate::record::Recorder;
use crate::replication::Progress;
use crate::speed::shortest_service;
use crate::{Census, Draws, JobRecord, Replication, SimError};

/// Jobs between two looks at the watcher and the queue's length, and so the size of a block of departures.
const BLOCK: u64 = 256;
/// A queue of this many jobs, beyond those that servers, batches and thresholds explain, is taken to be endless.
const LONGEST_QUEUE: usize = 4_000_000;
/// The clock restarts after this many mean service times, so it resolves 10⁻¹¹ of one.
const HORIZON: f64 = 65_536.0;

/// The first jobs of a run, and what the servers did until the last of them left.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timeline {
    /// Each job's arrival time and record, in order of arrival.
    pub jobs: Vec<(f64, JobRecord)>,
    /// The state at time 0, and after each event.
    pub states: Vec<(f64, Census)>,
}

pub(crate) struct Driver<'a, N> {
    network: N,
    context: Context<'a>,
    system: &'a System,
    /// The gaps, unless a trace is replayed.
    gaps: Option<Draws<'a>>,
    batches: Option<Draws<'a>>,
    pub(crate) recorder: Recorder<'a>,
    pub(crate) progress: Progress<'a>,
    servers: usize,
    horizon: f64,
    longest_queue: usize,
    restarted_at_job: u64,
}

impl<'a, N: Network> Driver<'a, N> {
    pub(crate) fn new(
        (network, context): (N, Context<'a>),
        (system, replication): (&'a System, &Replication),
        recorder: Recorder<'a>,
        progress: Progress<'a>,
    ) -> Self {
        let arrivals = system.arrivals();
        let service = shortest_service(system);
        let held: usize = system.groups().iter().map(|station| station.wake_after * station.copies).sum();
        let explained = ((held + 20) as f64 * arrivals.batch().mean()).min(4.0 * LONGEST_QUEUE as f64);
        Self {
            network,
            context,
            system,
            gaps: arrivals.interarrival().map(|gap| Draws::new(gap, replication, Purpose::Gaps)),
            batches: arrivals
                .is_batched()
                .then(|| Draws::new(arrivals.batch(), replication, Purpose::Batches)),
            recorder,
            progress,
            servers: system.server_count(),
            horizon: HORIZON * if service > 0.0 { service } else { 1.0 / arrivals.rate() },
            longest_queue: LONGEST_QUEUE
                + system.server_count()
                + 20 * system.station_count()
                + explained as usize,
            restarted_at_job: 0,
        }
    }

    pub(crate) fn arrived(&self) -> u64 {
        self.context.arrived
    }

    /// Measures jobs by order of arrival, and follows each to its end while arrivals go on.
    /// Returns the number that were still there when arrivals had to stop.
    pub(crate) fn measure(&mut self, replication: &Replication) -> Result<u64, SimError> {
        if let Some(trace) = self.system.arrivals().trace() {
            return self.replay(trace.times()).map(|()| 0);
        }
        if replication.warmup > 0 {
            self.feed(replication.warmup)?;
            let mut discarded = self.recorder.sums.clone();
            self.network.settle(self.context.clock.now(), &self.context, &mut discarded);
        }
        self.restart(true);
        self.feed(replication.jobs)?;
        self.network.settle(self.context.clock.now(), &self.context, &mut self.recorder.sums);
        self.restart(false);
        let patience = self.arrived().saturating_mul(20).saturating_add(self.longest_queue as u64);
        let mut more = 1;
        while self.context.departures.awaited() > 0 && self.arrived() < patience {
            self.feed(more)?;
            more = (2 * more).min(BLOCK.max(4 * self.system.station_count() as u64));
        }
        let hurried = self.context.departures.awaited() as u64;
        if hurried > 0 {
            self.run_out()?;
        }
        Ok(hurried)
    }

    /// The census as each of `count` equal blocks of jobs ends.
    pub(crate) fn observe(&mut self, count: u64, block: u64) -> Result<Vec<Census>, SimError> {
        let census_after = |blocks: u64| {
            self.feed((blocks * block).saturating_sub(self.arrived()))?;
            Ok(self.network.census())
        };
        (1..=count).map(census_after).collect()
    }

    /// Runs about `jobs` jobs and no more, noting the state after every event.
    pub(crate) fn timeline(&mut self, jobs: usize) -> Timeline {
        self.recorder.journal = Some(Vec::new());
        self.restart(true);
        let mut rows = self.system.arrivals().trace().map_or(&[][..], |trace| trace.times()).iter().skip(1);
        let (mut arrivals, mut states) = (Vec::new(), vec![(0.0, self.network.census())]);
        let mut next_arrival = 0.0;
        while next_arrival != NEVER || self.network.census().jobs() > 0 {
            let now = self.network.next_event().min(next_arrival);
            if self.network.next_event() <= self.context.clock.end_of_instant(next_arrival) {
                self.network.fire(now, &mut self.context);
            } else {
                let batch = self.batches.as_mut().map_or(1, |batches| batches.draw() as usize).min(4 * jobs);
                self.network.arrive(now, batch, &mut self.context);
                arrivals.resize(arrivals.len() + batch, now);
                next_arrival = match &mut self.gaps {
                    _ if arrivals.len() >= jobs => NEVER,
                    Some(gaps) => now + gaps.draw(),
                    None => rows.next().copied().unwrap_or(NEVER),
                };
                if next_arrival == NEVER {
                    self.network.close(now, &mut self.context);
                }
            }
            states.push((now, self.network.census()));
        }
        self.flush();
        let mut records = self.recorder.journal.take().unwrap_or_default();
        records.sort_by_key(|record| record.id);
        Timeline { jobs: arrivals.into_iter().zip(records).collect(), states }
    }

    /// Lets at least `jobs` more jobs arrive, and stops just before the arrival after them.
    fn feed(&mut self, jobs: u64) -> Result<(), SimError> {
        let end = self.arrived().saturating_add(jobs);
        while self.arrived() < end {
            // A restart costs a step for each server and epoch, which enough jobs must share.
            let cost = (self.servers + self.context.departures.earlier_epochs()) as u64 / 8;
            let may_restart = self.arrived() >= self.restarted_at_job + cost;
            let block_end = end.min(self.arrived() + BLOCK);
            let horizon = if may_restart { self.horizon } else { NEVER };
            let Self { network, context, gaps: Some(gaps), batches, .. } = self else { return Ok(()) };
            match batches {
                Some(batches) => feed_stretch(
                    network,
                    context,
                    Stretch { gaps, batch: || batches.draw() as usize, end: block_end, horizon },
                ),
                None => {
                    feed_stretch(network, context, Stretch { gaps, batch: || 1, end: block_end, horizon })
                }
            }
            self.flush();
            let queue = self.arrived() - self.context.departures.count();
            if queue > self.longest_queue as u64 {
                return Err(SimError::QueueTooLong(self.longest_queue));
            }
            if self.context.clock.now() > horizon {
                self.catch_up();
                self.restart(self.context.departures.is_measuring());
            }
            self.progress.reach(self.arrived())?;
        }
        self.catch_up();
        Ok(())
    }

    fn replay(&mut self, times: &[f64]) -> Result<(), SimError> {
        self.restart(true);
        for block in times.chunks(BLOCK as usize) {
            for &time in block {
                run_until(&mut self.network, &mut self.context, time);
                self.network.arrive(time, 1, &mut self.context);
            }
            self.flush();
            self.progress.reach(self.arrived())?;
        }
        self.run_out()?;
        self.network.settle(self.context.clock.now(), &self.context, &mut self.recorder.sums);
        Ok(())
    }

    /// Goes on without arrivals until the last job has left.
    fn run_out(&mut self) -> Result<(), SimError> {
        self.network.close(self.context.clock.now(), &mut self.context);
        for instants in 1_u64.. {
            if self.context.departures.count() == self.arrived() {
                break;
            }
            let next = self.network.next_event();
            run_until(&mut self.network, &mut self.context, next);
            if instants % (64 * BLOCK) == 0 {
                self.flush();
                self.progress.report(self.arrived())?;
            }
        }
        self.flush();
        Ok(())
    }

    fn catch_up(&mut self) {
        self.network.catch_up(&mut self.context);
        self.flush();
    }

    fn flush(&mut self) {
        self.context.departures.flush(&mut self.recorder);
    }

    fn restart(&mut self, measuring: bool) {
        let shift = self.context.clock.restart();
        self.network.shift(shift);
        self.restarted_at_job = self.arrived();
        self.context.departures.restart(shift, self.context.arrived, measuring);
    }
}

#[inline(never)]
fn feed_stretch(
    network: &mut impl Network,
    context: &mut Context<'_>,
    mut stretch: Stretch<'_, '_, impl FnMut() -> usize>,
) {
    loop {
        let now = context.clock.now();
        network.arrive(now, (stretch.batch)(), context);
        let next = network.run_ahead(now + stretch.gaps.draw(), &mut stretch, context);
        run_until(network, context, next);
        if stretch.is_over(context.arrived, next) {
            return;
        }
    }
}

#[inline(always)]
fn run_until(network: &mut impl Network, context: &mut Context<'_>, time: f64) {
    context.clock.advance_to(time);
    network.run_until(time, context);
}
