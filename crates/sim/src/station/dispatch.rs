//! Brings jobs and servers together: on an arrival, a completion, or when a server comes on.

use wattq_engine::NEVER;

use super::exclusive::Running;
use super::power::Server;
use super::waiting::Waiting;
use super::{GeneralStation, Service};
use crate::Job;
use crate::context::Context;

impl GeneralStation<'_> {
    /// Gives a job that arrives alone a server at once, or else a place to wait.
    #[inline(always)]
    pub(super) fn take_in(
        &mut self,
        job: Job,
        alone: bool,
        deadline: f64,
        now: f64,
        context: &mut Context<'_>,
    ) {
        let fresh = Waiting { job, progress: None };
        if let Service::Exclusive(exclusive) = &mut self.service {
            let free = u64::from(self.fleet.idle()) > self.waiting.servers_needed();
            if free && (alone || exclusive.preempts()) && !self.has_wide_jobs {
                let (slot, server) = (exclusive.vacant_slot(), self.fleet.occupy(now));
                self.surcharge(server, 1.0, now);
                return self.start(slot, server, fresh, now, context);
            }
            if exclusive.preempts()
                && let Some((slot, server, displaced)) =
                    exclusive.displace_for(&job.aside(), context.levels[job.class()], now)
            {
                self.waiting.push(displaced, context.levels[displaced.job.class()], NEVER);
                return self.start(slot, server, fresh, now, context);
            }
        }
        self.waiting.push(fresh, context.levels[job.class()], deadline);
    }

    #[inline(always)]
    fn start(&mut self, slot: usize, server: Server, waiting: Waiting, now: f64, context: &Context<'_>) {
        let Service::Exclusive(exclusive) = &mut self.service else { return };
        let job = waiting.job;
        let (work, wait) = waiting.progress.unwrap_or_else(|| (job.size, context.visits.age(&job, now)));
        let time_per_work = self.speeds.of_unlike(server.kind).unwrap_or(self.speeds.current).time_per_work;
        let level = if exclusive.preempts() { context.levels[job.class()] } else { 0 };
        exclusive.start(slot, Running { job, wait, server, time_per_work }, level, now, work);
    }

    /// Bills one more or one fewer of unlike servers as busy.
    #[inline(always)]
    fn surcharge(&mut self, server: Server, change: f64, now: f64) {
        if let Some(gear) = self.speeds.of_unlike(server.kind) {
            // A running total would keep its rounding errors when no server is busy.
            let is_last = change < 0.0 && self.fleet.busy() == 1;
            let watts = if is_last { 0.0 } else { self.fleet.surcharge.level() + change * gear.watts };
            self.fleet.surcharge.set(now, watts);
        }
    }

    #[inline(always)]
    pub(super) fn release(&mut self, server: Server, now: f64, context: &mut Context<'_>) {
        self.surcharge(server, -1.0, now);
        let demand = self.demand(now, context);
        self.provision.release(&mut self.fleet, server, demand, context.delays(self.place));
    }

    /// Takes an idle server that is to be released again, with a timer.
    pub(super) fn occupy(&mut self, now: f64) -> Server {
        let server = self.fleet.occupy(now);
        self.surcharge(server, 1.0, now);
        server
    }

    /// The next job ends or, if servers are shared, the sharing changes.
    #[inline(always)]
    pub(super) fn complete(&mut self, now: f64, context: &mut Context<'_>) {
        match &mut self.service {
            Service::Exclusive(exclusive) => {
                let (slot, Running { job, wait, server, .. }) = exclusive.complete();
                context.visits.serve(&job, now, self.place.station, |_| wait);
                self.jobs -= 1;
                if !self.has_wide_jobs
                    && let Some(next) = self.waiting.pop(1)
                {
                    return self.start(slot, server, next, now, context);
                }
                exclusive.free(slot);
                for _ in 0..job.tag.servers() {
                    self.release(server, now, context);
                }
            }
            Service::Shared(shared) => {
                let Some((job, wait)) = shared.step(now) else { return };
                context.visits.serve(&job, now, self.place.station, wait);
                self.jobs -= 1;
                if shared.servers.len() > self.jobs
                    && let Some(server) = shared.servers.pop()
                {
                    self.release(server, now, context);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn end_setup(&mut self, now: f64, context: &mut Context<'_>) {
        let server = self.fleet.end_setup(now);
        self.surcharge(server, 1.0, now);
        match &mut self.service {
            Service::Exclusive(exclusive) => {
                if !self.has_wide_jobs
                    && let Some(next) = self.waiting.pop(1)
                {
                    let slot = exclusive.vacant_slot();
                    return self.start(slot, server, next, now, context);
                }
            }
            Service::Shared(shared) if shared.servers.len() < self.jobs => {
                return shared.servers.push(server);
            }
            Service::Shared(_) => {}
        }
        self.release(server, now, context);
    }

    /// Starts every waiting job that can start.
    #[inline(never)]
    pub(super) fn start_waiting(&mut self, now: f64, context: &mut Context<'_>) {
        if let Service::Shared(_) = self.service {
            return self.share_out(now, context);
        }
        while let Some(next) = self.waiting.pop(self.fleet.idle()) {
            let server = self.occupy(now);
            for _ in 1..next.job.tag.servers() {
                self.occupy(now);
            }
            if let Service::Exclusive(exclusive) = &mut self.service {
                let slot = exclusive.vacant_slot();
                self.start(slot, server, next, now, context);
            }
        }
    }

    /// As many servers are busy as there are jobs, as far as they are on.
    fn share_out(&mut self, now: f64, context: &mut Context<'_>) {
        while self.fleet.idle() > 0 && (self.fleet.busy() as usize) < self.jobs {
            let server = self.occupy(now);
            if let Service::Shared(shared) = &mut self.service {
                shared.servers.push(server);
            }
        }
        let Service::Shared(shared) = &mut self.service else { return };
        while let Some(level) = self.waiting.next_level().filter(|&level| shared.has_room(level)) {
            let Some(Waiting { job, .. }) = self.waiting.pop(u32::MAX) else { break };
            shared.start(job, level, now, context.visits.age(&job, now));
        }
    }
}
