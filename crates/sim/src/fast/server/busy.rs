//! While a server stays busy its state need not be asked, and its times can stay in registers.

use wattq_model::State;

use super::Server;
use crate::context::Context;
use crate::controls::{Outlook, Probe};
use crate::job::Tag;
use crate::node::Stretch;
use crate::scheduler::{ByKey, Fifo, Las, Marks, Priority, Ps, Srpt};
use crate::{DescribedScheduler, Job, Scheduler};

pub(crate) trait StaysBusy: Scheduler + Sized {
    /// Takes the events and arrivals of a busy server, at most until it has no job.
    /// Returns the time of the first arrival that it has not taken.
    #[inline(always)]
    fn stay_busy(
        server: &mut Server<Self>,
        arrival: f64,
        stretch: &mut Stretch<'_, '_, impl FnMut() -> usize, impl Probe>,
        context: &mut Context<'_>,
    ) -> f64 {
        by_levels(server, arrival, stretch, context)
    }
}

impl StaysBusy for Fifo {}
impl StaysBusy for Las {}
impl StaysBusy for Srpt {}
impl StaysBusy for Priority {}
impl StaysBusy for DescribedScheduler {}

impl StaysBusy for Ps<Marks> {
    #[inline(always)]
    fn stay_busy(
        server: &mut Server<Self>,
        arrival: f64,
        stretch: &mut Stretch<'_, '_, impl FnMut() -> usize, impl Probe>,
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
fn by_levels<S: Scheduler>(
    server: &mut Server<S>,
    mut arrival: f64,
    stretch: &mut Stretch<'_, '_, impl FnMut() -> usize, impl Probe>,
    context: &mut Context<'_>,
) -> f64 {
    let time_per_work = server.levels.time_per_work();
    let (mut now, mut jobs, mut began) = (server.last_event, server.jobs, server.service_began);
    let Some(mut level) = server.levels.tabled(jobs) else {
        return arrival;
    };
    let (clock, mut step_at) = (context.clock, server.next_event);
    let mut instant = clock.end_of_instant(arrival);
    loop {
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
            if stretch.is_over(context, arrival) {
                break;
            }
            server.scheduler.serve(level.spend(State::Busy, arrival - std::mem::replace(&mut now, arrival)));
            let (before, mut work) = (busy_outlook(server.drain, now, jobs), 0.0);
            for _ in 0..(stretch.batch)() {
                let job = stretch.new_job(now, context);
                server.scheduler.admit(job);
                (jobs, work) = (jobs + 1, work + job.size);
            }
            let gap = stretch.gaps.draw();
            if stretch.probe.is_on() {
                server.drain += work * time_per_work;
                stretch.probe.arrival(0, work, before);
                stretch.probe.gap(0, gap, busy_outlook(server.drain, now, jobs));
            }
            arrival += gap;
            instant = clock.end_of_instant(arrival);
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

/// For processor sharing of single jobs at one speed. Whether an arrival or a departure comes next is a branch that
/// cannot be predicted, so all that decides it is kept at hand.
#[inline(never)]
fn share_evenly(
    server: &mut Server<Ps<Marks>>,
    mut arrival: f64,
    stretch: &mut Stretch<'_, '_, impl FnMut() -> usize, impl Probe>,
    context: &mut Context<'_>,
) -> f64 {
    let Stretch { gaps, sizes, probe, end, latest, .. } = stretch;
    let mut draws =
        sizes.ready().iter().zip(gaps.ready()).take(end.saturating_sub(context.visits.entered()) as usize);
    let (clock, station, time_per_work) =
        (context.clock, server.place.station, server.levels.time_per_work());
    let (marks, mut virtual_time) = server.scheduler.open();
    let (mut now, mut jobs, mut least) = (server.last_event, server.jobs as f64, marks.least_key());
    let (mut job_time, mut idle_time, mut taken, speed) = (0.0, 0.0, 0, 1.0 / time_per_work);
    'busy: loop {
        let instant = clock.end_of_instant(arrival);
        loop {
            let end = now + (least - virtual_time) * (jobs * time_per_work);
            if end > instant {
                break;
            }
            let end = if end > now { end } else { now };
            let end = if end < arrival { end } else { arrival };
            job_time += jobs * (end - now);
            (now, jobs, virtual_time) = (end, jobs - 1.0, least);
            marks.pop().inspect(|(_, job)| context.visits.serve(job, end, station, |_| 0.0));
            if marks.is_empty() {
                // A server that never sleeps has nothing to decide, so it can wait here for the next arrival.
                if server.can_sleep || draws.len() == 0 || arrival > *latest {
                    break 'busy;
                }
                idle_time += arrival - std::mem::replace(&mut now, arrival);
                (virtual_time, least, server.drain) = (0.0, f64::INFINITY, arrival);
                break;
            }
            least = marks.least_key();
        }
        let Some((&size, &gap)) = draws.next().filter(|_| arrival <= *latest) else { break };
        job_time += jobs * (arrival - now);
        virtual_time += (arrival - now) * (speed / if jobs > 1.0 { jobs } else { 1.0 });
        if probe.is_on() {
            probe.arrival(0, size, Outlook { work: server.drain - arrival, queue: jobs, wakefulness: 0.0 });
            server.drain += size * time_per_work;
            probe.gap(0, gap, Outlook { work: server.drain - arrival, queue: jobs + 1.0, wakefulness: 0.0 });
        }
        let mark = virtual_time + size;
        marks.push(mark, Job { id: context.visits.next_id(), arrival, size, tag: Tag::default() });
        (now, arrival, jobs, taken) = (arrival, arrival + gap, jobs + 1.0, taken + 1);
        least = if mark < least { mark } else { least };
    }
    sizes.skip(taken);
    gaps.skip(taken);
    server.levels.spend_alike([now - server.last_event - idle_time, idle_time], job_time);
    server.scheduler.close(virtual_time, taken);
    (server.last_event, server.jobs) = (now, jobs as usize);
    if server.jobs == 0 {
        server.go_idle(now, context)
    } else {
        server.plan_step(now)
    }
    arrival
}
