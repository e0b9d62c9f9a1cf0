//! While a server stays busy its state need not be asked, and its times can stay in registers.

use wattq_model::State;

use super::Server;
use super::even::share_evenly;
use crate::context::Context;
use crate::controls::{Outlook, Probe};
use crate::scheduler::{Fifo, Las, Marks, Priority, Ps, Srpt};
use crate::stretch::{Stretch, Supply};
use crate::{DescribedScheduler, Scheduler};

pub(crate) trait StaysBusy: Scheduler + Sized {
    /// Whether it is known that no arrival moves the next step of a busy server.
    #[inline(always)]
    fn keeps_its_step(&self) -> bool {
        false
    }

    /// Takes the events and arrivals of a busy server, at most until it has no job.
    /// Returns the time of the first arrival that it has not taken.
    #[inline(always)]
    fn stay_busy<'a>(
        server: &mut Server<Self>,
        arrival: f64,
        stretch: &mut Stretch<impl Supply<'a>, impl Probe>,
        context: &mut Context<'_>,
    ) -> f64 {
        by_levels(server, arrival, stretch, context)
    }
}

impl StaysBusy for Fifo {}
impl StaysBusy for Las {}
impl StaysBusy for Srpt {}
impl StaysBusy for Priority {}

impl StaysBusy for DescribedScheduler {
    #[inline(always)]
    fn keeps_its_step(&self) -> bool {
        self.is_fifo()
    }
}

impl StaysBusy for Ps<Marks> {
    #[inline(always)]
    fn stay_busy<'a>(
        server: &mut Server<Self>,
        arrival: f64,
        stretch: &mut Stretch<impl Supply<'a>, impl Probe>,
        context: &mut Context<'_>,
    ) -> f64 {
        if server.levels.are_alike() {
            share_evenly(server, arrival, stretch, context)
        } else {
            by_levels(server, arrival, stretch, context)
        }
    }
}

#[inline(always)]
fn busy_outlook(drain: f64, now: f64, jobs: usize) -> Outlook {
    Outlook { work: drain - now, queue: f64::from(jobs as u32), wakefulness: 0.0 }
}

/// For any scheduler, with a table of levels.
#[inline(always)]
fn by_levels<'a, S: Scheduler>(
    server: &mut Server<S>,
    mut arrival: f64,
    stretch: &mut Stretch<impl Supply<'a>, impl Probe>,
    context: &mut Context<'_>,
) -> f64 {
    let time_per_work = server.levels.time_per_work();
    let (mut now, mut jobs, mut began) = (server.last_event, server.jobs, server.service_began);
    let Some(mut level) = server.levels.tabled(jobs) else {
        return arrival;
    };
    let (clock, mut step_at) = (context.clock, server.next_event);
    let mut instant = clock.end_of_instant(arrival);
    while stretch.supply.allows(instant) {
        if step_at <= instant {
            let at = if step_at < arrival { step_at } else { arrival };
            level.spend(State::Busy, at - std::mem::replace(&mut now, at));
            if let Some(job) = server.scheduler.step() {
                let service = now - std::mem::replace(&mut began, now);
                context.visits.serve(&job, now, server.place.station, |response| response - service);
                jobs -= 1;
                if jobs == 0 {
                    break;
                }
            }
        } else {
            if stretch.block.is_over(context.visits.entered(), arrival) {
                break;
            }
            server.scheduler.serve(level.spend(State::Busy, arrival - std::mem::replace(&mut now, arrival)));
            let (due, before, mut work) =
                (stretch.supply.pass(now, context), busy_outlook(server.drain, now, jobs), 0.0);
            for _ in 0..due.jobs {
                let job = stretch.supply.job(&due, now, context);
                server.scheduler.admit(job);
                (jobs, work) = (jobs + 1, work + job.size);
            }
            if stretch.probe.is_on() {
                server.drain += work * time_per_work;
                stretch.tell_probe(&due, work, [before, busy_outlook(server.drain, now, jobs)]);
            }
            (arrival, instant) = (due.next, clock.end_of_instant(due.next));
        }
        level = loop {
            match server.levels.tabled(jobs) {
                Some(level) => break level,
                None => server.levels.extend_to(jobs, context.group(server.place)),
            }
        };
        step_at = level.time_after(now, server.scheduler.work_to_step());
    }
    (server.last_event, server.jobs, server.service_began, server.next_event) = (now, jobs, began, step_at);
    if jobs == 0 {
        server.go_idle(now, context);
    }
    arrival
}
