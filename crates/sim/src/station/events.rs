//! The station's events, in their order at one instant, and the admission of arrivals.

use wattq_engine::{NEVER, earlier};
use wattq_model::Station;

use super::waiting::Waiting;
use super::{Detail, GeneralStation, Service};
use crate::context::Context;
use crate::controls::Outlook;
use crate::node::{Arrive, Node};
use crate::record::{Field, Sums};
use crate::{Census, Job, Outcome};

impl GeneralStation<'_> {
    #[inline(always)]
    fn next_completion(&self) -> f64 {
        match &self.service {
            Service::Exclusive(exclusive) => exclusive.next_completion(),
            Service::Shared(shared) => shared.next_step(),
        }
    }

    /// Books the time up to `now`, before anything changes.
    #[inline(always)]
    fn book_detail(&mut self, now: f64) {
        if self.detail.is_some() {
            self.book_detail_apart(now);
        }
    }

    #[inline(never)]
    fn book_detail_apart(&mut self, now: f64) {
        if let Some(Detail { sums, booked_until }) = self.detail.as_deref_mut() {
            let time = now - std::mem::replace(booked_until, now);
            sums.add_detail(time, self.jobs, self.fleet.on() as usize, self.fleet.power());
        }
    }

    /// Lets shared servers do their work up to `now`, before anything but a step of theirs.
    #[inline(always)]
    fn advance(&mut self, now: f64) {
        if let Service::Shared(shared) = &mut self.service {
            shared.advance(now, None);
        }
    }

    /// Draws every consequence of an event, and finds the next.
    #[inline(always)]
    fn conclude(&mut self, now: f64, context: &mut Context<'_>) {
        if self.looks_again {
            self.start_waiting(now, context);
        }
        let demand = self.demand(now, context);
        self.provision.adjust(&mut self.fleet, demand, context.delays(self.place));
        self.job_gauge.set(now, f64::from(self.jobs as u32));
        if self.speeds.follows_jobs() {
            self.change_speed(now, context);
        }
        if let Service::Shared(shared) = &mut self.service {
            shared.plan(now, self.speeds.current.speed);
        }
        self.plan();
    }

    #[inline(always)]
    pub(super) fn plan(&mut self) {
        let fleet = &self.fleet;
        let of_servers = earlier(
            earlier(fleet.next_setup_end(), fleet.next_shutdown_end()),
            earlier(fleet.next_timer_end(), fleet.next_descent()),
        );
        let others = earlier(self.waiting.next_deadline(), self.provision.next_tick());
        self.next_other = earlier(of_servers, others);
        self.next_event = earlier(self.next_completion(), self.next_other);
    }

    #[inline(never)]
    fn change_speed(&mut self, now: f64, context: &Context<'_>) {
        self.speeds.follow(self.jobs.max(1), context.group(self.place));
        self.fleet.surcharge.set(now, f64::from(self.fleet.busy()) * self.speeds.current.watts);
        if let Service::Exclusive(exclusive) = &mut self.service {
            exclusive.retime_only(now, self.speeds.current.time_per_work);
        }
    }

    #[inline(never)]
    fn fire_other(&mut self, now: f64, instant: f64, context: &mut Context<'_>) {
        self.advance(now);
        if self.fleet.next_setup_end() <= instant {
            self.end_setup(now, context);
        } else if self.fleet.next_shutdown_end() <= instant {
            self.fleet.end_shutdown(now, context.delays(self.place));
        } else if self.waiting.next_deadline() <= instant {
            self.abandon(now, context);
        } else if self.fleet.next_timer_end() <= instant {
            let demand = self.demand(now, context);
            self.provision.end_timer(&mut self.fleet, demand, context.delays(self.place));
        } else if self.fleet.next_descent() <= instant {
            self.fleet.descend(now, context.delays(self.place));
        } else {
            self.provision.tick(now);
        }
    }

    #[inline(never)]
    fn abandon(&mut self, now: f64, context: &mut Context<'_>) {
        let Some(job) = self.waiting.pop_expired() else { return };
        context.visits.lose(&job, now, self.place.station, context.visits.age(&job, now), Outcome::Abandoned);
        self.jobs -= 1;
        self.work_taken -= job.size * f64::from(job.tag.servers());
        self.provision.note_abandonment(job.id);
    }
}

