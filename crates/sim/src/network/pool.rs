//! Several servers at a constant speed, on one FIFO queue.

use std::collections::VecDeque;

use wattq_engine::{NEVER, TimerStack, Timers};
use wattq_model::State::{self, Busy, Idle, Off, Setup};

use super::{Census, Context, Network, Place};
use crate::record::{Field, Sums};
use crate::{Job, SleepRule};

#[derive(Clone, Copy, Default)]
struct Service {
    job: Job,
    began: f64,
    allowance_left: Option<f64>,
}

/// Servers are alike, so they have no identity: each state has a count, and timers of its own.
pub(crate) struct Pool<Z> {
    next_event: f64,
    last_event: f64,
    jobs: usize,
    servers: [u32; 4],
    job_time: f64,
    time_in: [f64; 4],
    cycles: u64,
    /// Variances and state probabilities, if they are wanted.
    detail: Option<Sums>,
    waiting: VecDeque<Job>,
    completions: Timers,
    services: Vec<Service>,
    free_slots: Vec<u32>,
    setups: TimerStack,
    idle: TimerStack,
    /// Arrivals while all servers are off.
    held: usize,
    sleep: Z,
    place: Place,
    time_per_work: f64,
    draws: [f64; 4],
    max_in_setup: u32,
    always_on: u32,
    cancel_setup: bool,
    can_sleep: bool,
}

impl<Z: SleepRule> Pool<Z> {
    pub(crate) fn new(place: Place, sleep: Z, detail: Option<Sums>, context: &Context<'_>) -> Self {
        let station = context.group(place).station;
        let servers = station.servers as u32;
        let on = if station.can_sleep() { station.always_on as u32 } else { servers };
        let mut idle = TimerStack::new(servers);
        (0..on).for_each(|_| idle.push(NEVER));
        Self {
            next_event: NEVER,
            last_event: 0.0,
            jobs: 0,
            servers: [servers - on, 0, 0, on],
            job_time: 0.0,
            time_in: [0.0; 4],
            cycles: 0,
            detail,
            waiting: VecDeque::new(),
            completions: Timers::new(station.servers),
            services: vec![Service::default(); station.servers],
            free_slots: (0..servers).rev().collect(),
            setups: TimerStack::new(station.max_in_setup as u32),
            idle,
            held: 0,
            sleep,
            place,
            time_per_work: 1.0 / station.speed.with_jobs(1),
            draws: State::ALL.map(|state| station.draw(state, 1)),
            max_in_setup: station.max_in_setup as u32,
            always_on: station.always_on as u32,
            cancel_setup: station.cancel_setup,
            can_sleep: station.can_sleep(),
        }
    }

    #[inline(always)]
    pub(super) fn jobs(&self) -> usize {
        self.jobs
    }

    #[inline(always)]
    fn count(&self, state: State) -> u32 {
        self.servers[state as usize]
    }

    #[inline(always)]
    fn on(&self) -> u32 {
        self.count(Busy) + self.count(Idle)
    }

    #[inline(always)]
    fn change(&mut self, from: State, to: State) {
        self.servers[from as usize] -= 1;
        self.servers[to as usize] += 1;
    }

    pub(super) fn power(&self) -> f64 {
        self.servers.iter().zip(self.draws).map(|(&servers, draw)| f64::from(servers) * draw).sum()
    }

    #[inline(always)]
    fn pass_time(&mut self, now: f64) {
        let elapsed = now - std::mem::replace(&mut self.last_event, now);
        self.job_time += elapsed * f64::from(self.jobs as u32);
        for state in 0..4 {
            self.time_in[state] += elapsed * f64::from(self.servers[state]);
        }
        if self.detail.is_some() {
            self.pass_time_in_detail(elapsed);
        }
    }

    #[inline(never)]
    fn pass_time_in_detail(&mut self, elapsed: f64) {
        let (on, power) = (self.on() as usize, self.power());
        if let Some(detail) = &mut self.detail {
            detail.add_detail(elapsed, self.jobs, on, power);
        }
    }

    #[inline(always)]
    fn serve(&mut self, slot: usize, job: Job, now: f64, allowance_left: Option<f64>) {
        self.services[slot] = Service { job, began: now, allowance_left };
        self.completions.set(slot, now + job.size * self.time_per_work);
    }

    #[inline(always)]
    fn start_serving(&mut self, from: State, job: Job, now: f64, allowance_left: Option<f64>) {
        self.change(from, Busy);
        let slot = self.free_slots.pop().expect("there is a slot for each server");
        self.serve(slot as usize, job, now, allowance_left);
    }

