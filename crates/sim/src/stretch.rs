//! Arrivals as the hot loops take them.

use crate::context::Context;
use crate::controls::{Outlook, Probe};
use crate::job::Tag;
use crate::node::Arrive;
use crate::{Draws, Job};

/// An arrival whose jobs are still to be made.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) jobs: usize,
    pub(crate) class: usize,
    /// The size and the servers of its job, if a log has them.
    pub(crate) recorded: (Option<f64>, Option<u32>),
    /// The draw that follows it, in a renewal stream.
    pub(crate) gap: Option<f64>,
    /// The time of the next arrival of any class.
    pub(crate) next: f64,
}

/// Where arrivals come from.
pub(crate) trait Supply<'a> {
    /// Passes the arrival that is due `now`.
    fn pass(&mut self, now: f64, context: &mut Context<'_>) -> Arrival;

    /// One of its jobs.
    fn job(&mut self, arrival: &Arrival, now: f64, context: &mut Context<'_>) -> Job;

    /// Its gaps and sizes, if it is one renewal stream of plain jobs.
    fn plain(&mut self) -> Option<[&mut Draws<'a>; 2]> {
        None
    }

    /// Whether the run goes on past the end of an arrival's instant.
    fn allows(&self, _instant: f64) -> bool {
        true
    }
}

/// One renewal stream of plain jobs, in batches that `B` gives.
pub(crate) struct Plain<'s, 'a, B> {
    pub(crate) gaps: &'s mut Draws<'a>,
    pub(crate) sizes: &'s mut Draws<'a>,
    pub(crate) batch: B,
}

impl<'a, B: FnMut() -> usize> Supply<'a> for Plain<'_, 'a, B> {
    #[inline(always)]
    fn pass(&mut self, now: f64, _: &mut Context<'_>) -> Arrival {
        let gap = self.gaps.draw();
        Arrival { jobs: (self.batch)(), class: 0, recorded: (None, None), gap: Some(gap), next: now + gap }
    }

    #[inline(always)]
    fn job(&mut self, _: &Arrival, now: f64, context: &mut Context<'_>) -> Job {
        Job { id: context.visits.next_id(), arrival: now, size: self.sizes.draw(), tag: Tag::default() }
    }

    #[inline(always)]
    fn plain(&mut self) -> Option<[&mut Draws<'a>; 2]> {
        Some([self.gaps, self.sizes])
    }
}

/// When a block of jobs ends: once `end` have come, or at an arrival past `latest`.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub(crate) end: u64,
    pub(crate) latest: f64,
}

impl Block {
    #[inline(always)]
    pub(crate) fn is_over(self, entered: u64, next_arrival: f64) -> bool {
        entered >= self.end || next_arrival > self.latest
    }
}

/// The arrivals that are to come before the driver next looks up.
pub(crate) struct Stretch<S, P> {
    pub(crate) supply: S,
    pub(crate) probe: P,
    pub(crate) block: Block,
}

impl<'a, S: Supply<'a>, P: Probe> Stretch<S, P> {
    /// Brings the arrival that is due to `node`, with at most `most` jobs, and returns the time of the next.
    #[inline(always)]
    pub(crate) fn bring(&mut self, most: usize, node: &mut impl Arrive, context: &mut Context<'_>) -> f64 {
        let now = context.clock.now();
        let (arrival, mut work) = (self.supply.pass(now, context), 0.0);
        let before = if self.probe.is_on() { node.outlook(now) } else { Outlook::default() };
        node.admit(now, arrival.jobs.min(most), context, |context| {
            let job = self.supply.job(&arrival, now, context);
            work += job.size;
            job
        });
        if self.probe.is_on() {
            self.tell_probe(&arrival, work, [before, node.outlook(now)]);
        }
        arrival.next
    }

    /// The outlooks are those before the arrival, which brought this work, and after it.
    #[inline(always)]
    pub(crate) fn tell_probe(&mut self, arrival: &Arrival, work: f64, [before, after]: [Outlook; 2]) {
        self.probe.arrival(arrival.class, work, before);
        if let Some(gap) = arrival.gap {
            self.probe.gap(arrival.class, gap, after);
        }
    }
}
