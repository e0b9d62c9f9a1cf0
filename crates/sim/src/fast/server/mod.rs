//! An event loop for one plain server, under any [`Scheduler`] and any speed rule.

mod busy;
mod even;
mod levels;

use wattq_engine::NEVER;
use wattq_model::State;

pub(crate) use self::busy::StaysBusy;
use self::levels::Levels;
use crate::context::{Context, Place};
use crate::controls::{Outlook, Probe};
use crate::node::{Arrive, Node};
use crate::record::{Field, Sums};
use crate::stretch::{Stretch, Supply};
use crate::{Census, DescribedSleep, Job, Scheduler, SleepRule};

/// In each state at most one event is pending, so a single time is its whole event queue.
pub(crate) struct Server<S> {
    next_event: f64,
    last_event: f64,
    /// When the last job left or the server last became busy.
    service_began: f64,
    /// When a busy server will run out of work at a lone job's speed; otherwise, how long its work will take.
    drain: f64,
    jobs: usize,
    state: State,
    can_sleep: bool,
    arrivals_while_off: u32,
    place: Place,
    levels: Levels,
    scheduler: S,
    sleep: DescribedSleep,
    timer_left: Option<f64>,
    cycles: u64,
}

impl<S: Scheduler> Server<S> {
    /// `alike` tells that neither speed, power nor any metric needs the time with each number of jobs.
    pub(crate) fn new(place: Place, scheduler: S, alike: bool, context: &Context<'_>) -> Self {
        let can_sleep = context.group(place).station.can_sleep();
        Self {
            next_event: NEVER,
            last_event: 0.0,
            service_began: 0.0,
            drain: 0.0,
            jobs: 0,
            state: if can_sleep { State::Off } else { State::Idle },
            can_sleep,
            arrivals_while_off: 0,
            place,
            levels: Levels::new(context.group(place), alike),
            scheduler,
            sleep: DescribedSleep::new(context.group(place).station),
            timer_left: None,
            cycles: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn jobs(&self) -> usize {
        self.jobs
    }

    pub(crate) fn power(&self, context: &Context<'_>) -> f64 {
        self.levels.watts(self.state, self.jobs, context.group(self.place))
    }

    /// Books the time since the last event, and returns the work that a busy server does in it.
    #[inline(always)]
    fn pass_time(&mut self, now: f64) -> f64 {
        self.levels.spend(self.jobs, self.state, now - std::mem::replace(&mut self.last_event, now))
    }

    #[inline(always)]
    fn plan_step(&mut self, now: f64) {
        self.next_event = self.levels.get(self.jobs).time_after(now, self.scheduler.work_to_step());
    }

    #[inline(always)]
    fn start_serving(&mut self, now: f64) {
        (self.state, self.service_began) = (State::Busy, now);
        self.drain += now;
        self.plan_step(now);
    }

    #[inline(always)]
    fn start_setup(&mut self, now: f64, context: &mut Context<'_>) {
        (self.state, self.timer_left, self.arrivals_while_off) = (State::Setup, None, 0);
        self.next_event = now + context.delays(self.place).first.setups.draw();
    }

    #[inline(always)]
    fn go_idle(&mut self, now: f64, context: &mut Context<'_>) {
        (self.state, self.next_event, self.drain) = (State::Idle, NEVER, 0.0);
        if self.can_sleep {
            let timers = &mut context.delays(self.place).first.timers;
            let timer = self.sleep.idle_allowance(self.timer_left, timers);
            if timer > 0.0 { self.next_event = now + timer } else { self.switch_off() }
        }
    }

    #[inline(always)]
    fn note_timer_left(&mut self, now: f64) {
        self.timer_left = Some(self.next_event - now);
    }

    #[inline(always)]
    fn switch_off(&mut self) {
        (self.state, self.next_event) = (State::Off, NEVER);
        self.cycles += 1;
    }
}

impl<S: StaysBusy> Node for Server<S> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.next_event
    }

    #[inline(always)]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        self.pass_time(now);
        if self.state == State::Busy {
            if let Some(job) = self.scheduler.step() {
                let service = now - std::mem::replace(&mut self.service_began, now);
                context.visits.serve(&job, now, self.place.station, |response| response - service);
                self.jobs -= 1;
            }
            if self.jobs == 0 { self.go_idle(now, context) } else { self.plan_step(now) }
        } else if self.state == State::Setup {
            self.start_serving(now);
        } else {
            self.switch_off();
        }
    }

    fn preload(&mut self, _: usize, job: Job, context: &mut Context<'_>) {
        self.admit(0.0, 1, context, |_| job);
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        self.sleep = self.sleep.without_threshold();
        if self.state == State::Off && self.jobs > 0 {
            self.pass_time(now);
            self.start_setup(now, context);
        }
    }

    fn census(&self) -> Census {
        Census {
            jobs: self.jobs,
            servers: State::ALL.map(|state| usize::from(state == self.state)),
            shutting_down: 0,
        }
    }

    #[inline(always)]
    fn outlook(&self, now: f64) -> Outlook {
        let queue = f64::from(self.jobs as u32);
        match self.state {
            State::Busy => Outlook { work: self.drain - now, queue, wakefulness: 0.0 },
            State::Setup => Outlook { work: self.next_event - now + self.drain, queue, wakefulness: 0.0 },
            state => Outlook { work: self.drain, queue, wakefulness: f64::from(state == State::Off) },
        }
    }

    fn settle(&mut self, now: f64, context: &Context<'_>, sums: &mut [Sums]) {
        let work = self.pass_time(now);
        if self.state == State::Busy {
            self.scheduler.serve(work);
        }
        let sums = &mut sums[self.place.station as usize];
        sums[Field::SwitchOffs] += std::mem::take(&mut self.cycles) as f64;
        self.levels.settle(context.group(self.place), sums);
    }

    fn shift(&mut self, amount: f64) {
        self.next_event -= amount;
        self.last_event -= amount;
        self.service_began -= amount;
        self.drain -= if self.state == State::Busy { amount } else { 0.0 };
    }
}

impl<S: StaysBusy> Arrive for Server<S> {
    #[inline(always)]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let work = self.pass_time(now);
        let busy = self.state == State::Busy;
        let is_cold = matches!(self.state, State::Off | State::Setup);
        if busy {
            self.scheduler.serve(work);
        }
        for _ in 0..batch {
            let job = job(context);
            self.drain += job.size * self.levels.time_per_work();
            self.scheduler.admit(Job { tag: job.tag.cold_if(is_cold), ..job });
        }
        self.jobs += batch;
        if self.levels.lacks(self.jobs) {
            self.levels.extend_to(self.jobs, context.group(self.place));
        }
        if busy {
            // A farm need not reorder its events for a step that stays where it was.
            if !(self.scheduler.keeps_its_step() && self.levels.are_alike()) {
                self.plan_step(now);
            }
        } else if self.state == State::Idle {
            self.note_timer_left(now);
            self.start_serving(now);
        } else if self.state == State::Off {
            self.arrivals_while_off += 1;
            if self.sleep.wakes(self.arrivals_while_off as usize) {
                self.start_setup(now, context);
            }
        }
    }

    #[inline(always)]
    fn run_ahead<'a>(
        &mut self,
        arrival: f64,
        stretch: &mut Stretch<impl Supply<'a>, impl Probe>,
        context: &mut Context<'_>,
    ) -> f64 {
        if self.state == State::Busy { S::stay_busy(self, arrival, stretch, context) } else { arrival }
    }
}
