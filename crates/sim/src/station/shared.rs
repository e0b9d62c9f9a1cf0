//! Jobs in service that share the servers which are on.

use std::collections::BTreeMap;

use wattq_engine::NEVER;

use super::power::Server;
use crate::Job;
use crate::scheduler::Sharing;

/// The jobs of one priority, or all jobs if priorities do not preempt.
struct Tier<'a> {
    sharing: Box<dyn Sharing + 'a>,
    jobs: u32,
    /// Those that better priorities leave over, up to one for each job.
    servers: u32,
}

pub(super) struct Shared<'a> {
    tiers: Vec<Tier<'a>>,
    /// The busy servers. No job has one of its own.
    pub(super) servers: Vec<Server>,
    concurrency: u64,
    speed: f64,
    served_until: f64,
    next_step: (f64, usize),
    /// The waits of the jobs in service that had to wait.
    waits: BTreeMap<u64, f64>,
    /// Under a scheduler that does not tell when a job starts: when the last one left, or service began.
    last_change_of_job: Option<f64>,
}

impl<'a> Shared<'a> {
    /// `hides_starts` is for a caller's own scheduler, whose jobs are taken to start when the one before has left.
    pub(super) fn new(
        tiers: impl Iterator<Item = Box<dyn Sharing + 'a>>,
        concurrency: Option<usize>,
        hides_starts: bool,
    ) -> Self {
        Self {
            tiers: tiers.map(|sharing| Tier { sharing, jobs: 0, servers: 0 }).collect(),
            servers: Vec::new(),
            concurrency: concurrency.map_or(u64::from(u32::MAX), |most| most as u64),
            speed: 1.0,
            served_until: 0.0,
            next_step: (NEVER, 0),
            waits: BTreeMap::new(),
            last_change_of_job: (hides_starts && concurrency.is_none()).then_some(0.0),
        }
    }

    #[inline(always)]
    pub(super) fn next_step(&self) -> f64 {
        self.next_step.0
    }

    fn tier_of(&self, level: u8) -> usize {
        usize::from(level).min(self.tiers.len() - 1)
    }

    /// Does the work up to `now`, in all tiers but `except`.
    #[inline(never)]
    pub(super) fn advance(&mut self, now: f64, except: Option<usize>) {
        let work = (now - std::mem::replace(&mut self.served_until, now)) * self.speed;
        for (_, tier) in self
            .tiers
            .iter_mut()
            .enumerate()
            .filter(|(place, tier)| tier.servers > 0 && Some(*place) != except)
        {
            tier.sharing.serve_each(work, tier.servers);
        }
    }

    /// Whether a job of this priority level would get a share of the busy servers.
    pub(super) fn has_room(&self, level: u8) -> bool {
        let tier = self.tier_of(level);
        let taken: u64 = self.tiers[..tier].iter().map(|better| u64::from(better.jobs)).sum();
        u64::from(self.tiers[tier].jobs)
            < (self.servers.len() as u64).saturating_sub(taken) * self.concurrency
    }

    pub(super) fn start(&mut self, job: Job, level: u8, now: f64, wait: f64) {
        let tier = self.tier_of(level);
        let tier = &mut self.tiers[tier];
        match &mut self.last_change_of_job {
            Some(last) if tier.jobs == 0 => *last = now,
            None if wait > 0.0 => {
                self.waits.insert(job.id, wait);
            }
            _ => {}
        }
        tier.sharing.take_in(job);
        tier.jobs += 1;
    }

    /// Carries out the next step. If a job ends there, returns it with a way from its response time to its wait.
    #[inline(never)]
    pub(super) fn step(&mut self, now: f64) -> Option<(Job, impl Fn(f64) -> f64 + use<>)> {
        self.advance(now, Some(self.next_step.1));
        let tier = &mut self.tiers[self.next_step.1];
        let job = tier.sharing.step_on(tier.servers)?;
        tier.jobs -= 1;
        let service = self.last_change_of_job.as_mut().map(|last| now - std::mem::replace(last, now));
        let wait = self.waits.remove(&job.id).unwrap_or(0.0);
        Some((job, move |response: f64| service.map_or(wait, |service| response - service)))
    }

    /// After an event, shares out the servers anew and finds the next step.
    #[inline(never)]
    pub(super) fn plan(&mut self, now: f64, speed: f64) {
        (self.speed, self.next_step) = (speed, (NEVER, 0));
        let mut left = self.servers.len() as u32;
        for (place, tier) in self.tiers.iter_mut().enumerate() {
            tier.servers = tier.jobs.min(left);
            left -= tier.servers;
            if tier.servers > 0 {
                let time = now + (tier.sharing.work_each_to_step(tier.servers) / speed).max(0.0);
                self.next_step = if time < self.next_step.0 { (time, place) } else { self.next_step };
            }
        }
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.served_until -= amount;
        self.next_step.0 = (self.next_step.0 - amount).max(0.0);
        self.last_change_of_job.iter_mut().for_each(|last| *last -= amount);
    }
}
