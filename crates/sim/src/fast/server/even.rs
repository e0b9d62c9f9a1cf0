//! Processor sharing of single jobs at one speed, in loops that make no call.
//!
//! Whether an arrival or a departure comes next is a branch that cannot be predicted, so little must lead up to it.
//! The loop holds the virtual time that the next arrival would find if no job left before. A job whose mark is below
//! that leaves, and the others share what it did not use. The server itself decides all about sleep.

use wattq_engine::{NEVER, earlier, later};
use wattq_model::State;

use super::Server;
use crate::context::Context;
use crate::controls::{Outlook, Probe};
use crate::job::Tag;
use crate::record::Departure;
use crate::scheduler::slots::{BYTES, Filling, RUN, SLOTS, Slots};
use crate::scheduler::{Marks, Ps};
use crate::stretch::{Block, Stretch, Supply};
use crate::{Draws, Job, SleepRule};

/// What follows from each number of jobs, without a division or a branch.
struct ByJobs {
    /// What each gets of a unit of work.
    share: [f64; BYTES],
    /// The jobs that there were before one left.
    before: [f64; BYTES],
    /// What each gets, if each of those leaves a unit of work unused.
    inherited: [f64; BYTES],
    /// Infinity with fewer than one job, and with fewer than two. Otherwise 0.
    lacks: [[f64; BYTES]; 2],
}

static BY_JOBS: ByJobs = {
    let mut table = ByJobs {
        share: [0.0; BYTES],
        before: [1.0; BYTES],
        inherited: [0.0; BYTES],
        lacks: [[0.0; BYTES]; 2],
    };
    (table.lacks[0][0], table.lacks[1][0], table.lacks[1][1]) = (NEVER, NEVER, NEVER);
    let mut jobs = 1;
    while jobs < BYTES {
        (table.share[jobs], table.before[jobs]) = (1.0 / jobs as f64, (jobs + 1) as f64);
        table.inherited[jobs] = (jobs + 1) as f64 / jobs as f64;
        jobs += 1;
    }
    table
};

/// Takes the events and arrivals of a busy server, and returns the time of the first arrival that it has not taken.
#[inline(always)]
pub(super) fn share_evenly<'a>(
    server: &mut Server<Ps<Marks>>,
    arrival: f64,
    stretch: &mut Stretch<impl Supply<'a>, impl Probe>,
    context: &mut Context<'_>,
) -> f64 {
    let (marks, _) = server.scheduler.open();
    let is_usual = marks.are_all_in_slots() && context.visits.only_lists_served();
    if !(is_usual && (arrival..NEVER).contains(&stretch.block.latest)) {
        return arrival;
    }
    let Some(draws) = stretch.supply.plain() else { return arrival };
    let stretch = (draws, &mut stretch.probe, stretch.block);
    match (marks.filling.jobs < RUN, server.can_sleep) {
        (true, true) => share::<RUN, true>(server, arrival, stretch, context),
        (true, false) => share::<RUN, false>(server, arrival, stretch, context),
        (false, _) => share::<SLOTS, true>(server, arrival, stretch, context),
    }
}

