//! One server, under any scheduler and any speed rule.

use wattq_engine::NEVER;
use wattq_model::State;

use super::{Census, Context, Network, Place, Stretch};
use crate::record::{Field, Sums};
use crate::{Job, Scheduler, SleepRule};

/// What holds with one number of jobs. Every time average follows from these times, at one addition per event.
struct Level {
    speed: f64,
    time_per_work: f64,
    time_in: [f64; 4],
}

impl Level {
    /// When `work` will be done. Rounding can leave it a little below 0.
    #[inline(always)]
    fn time_after(&self, now: f64, work: f64) -> f64 {
        let time = work * self.time_per_work;
        now + if time > 0.0 { time } else { 0.0 }
    }
}

/// In each state at most one event is pending, so a single time is its whole event queue.
pub(crate) struct Server<S, Z> {
    next_event: f64,
    last_event: f64,
    /// When the last job left or the server last became busy.
    service_began: f64,
    jobs: usize,
    state: State,
    can_sleep: bool,
    place: Place,
    levels: Vec<Level>,
    scheduler: S,
    sleep: Z,
    allowance_left: Option<f64>,
    arrivals_while_off: usize,
    cycles: u64,
}

impl<S: Scheduler, Z: SleepRule> Server<S, Z> {
    pub(crate) fn new(place: Place, scheduler: S, sleep: Z, context: &Context<'_>) -> Self {
        let can_sleep = context.groups[place.group as usize].station.can_sleep();
        let mut server = Self {
            next_event: NEVER,
            last_event: 0.0,
            service_began: 0.0,
            jobs: 0,
            state: if can_sleep { State::Off } else { State::Idle },
            can_sleep,
            place,
            levels: Vec::new(),
            scheduler,
            sleep,
            allowance_left: None,
            arrivals_while_off: 0,
            cycles: 0,
        };
        server.add_levels(0, context);
        server
    }

    #[inline(always)]
    pub(super) fn jobs(&self) -> usize {
        self.jobs
    }

    #[cold]
    fn add_levels(&mut self, most_jobs: usize, context: &Context<'_>) {
        let rule = &context.groups[self.place.group as usize].speed;
        let level = |speed: f64| Level { speed, time_per_work: 1.0 / speed, time_in: [0.0; 4] };
        self.levels.extend((self.levels.len()..=most_jobs).map(|jobs| level(rule.speed(jobs))));
    }

    /// Books the time since the last event, and returns the work that a busy server does in it.
    #[inline(always)]
    fn pass_time(&mut self, now: f64) -> f64 {
        let elapsed = now - std::mem::replace(&mut self.last_event, now);
        let level = &mut self.levels[self.jobs];
        level.time_in[self.state as usize] += elapsed;
        elapsed * level.speed
    }

    #[inline(always)]
    fn plan_step(&mut self, now: f64) {
        self.next_event = self.levels[self.jobs].time_after(now, self.scheduler.work_to_step());
    }

    #[inline(always)]
    fn start_serving(&mut self, now: f64) {
        (self.state, self.service_began) = (State::Busy, now);
        self.plan_step(now);
    }

    #[inline(always)]
    fn start_setup(&mut self, now: f64, context: &mut Context<'_>) {
        (self.state, self.allowance_left, self.arrivals_while_off) = (State::Setup, None, 0);
        self.next_event = now + context.delays(self.place).setups.draw();
    }

    #[inline(always)]
    fn go_idle(&mut self, now: f64, context: &mut Context<'_>) {
        (self.state, self.next_event) = (State::Idle, NEVER);
        if self.can_sleep {
            let allowance =
                self.sleep.idle_allowance(self.allowance_left, &mut context.delays(self.place).timers);
            if allowance > 0.0 { self.next_event = now + allowance } else { self.switch_off() }
        }
    }

    #[inline(always)]
    fn switch_off(&mut self) {
        (self.state, self.next_event) = (State::Off, NEVER);
        self.cycles += 1;
    }

    fn draw(&self, state: State, jobs: usize, context: &Context<'_>) -> f64 {
        let power = context.groups[self.place.group as usize].station.power.as_ref();
        power.map_or(0.0, |power| power.draw(state, jobs, self.levels[jobs].speed))
    }
}

