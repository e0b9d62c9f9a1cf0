//! Jobs in service that each have their own servers.

use std::collections::BTreeSet;
use std::hint::black_box;

use super::completions::Completions;
use super::power::Server;
use super::waiting::Waiting;
use crate::Job;
use crate::scheduler::Order;

/// It fills one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Running {
    pub(super) job: Job,
    /// The time that it waited before its first start.
    pub(super) wait: f64,
    pub(super) server: Server,
    pub(super) time_per_work: f64,
}

/// A running job's priority level, rank, id and slot. The greatest is displaced first.
type Standing = (u8, u64, u64, usize);

/// Finds the job that an arrival displaces.
struct Preemption {
    order: Order,
    across_priorities: bool,
    standings: BTreeSet<Standing>,
    by_slot: Vec<Standing>,
}

/// Each running job has a slot, which is its own until it is [freed](Self::free) or given to another.
pub(super) struct Exclusive {
    completions: Completions,
    running: Vec<Running>,
    free_slots: Vec<u32>,
    preemption: Option<Box<Preemption>>,
}

impl Exclusive {
    pub(super) fn new(order: Order, across_priorities: bool) -> Self {
        let preemption = || {
            Box::new(Preemption { order, across_priorities, standings: BTreeSet::new(), by_slot: Vec::new() })
        };
        let preempts = order.preempts || across_priorities;
        Self {
            completions: Completions::new(preempts),
            running: Vec::new(),
            free_slots: Vec::new(),
            preemption: preempts.then(preemption),
        }
    }

    #[inline(always)]
    pub(super) fn next_completion(&self) -> f64 {
        self.completions.earliest()
    }

    #[inline(always)]
    pub(super) fn vacant_slot(&mut self) -> usize {
        self.free_slots.pop().map_or_else(|| self.add_slot(), |slot| slot as usize)
    }

    #[cold]
    fn add_slot(&mut self) -> usize {
        self.completions.add_slot(self.running.len());
        self.running.push(Running::default());
        self.running.len() - 1
    }

    #[inline(always)]
    pub(super) fn start(&mut self, slot: usize, running: Running, level: u8, now: f64, work: f64) {
        let end = now + work * running.time_per_work;
        self.running[slot] = running;
        self.completions.set(slot, end);
        if let Some(preemption) = &mut self.preemption {
            preemption.enter(slot, &running.job.aside(), level, end);
        }
    }

    /// The job that ends next, and its slot.
    #[inline(always)]
    pub(super) fn complete(&mut self) -> (usize, Running) {
        // Reading many jobs at once lets their misses of the cache overlap.
        let slot = self.completions.take_earliest(|soon| _ = black_box(self.running[soon].wait));
        if let Some(preemption) = &mut self.preemption {
            preemption.leave(slot);
        }
        (slot, self.running[slot])
    }

    #[inline(always)]
    pub(super) fn free(&mut self, slot: usize) {
        self.completions.clear(slot);
        self.free_slots.push(slot as u32);
    }

    #[inline(always)]
    pub(super) fn preempts(&self) -> bool {
        self.preemption.is_some()
    }

    /// Takes out of service the job that a new one of this priority level displaces, if there is one.
    #[inline(never)]
    pub(super) fn displace_for(
        &mut self,
        job: &Job,
        level: u8,
        now: f64,
    ) -> Option<(usize, Server, Waiting)> {
        let preemption = self.preemption.as_mut()?;
        let Preemption { order, across_priorities, standings, .. } = &**preemption;
        let remaining =
            |slot: usize| (self.completions.get(slot) - now).max(0.0) / self.running[slot].time_per_work;
        let outranked = |&&(own_level, .., slot): &&Standing| {
            own_level == level
                && order.preempts
                && (order.rank)(job, job.size) < (order.rank)(&self.running[slot].job, remaining(slot))
        };
        let lower = standings.last().filter(|worst| *across_priorities && worst.0 > level);
        let &(.., slot) =
            lower.or_else(|| standings.range(..(level + 1, 0, 0, 0)).next_back().filter(outranked))?;
        let Running { job, wait, server, .. } = self.running[slot];
        let displaced = Waiting { job, progress: Some((remaining(slot), wait)) };
        preemption.leave(slot);
        Some((slot, server, displaced))
    }

    /// Gives the job of a single server a new speed.
    pub(super) fn retime_only(&mut self, now: f64, time_per_work: f64) {
        let end = self.next_completion();
        if let Some(running) =
            self.running.first_mut().filter(|it| end.is_finite() && it.time_per_work != time_per_work)
        {
            let work = (end - now).max(0.0) / std::mem::replace(&mut running.time_per_work, time_per_work);
            self.completions.set(0, now + work * time_per_work);
        }
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.completions.shift(amount);
        if let Some(preemption) = self.preemption.as_mut().filter(|it| it.order.follows_remaining_work) {
            for (level, .., slot) in std::mem::take(&mut preemption.standings) {
                preemption.enter(slot, &self.running[slot].job, level, self.completions.get(slot));
            }
        }
    }
}

impl Preemption {
    #[inline(never)]
    fn enter(&mut self, slot: usize, job: &Job, level: u8, end: f64) {
        let rank =
            if self.order.follows_remaining_work { end.to_bits() } else { (self.order.rank)(job, job.size) };
        let standing = (level, rank, job.id, slot);
        self.by_slot.resize(self.by_slot.len().max(slot + 1), standing);
        self.by_slot[slot] = standing;
        self.standings.insert(standing);
    }

    #[inline(never)]
    fn leave(&mut self, slot: usize) {
        self.standings.remove(&self.by_slot[slot]);
    }
}