/// Stops before an arrival that would make more than `MOST` jobs. A server that never sleeps has nothing to decide when
/// its last job leaves, and need not `STOP_EMPTY`.
#[inline(never)]
fn share<const MOST: u8, const STOP_EMPTY: bool>(
    server: &mut Server<Ps<Marks>>,
    arrival: f64,
    ([gaps, sizes], probe, Block { end, latest }): ([&mut Draws<'_>; 2], &mut impl Probe, Block),
    context: &mut Context<'_>,
) -> f64 {
    let (first_id, ready_sizes, ready_gaps) = (context.visits.entered(), sizes.ready(), gaps.ready());
    let count = ready_sizes.len().min(ready_gaps.len()).min(end.saturating_sub(first_id) as usize);
    let mut served = context.visits.lend_served();
    served.reserve(count + usize::from(SLOTS) + 1);
    let (marks, reached) = server.scheduler.open();
    let mut sharing = Sharing::<MOST> {
        sizes: &ready_sizes[..count],
        gaps: &ready_gaps[..count],
        taken: 0,
        first_id,
        latest,
        instant: context.clock.end_of_instant(latest) - latest,
        speed: server.levels.speed(),
        time_per_work: server.levels.time_per_work(),
        now: server.last_event,
        arrival,
        reached,
        filling: marks.filling,
        least: marks.slots.least_key(marks.filling),
        second: second_least(&marks.slots, marks.filling),
        drain: server.drain,
        job_time: -server.last_event * f64::from(marks.filling.jobs),
        idle_time: 0.0,
        served,
    };
    // Meanwhile the server books its time as if it had no job.
    server.jobs = 0;
    while sharing.serve::<STOP_EMPTY>(&mut server.scheduler.open().0.slots, probe) {
        server.pass_time(sharing.now);
        server.go_idle(sharing.now, context);
        let goes_on = MOST == RUN && sharing.has_arrival() && server.sleep.wakes(1);
        if !(goes_on && sharing.wake(server, probe, context)) {
            break;
        }
    }
    let Sharing { taken, now, arrival, filling, reached, job_time, idle_time, drain, served, .. } = sharing;
    context.visits.take_back_served(served, taken);
    server.pass_time(now);
    server.levels.correct_alike(idle_time, job_time + now * f64::from(filling.jobs));
    (server.scheduler.open().0.filling, server.jobs) = (filling, usize::from(filling.jobs));
    server.scheduler.close(reached, taken);
    match server.state {
        State::Busy if server.jobs == 0 => server.go_idle(now, context),
        State::Busy => {
            server.drain = drain;
            server.plan_step(now);
        }
        State::Setup => server.drain = drain - server.next_event,
        State::Idle | State::Off => {}
    }
    sizes.skip(taken);
    gaps.skip(taken);
    arrival
}

/// All that the loops hold in registers.
struct Sharing<'d, const MOST: u8> {
    /// The draws of the arrivals that may be taken, which are as many.
    sizes: &'d [f64],
    gaps: &'d [f64],
    taken: usize,
    first_id: u64,
    latest: f64,
    /// How long an instant lasts by then.
    instant: f64,
    speed: f64,
    time_per_work: f64,
    /// The times of the last event, and of the next arrival.
    now: f64,
    arrival: f64,
    /// The virtual time: now, or within [`Self::serve`] at the next arrival.
    reached: f64,
    filling: Filling,
    /// The two least marks, or infinity. To look the second up only when it is needed would hold the branch up.
    least: f64,
    second: f64,
    /// When the work will be done. It is kept only for a probe.
    drain: f64,
    /// The sum of the times of departure less those of arrival, which gives the integral of the number of jobs.
    job_time: f64,
    /// The time without jobs for which the server has been left busy.
    idle_time: f64,
    served: Vec<Departure>,
}

#[inline(always)]
fn second_least(slots: &Slots, filling: Filling) -> f64 {
    later(slots.second_key(filling), BY_JOBS.lacks[1][usize::from(filling.jobs)])
}

impl<const MOST: u8> Sharing<'_, MOST> {
    #[inline(always)]
    fn jobs(&self) -> usize {
        usize::from(self.filling.jobs)
    }

    #[inline(always)]
    fn has_draws_and_room(&self) -> bool {
        self.taken < self.sizes.len() && self.filling.jobs < MOST
    }

    #[inline(always)]
    fn has_arrival(&self) -> bool {
        self.has_draws_and_room() && self.arrival <= self.latest
    }

    /// Takes events for as long as it can, and tells whether it stopped because the last job left.
    #[inline(always)]
    fn serve<const STOP_EMPTY: bool>(&mut self, slots: &mut Slots, probe: &mut impl Probe) -> bool {
        // Which of two events at one instant is first matters only if the server would then go to sleep.
        let rounding = if STOP_EMPTY { self.instant * self.speed } else { -0.0 };
        let mut gap = self.arrival - self.now;
        while self.arrival <= self.latest {
            self.reached += gap * self.speed * BY_JOBS.share[self.jobs()];
            while self.least <= self.reached + rounding {
                self.depart::<STOP_EMPTY>(slots);
                if STOP_EMPTY && self.jobs() == 0 {
                    return true;
                }
            }
            if !STOP_EMPTY {
                self.idle_time += earlier(self.arrival - self.now, BY_JOBS.lacks[0][self.jobs()]);
            }
            self.now = self.arrival;
            if !self.has_draws_and_room() {
                break;
            }
            gap = self.arrive(slots, probe, self.outlook(), false);
        }
        false
    }

    #[inline(always)]
    fn depart<const MAY_BE_LATE: bool>(&mut self, slots: &Slots) {
        let (unused, job) = (self.reached - self.least, slots.pop(&mut self.filling));
        self.reached = self.least + unused * BY_JOBS.inherited[self.jobs()];
        let end = later(self.arrival - unused * BY_JOBS.before[self.jobs()] * self.time_per_work, self.now);
        self.now = if MAY_BE_LATE { earlier(end, self.arrival) } else { end };
        // There is room, and saying so takes the call for more out of the loop.
        assert!(self.served.len() != self.served.capacity());
        self.served.push(Departure::of(job, self.now, 0, |_| 0.0));
        self.job_time += self.now;
        (self.least, self.second) = (self.second, second_least(slots, self.filling));
    }

    /// What the next arrival finds at a server that is on or in setup.
    #[inline(always)]
    fn outlook(&self) -> Outlook {
        Outlook { work: later(self.drain - self.arrival, 0.0), queue: self.jobs() as f64, wakefulness: 0.0 }
    }

    /// Admits the next job, and returns the gap after it.
    #[inline(always)]
    fn arrive(&mut self, slots: &mut Slots, probe: &mut impl Probe, before: Outlook, is_cold: bool) -> f64 {
        let (size, gap, now) = (self.sizes[self.taken], self.gaps[self.taken], self.arrival);
        if probe.is_on() {
            self.drain = later(self.drain, now) + size * self.time_per_work;
            probe.arrival(0, size, before);
            probe.gap(
                0,
                gap,
                Outlook { work: self.drain - now, queue: before.queue + 1.0, wakefulness: 0.0 },
            );
        }
        let (mark, id) = (self.reached + size, self.first_id + self.taken as u64);
        let job = Job { id, arrival: now, size, tag: Tag::default().cold_if(is_cold) };
        slots.push::<MOST>(&mut self.filling, mark, job);
        (self.least, self.second) =
            (earlier(self.least, mark), earlier(later(self.least, mark), self.second));
        (self.now, self.arrival, self.taken) = (now, now + gap, self.taken + 1);
        self.job_time -= now;
        gap
    }

    /// Takes the arrival that ends a server's rest, and those during its setup. Tells whether it has become busy.
    #[inline(always)]
    fn wake(
        &mut self,
        server: &mut Server<Ps<Marks>>,
        probe: &mut impl Probe,
        context: &mut Context<'_>,
    ) -> bool {
        if server.next_event <= self.arrival + self.instant {
            server.pass_time(earlier(server.next_event, self.arrival));
            server.switch_off();
        }
        server.pass_time(self.arrival);
        let is_cold = server.state == State::Off;
        if is_cold {
            server.start_setup(self.arrival, context);
        } else {
            server.note_timer_left(self.arrival);
        }
        let ready = if is_cold { server.next_event } else { self.arrival };
        let mut before = Outlook { wakefulness: f64::from(is_cold), ..Outlook::default() };
        self.drain = ready;
        loop {
            self.arrive(&mut server.scheduler.open().0.slots, probe, before, is_cold);
            if ready <= self.arrival + self.instant {
                break;
            }
            if !self.has_arrival() {
                return false;
            }
            before = self.outlook();
        }
        self.now = earlier(ready, self.arrival);
        server.pass_time(self.now);
        server.state = State::Busy;
        true
    }
}