impl<S: Scheduler, Z: SleepRule> Network for Server<S, Z> {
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
                context.departures.add(&job, now, service, self.place.station);
                self.jobs -= 1;
            }
            if self.jobs == 0 { self.go_idle(now, context) } else { self.plan_step(now) }
        } else if self.state == State::Setup {
            self.start_serving(now);
        } else {
            self.switch_off();
        }
    }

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
        if busy {
            self.scheduler.serve(work);
        }
        for _ in 0..batch {
            self.scheduler.admit(job(context));
        }
        self.jobs += batch;
        if self.jobs >= self.levels.len() {
            self.add_levels(self.jobs, context);
        }
        if busy {
            self.plan_step(now);
        } else if self.state == State::Idle {
            self.allowance_left = Some(self.next_event - now);
            self.start_serving(now);
        } else if self.state == State::Off {
            self.arrivals_while_off += 1;
            if self.sleep.wakes(self.arrivals_while_off) {
                self.start_setup(now, context);
            }
        }
    }

    /// While the server stays busy its state need not be asked, and its times can stay in registers.
    #[inline(always)]
    fn run_ahead(
        &mut self,
        mut arrival: f64,
        stretch: &mut Stretch<'_, '_, impl FnMut() -> usize>,
        context: &mut Context<'_>,
    ) -> f64 {
        if self.state != State::Busy {
            return arrival;
        }
        let (mut now, mut jobs, mut began) = (self.last_event, self.jobs, self.service_began);
        let (clock, mut step_at) = (context.clock, self.next_event);
        let mut instant = clock.end_of_instant(arrival);
        let mut level = &mut self.levels[jobs];
        loop {
            if step_at <= instant {
                let at = if step_at < arrival { step_at } else { arrival };
                level.time_in[State::Busy as usize] += at - std::mem::replace(&mut now, at);
                if let Some(job) = self.scheduler.step() {
                    context.departures.add(
                        &job,
                        now,
                        now - std::mem::replace(&mut began, now),
                        self.place.station,
                    );
                    jobs -= 1;
                    if jobs == 0 {
                        break;
                    }
                }
            } else {
                if stretch.is_over(context.arrived, arrival) {
                    break;
                }
                let elapsed = arrival - std::mem::replace(&mut now, arrival);
                level.time_in[State::Busy as usize] += elapsed;
                self.scheduler.serve(elapsed * level.speed);
                for _ in 0..(stretch.batch)() {
                    self.scheduler.admit(context.new_job(now));
                    jobs += 1;
                }
                arrival += stretch.gaps.draw();
                instant = clock.end_of_instant(arrival);
            }
            if jobs >= self.levels.len() {
                self.add_levels(jobs, context);
            }
            level = &mut self.levels[jobs];
            step_at = level.time_after(now, self.scheduler.work_to_step());
        }
        (self.last_event, self.jobs, self.service_began, self.next_event) = (now, jobs, began, step_at);
        if jobs == 0 {
            self.go_idle(now, context);
        }
        arrival
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        if self.state == State::Off && self.jobs > 0 {
            self.pass_time(now);
            self.start_setup(now, context);
        }
    }

    fn census(&self) -> Census {
        Census { jobs: self.jobs, servers: State::ALL.map(|state| usize::from(state == self.state)) }
    }

    fn power(&self, context: &Context<'_>) -> f64 {
        self.draw(self.state, self.jobs, context)
    }

    fn settle(&mut self, now: f64, context: &Context<'_>, sums: &mut [Sums]) {
        let work = self.pass_time(now);
        if self.state == State::Busy {
            self.scheduler.serve(work);
        }
        let sums = &mut sums[self.place.station as usize];
        sums[Field::Cycles] += std::mem::take(&mut self.cycles) as f64;
        for jobs in 0..self.levels.len() {
            let times = std::mem::take(&mut self.levels[jobs].time_in);
            for (state, time) in State::ALL.into_iter().zip(times).filter(|&(_, time)| time > 0.0) {
                let power = self.draw(state, jobs, context);
                sums[Field::Time] += time;
                sums[Field::JobTime] += time * jobs as f64;
                sums[Field::time_in(state)] += time;
                sums[Field::Energy] += time * power;
                sums.add_detail(time, jobs, usize::from(matches!(state, State::Busy | State::Idle)), power);
            }
        }
    }

    fn shift(&mut self, amount: f64) {
        self.next_event -= amount;
        self.last_event -= amount;
        self.service_began -= amount;
    }
}
