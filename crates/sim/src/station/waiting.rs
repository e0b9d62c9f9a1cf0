//! The jobs that wait: which of them is next, and when one gives up.

use std::collections::BTreeMap;

use wattq_engine::{NEVER, TimerStack, earlier};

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

/// Jobs in order of arrival that can leave from the middle. Their deadlines keep that order too.
struct Impatient {
    deadlines: TimerStack,
    /// The job of each slot of `deadlines`.
    jobs: Vec<Job>,
}

enum Line {
    Plain(Ring),
    Impatient(Box<Impatient>),
    Sorted(Box<Sorted>),
}

pub(super) struct WaitingRoom {
    line: Line,
    next_deadline: f64,
    servers_needed: u64,
}

impl WaitingRoom {
    pub(super) fn in_order_of_arrival(jobs_give_up: bool) -> Self {
        let impatient = || Box::new(Impatient { deadlines: TimerStack::new(1), jobs: Vec::new() });
        Self::with(if jobs_give_up { Line::Impatient(impatient()) } else { Line::Plain(Ring::default()) })
    }

    pub(super) fn sorted(order: Order, first_fit: bool) -> Self {
        let (jobs, deadlines, keys) = (BTreeMap::new(), TimerStack::new(1), Vec::new());
        Self::with(Line::Sorted(Box::new(Sorted { jobs, order, first_fit, deadlines, keys })))
    }

    fn with(line: Line) -> Self {
        Self { line, next_deadline: NEVER, servers_needed: 0 }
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
        self.next_deadline = earlier(deadline, self.next_deadline);
        match &mut self.line {
            Line::Plain(jobs) => jobs.push(waiting.job),
            Line::Impatient(line) => line.push(waiting.job.aside(), deadline),
            Line::Sorted(line) => line.push(Waiting { job: waiting.job.aside(), ..waiting }, level, deadline),
        }
    }

    /// The priority level of the next job.
    #[inline(always)]
    pub(super) fn next_level(&self) -> Option<u8> {
        match &self.line {
            Line::Sorted(line) => line.jobs.first_key_value().map(|(key, _)| key.level),
            Line::Plain(_) | Line::Impatient(_) => (self.servers_needed > 0).then_some(0),
        }
    }

    /// Takes the next job, if it can start on this many servers.
    #[inline(always)]
    pub(super) fn pop(&mut self, servers: u32) -> Option<Waiting> {
        if self.servers_needed == 0 {
            return None;
        }
        let waiting = match &mut self.line {
            Line::Plain(jobs) => {
                jobs.front().filter(|job| job.tag.servers() <= servers)?;
                Waiting { job: jobs.pop()?, progress: None }
            }
            Line::Impatient(line) => {
                let slot =
                    line.deadlines.oldest_slot().filter(|&it| line.jobs[it].tag.servers() <= servers)?;
                self.next_deadline = line.remove(slot);
                Waiting { job: line.jobs[slot], progress: None }
            }
            Line::Sorted(line) => {
                let Waiting { job, progress } = line.pop(servers)?;
                self.next_deadline = line.deadlines.earliest();
                Waiting { job: job.aside(), progress }
            }
        };
        self.servers_needed -= u64::from(waiting.job.tag.servers());
        Some(waiting)
    }

    /// Takes the job whose patience has run out.
    pub(super) fn pop_expired(&mut self) -> Option<Job> {
        let job;
        (job, self.next_deadline) = match &mut self.line {
            Line::Plain(_) => return None,
            Line::Impatient(line) => {
                line.deadlines.earliest_slot().map(|it| (line.jobs[it], line.remove(it)))?
            }
            Line::Sorted(line) => {
                (line.remove(line.keys[line.deadlines.earliest_slot()?])?.job, line.deadlines.earliest())
            }
        };
        self.servers_needed -= u64::from(job.tag.servers());
        Some(job)
    }

    pub(super) fn shift(&mut self, amount: f64) {
        let deadlines = match &mut self.line {
            Line::Plain(_) => return,
            Line::Impatient(line) => &mut line.deadlines,
            Line::Sorted(line) => &mut line.deadlines,
        };
        deadlines.shift(amount);
        self.next_deadline = deadlines.earliest();
    }
}

impl Impatient {
    #[inline(never)]
    fn push(&mut self, job: Job, deadline: f64) {
        let slot = self.deadlines.insert(deadline);
        self.jobs.resize(self.jobs.len().max(slot + 1), job);
        self.jobs[slot] = job;
    }

    /// Returns the earliest deadline that is left.
    #[inline(never)]
    fn remove(&mut self, slot: usize) -> f64 {
        self.deadlines.remove(slot);
        self.deadlines.earliest()
    }
}

impl Sorted {
    #[inline(never)]
    fn push(&mut self, waiting: Waiting, level: u8, deadline: f64) {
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