    #[inline(always)]
    fn go_idle(&mut self, from: State, now: f64, left: Option<f64>, context: &mut Context<'_>) {
        self.change(from, Idle);
        let timers = &mut context.delays(self.place).timers;
        let allowance = if self.can_sleep { self.sleep.idle_allowance(left, timers) } else { NEVER };
        if allowance > 0.0 {
            self.idle.push(now + allowance);
        } else if !self.try_to_switch_off() {
            self.idle.push(NEVER);
        }
    }

    #[inline(always)]
    fn try_to_switch_off(&mut self) -> bool {
        let allowed = self.on() > self.always_on;
        if allowed {
            self.change(Idle, Off);
            self.cycles += 1;
        }
        allowed
    }

    #[inline(always)]
    fn complete(&mut self, slot: usize, now: f64, context: &mut Context<'_>) {
        let Service { job, began, allowance_left } = self.services[slot];
        context.departures.add(&job, now, now - began, self.place.station);
        self.jobs -= 1;
        if let Some(next) = self.waiting.pop_front() {
            self.serve(slot, next, now, allowance_left);
        } else {
            self.completions.cancel(slot);
            self.free_slots.push(slot as u32);
            self.go_idle(Busy, now, allowance_left, context);
        }
    }

    #[inline(always)]
    fn end_setup(&mut self, now: f64, context: &mut Context<'_>) {
        self.setups.remove_earliest();
        match self.waiting.pop_front() {
            Some(job) => self.start_serving(Setup, job, now, None),
            None => self.go_idle(Setup, now, None, context),
        }
    }

    /// Brings the servers in setup to min(waiting jobs, servers not on, `max_in_setup`).
    #[inline(always)]
    fn adjust_setups(&mut self, now: f64, context: &mut Context<'_>) {
        let wanted =
            (self.waiting.len() as u32).min(self.count(Off) + self.count(Setup)).min(self.max_in_setup);
        while self.count(Setup) < wanted {
            self.change(Off, Setup);
            self.setups.push(now + context.delays(self.place).setups.draw());
        }
        while self.cancel_setup && self.count(Setup) > wanted {
            self.change(Setup, Off);
            self.setups.pop_newest();
        }
    }

    #[inline(always)]
    fn plan(&mut self) {
        let earlier = |a: f64, b: f64| if a < b { a } else { b };
        self.next_event =
            earlier(self.completions.earliest().0, earlier(self.setups.earliest(), self.idle.earliest()));
    }
}

impl<Z: SleepRule> Network for Pool<Z> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.next_event
    }

    /// At one instant the order is: completions, ends of setup, idle timers.
    #[inline(always)]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        self.pass_time(now);
        let instant = context.clock.end_of_instant(self.next_event);
        let (completion, slot) = self.completions.earliest();
        if completion <= instant {
            self.complete(slot, now, context);
        } else if self.setups.earliest() <= instant {
            self.end_setup(now, context);
        } else if self.try_to_switch_off() {
            self.idle.remove_earliest();
        } else {
            self.idle.void_earliest();
        }
        self.adjust_setups(now, context);
        self.plan();
    }

    #[inline(always)]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        self.pass_time(now);
        self.jobs += batch;
        for _ in 0..batch {
            let job = job(context);
            match self.idle.pop_newest() {
                Some(expiry) => self.start_serving(Idle, job, now, (expiry != NEVER).then_some(expiry - now)),
                None => self.waiting.push_back(job),
            }
        }
        if self.count(Off) as usize == self.services.len() {
            self.held += 1;
            if !self.sleep.wakes(self.held) {
                return;
            }
            self.held = 0;
        }
        self.adjust_setups(now, context);
        self.plan();
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        self.pass_time(now);
        self.adjust_setups(now, context);
        self.plan();
    }

    fn census(&self) -> Census {
        Census { jobs: self.jobs, servers: self.servers.map(|servers| servers as usize) }
    }

    fn settle(&mut self, now: f64, _: &Context<'_>, sums: &mut [Sums]) {
        self.pass_time(now);
        let sums = &mut sums[self.place.station as usize];
        sums.add_server_time(std::mem::take(&mut self.time_in), self.draws);
        sums[Field::JobTime] += std::mem::take(&mut self.job_time);
        sums[Field::Cycles] += std::mem::take(&mut self.cycles) as f64;
        if let Some(detail) = &mut self.detail {
            sums.take_from(detail);
        }
    }

    fn shift(&mut self, amount: f64) {
        self.next_event -= amount;
        self.last_event -= amount;
        self.services.iter_mut().for_each(|service| service.began -= amount);
        self.completions.shift(amount);
        self.setups.shift(amount);
        self.idle.shift(amount);
    }
}