impl Node for GeneralStation<'_> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.next_event
    }

    /// At one instant the order is: completions, ends of setup, ends of shutdown, patience, timers, the autoscaler.
    #[inline(always)]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        self.book_detail(now);
        let instant = context.clock.end_of_instant(self.next_event);
        if self.next_completion() <= instant {
            // The jobs that are left then still need every setup that is under way.
            let changes_no_server =
                self.is_ordinary && self.waiting.servers_needed() > u64::from(self.fleet.in_setup());
            self.complete(now, context);
            if changes_no_server {
                self.job_gauge.add(now, -1.0);
                self.next_event = earlier(self.next_completion(), self.next_other);
                return;
            }
        } else {
            self.fire_other(now, instant, context);
        }
        self.conclude(now, context);
    }

    fn begin(&mut self, context: &mut Context<'_>) {
        if context.group(self.place).station.start.on.is_some() {
            let idle: Vec<_> = (0..self.fleet.idle()).map(|_| self.occupy(0.0)).collect();
            idle.into_iter().for_each(|server| self.release(server, 0.0, context));
            self.conclude(0.0, context);
        }
    }

    fn preload(&mut self, _: usize, job: Job, context: &mut Context<'_>) {
        self.admit(0.0, 1, context, |_| job);
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        self.provision.close();
        if self.jobs > 0 {
            self.book_detail(now);
            self.advance(now);
            self.conclude(now, context);
        }
    }

    fn census(&self) -> Census {
        self.fleet.census(self.jobs)
    }

    #[inline(always)]
    fn outlook(&self, now: f64) -> Outlook {
        let time = self.work_taken * self.speeds.current.time_per_work - self.fleet.busy_time(now);
        let (queue, wakefulness) =
            (self.unmet() as f64, f64::from(self.fleet.on() % Station::UNLIMITED as u32));
        match self.speeds.is_one_speed() {
            true => Outlook { work: time / f64::from(self.servers), queue, wakefulness },
            false => Outlook { work: 0.0, queue: self.jobs as f64, wakefulness },
        }
    }

    fn settle(&mut self, now: f64, _: &Context<'_>, sums: &mut [Sums]) {
        self.book_detail(now);
        let sums = &mut sums[self.place.station as usize];
        self.work_taken -= self.fleet.busy_time(now) * self.speeds.current.speed;
        self.fleet.settle(now, sums);
        sums[Field::JobTime] += self.job_gauge.take(now);
        sums[Field::Time] += now - std::mem::replace(&mut self.settled_until, now);
        self.detail.iter_mut().for_each(|detail| sums.take_from(&mut detail.sums));
    }

    fn shift(&mut self, amount: f64) {
        match &mut self.service {
            Service::Exclusive(exclusive) => exclusive.shift(amount),
            Service::Shared(shared) => shared.shift(amount),
        }
        self.waiting.shift(amount);
        self.fleet.shift(amount);
        self.provision.shift(amount);
        self.job_gauge.shift(amount);
        self.settled_until -= amount;
        self.detail.iter_mut().for_each(|detail| detail.booked_until -= amount);
        self.plan();
    }
}

impl Arrive for GeneralStation<'_> {
    #[inline]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let only_queues =
            self.is_ordinary && self.fleet.idle() == 0 && self.provision.is_flat_out(&self.fleet);
        if only_queues && batch == 1 && self.jobs < self.job_limit {
            let job = job(context);
            let job = Job { tag: job.tag.cold_if(self.fleet.busy() < self.servers), ..job };
            self.waiting.push(Waiting { job, progress: None }, 0, NEVER);
            (self.jobs, self.work_taken) = (self.jobs + 1, self.work_taken + job.size);
            return self.job_gauge.add(now, 1.0);
        }
        self.book_detail(now);
        self.advance(now);
        let (before, mut first_id) = (self.jobs, u64::MAX);
        for _ in 0..batch {
            let mut job = job(context);
            // Every job draws its patience, so that two systems meet the same jobs.
            let deadline =
                context.patience[job.class()].as_mut().map_or(NEVER, |patience| now + patience.draw());
            if self.jobs == self.job_limit {
                context.visits.lose(&job.aside(), now, self.place.station, 0.0, Outcome::Rejected);
                continue;
            }
            let finds_none_idle = u64::from(self.fleet.idle()) < self.unmet() + u64::from(job.tag.servers());
            job.tag = job.tag.cold_if(finds_none_idle & (self.fleet.on() < self.servers));
            (self.jobs, first_id) = (self.jobs + 1, first_id.min(job.id));
            self.work_taken += job.size * f64::from(job.tag.servers());
            self.take_in(job, batch == 1, deadline, now, context);
        }
        if self.jobs > before {
            self.provision.note_arrival(&self.fleet, first_id, self.jobs - before);
        }
        if batch > 1 {
            self.start_waiting(now, context);
        }
        self.conclude(now, context);
    }
}
