//! The jobs that wait: which of them is next, and when one gives up.

use std::collections::BTreeMap;

use wattq_engine::{NEVER, TimerStack};

use crate::Job;
use crate::ring::Ring;
use crate::scheduler::Order;

/// A job out of service.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub(super) job: Job,
    /// If it has been displaced: its remaining work, and the time that it waited before its first start.
    pub(super) progress: Option<(f64, f64)>,
}

impl Waiting {
    #[inline(always)]
    pub(super) fn remaining(&self) -> f64 {
        self.progress.map_or(self.job.size, |(remaining, _)| remaining)
    }
}

/// The least is next.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// Under first fit, the servers that the job needs, so that those which fit are found without a scan.
    lane: u32,
    level: u8,
    /// A job that was displaced by a better priority resumes before others of its own start.
    is_fresh: bool,
    rank: u64,
    id: u64,
}

/// Any order, with jobs that can leave from the middle.
struct Sorted {
    jobs: BTreeMap<Key, (Waiting, Option<usize>)>,
    order: Order,
    first_fit: bool,
    deadlines: TimerStack,
    /// The job of each slot of `deadlines`.
    keys: Vec<Key>,
}

pub(super) struct WaitingRoom {
    /// In use if there is no `sorted`.
    plain: Ring,
    sorted: Option<Box<Sorted>>,
    next_deadline: f64,
    servers_needed: u64,
}

impl WaitingRoom {
    /// For patient jobs in order of arrival.
    pub(super) fn plain() -> Self {
        Self { plain: Ring::default(), sorted: None, next_deadline: NEVER, servers_needed: 0 }
    }

    pub(super) fn sorted(order: Order, first_fit: bool) -> Self {
        let sorted = Sorted {
            jobs: BTreeMap::new(),
            order,
            first_fit,
            deadlines: TimerStack::new(1),
            keys: Vec::new(),
        };
        Self { sorted: Some(Box::new(sorted)), ..Self::plain() }
    }

    /// The servers that all waiting jobs need together.
    #[inline(always)]
    pub(super) fn servers_needed(&self) -> u64 {
        self.servers_needed
    }

    #[inline(always)]
    pub(super) fn next_deadline(&self) -> f64 {
        self.next_deadline
    }

    /// Adds a job of a priority `level`, which gives up at `deadline`.
    #[inline(always)]
    pub(super) fn push(&mut self, waiting: Waiting, level: u8, deadline: f64) {
        self.servers_needed += u64::from(waiting.job.tag.servers());
        match &mut self.sorted {
            Some(sorted) => {
                self.next_deadline =
                    sorted.push(Waiting { job: waiting.job.aside(), ..waiting }, level, deadline)
            }
            None => self.plain.push(waiting.job),
        }
    }

    /// The priority level of the next job.
    #[inline(always)]
    pub(super) fn next_level(&self) -> Option<u8> {
        match &self.sorted {
            Some(sorted) => sorted.jobs.first_key_value().map(|(key, _)| key.level),
            None => self.plain.front().map(|_| 0),
        }
    }

    /// Takes the next job, if it can start on this many servers.
    #[inline(always)]
    pub(super) fn pop(&mut self, servers: u32) -> Option<Waiting> {
        if self.servers_needed == 0 {
            return None;
        }
        let waiting = match &mut self.sorted {
            Some(sorted) => {
                let Waiting { job, progress } = sorted.pop(servers)?;
                self.next_deadline = sorted.deadlines.earliest();
                Waiting { job: job.aside(), progress }
            }
            None => {
                self.plain.front().filter(|job| job.tag.servers() <= servers)?;
                Waiting { job: self.plain.pop()?, progress: None }
            }
        };
        self.servers_needed -= u64::from(waiting.job.tag.servers());
        Some(waiting)
    }

    /// Takes the job whose patience has run out.
    pub(super) fn pop_expired(&mut self) -> Option<Job> {
        let sorted = self.sorted.as_mut()?;
        let job = sorted.remove(sorted.keys[sorted.deadlines.earliest_slot()?])?.job;
        self.next_deadline = sorted.deadlines.earliest();
        self.servers_needed -= u64::from(job.tag.servers());
        Some(job)
    }

    pub(super) fn shift(&mut self, amount: f64) {
        if let Some(sorted) = &mut self.sorted {
            sorted.deadlines.shift(amount);
            self.next_deadline = sorted.deadlines.earliest();
        }
    }
}

impl Sorted {
    /// Returns the earliest deadline.
    #[inline(never)]
    fn push(&mut self, waiting: Waiting, level: u8, deadline: f64) -> f64 {
        let key = Key {
            lane: if self.first_fit { waiting.job.tag.servers() } else { 0 },
            level,
            is_fresh: waiting.progress.is_none() || self.order.preempts,
            rank: (self.order.rank)(&waiting.job, waiting.remaining()),
            id: waiting.job.id,
        };
        let slot = (deadline != NEVER).then(|| self.deadlines.insert(deadline));
        if let Some(slot) = slot {
            self.keys.resize(self.keys.len().max(slot + 1), key);
            self.keys[slot] = key;
        }
        self.jobs.insert(key, (waiting, slot));
        self.deadlines.earliest()
    }

    #[inline(never)]
    fn pop(&mut self, servers: u32) -> Option<Waiting> {
        if self.first_fit {
            let head =
                |lane: u32| self.jobs.range(Key { lane, ..Key::default() }..).next().map(|(key, _)| *key);
            let heads = std::iter::successors(head(0), |key| head(key.lane + 1));
            let oldest =
                heads.take_while(|key| key.lane <= servers).min_by_key(|&key| Key { lane: 0, ..key })?;
            return self.remove(oldest);
        }
        let (waiting, slot) =
            self.jobs.first_entry().filter(|next| next.get().0.job.tag.servers() <= servers)?.remove();
        slot.map(|slot| self.deadlines.remove(slot));
        Some(waiting)
    }

    fn remove(&mut self, key: Key) -> Option<Waiting> {
        let (waiting, slot) = self.jobs.remove(&key)?;
        slot.map(|slot| self.deadlines.remove(slot));
        Some(waiting)
    }
}
