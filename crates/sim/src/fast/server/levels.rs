//! A single server's speed, and its time in each state, by the number of jobs.

use wattq_model::State;

use crate::context::Group;
use crate::record::{Field, Sums};

#[derive(Clone, Copy)]
pub(super) struct Level {
    speed: f64,
    time_per_work: f64,
    time_in: [f64; 4],
}

impl Level {
    fn at(speed: f64) -> Self {
        Self { speed, time_per_work: 1.0 / speed, time_in: [0.0; 4] }
    }

    /// Books some time, and returns the work that a busy server does in it.
    #[inline(always)]
    pub(super) fn spend(&mut self, state: State, time: f64) -> f64 {
        self.time_in[state as usize] += time;
        time * self.speed
    }

    /// When `work` will be done. Rounding can leave it a little below 0.
    #[inline(always)]
    pub(super) fn time_after(&self, now: f64, work: f64) -> f64 {
        let time = work * self.time_per_work;
        now + if time > 0.0 { time } else { 0.0 }
    }
}

/// Every time average follows from a table of levels, at one addition for each event.
///
/// In a large farm such tables would crowd the cache, so where all levels are alike one stands for them.
pub(super) struct Levels {
    /// Empty if `all` stands for it.
    table: Vec<Level>,
    all: Level,
    /// The integral of the number of jobs, which `all` cannot tell.
    job_time: f64,
}

impl Levels {
    pub(super) fn new(group: &Group<'_>, alike: bool) -> Self {
        let table = if alike { Vec::new() } else { vec![Level::at(group.speed.speed(0))] };
        Self { table, all: Level::at(group.speed.speed(1)), job_time: 0.0 }
    }

    #[inline(always)]
    pub(super) fn lacks(&self, jobs: usize) -> bool {
        jobs >= self.table.len() && !self.table.is_empty()
    }

    #[cold]
    pub(super) fn extend_to(&mut self, jobs: usize, group: &Group<'_>) {
        self.table.extend((self.table.len()..=jobs).map(|jobs| Level::at(group.speed.speed(jobs))));
    }

    #[inline(always)]
    pub(super) fn get(&self, jobs: usize) -> &Level {
        self.table.get(jobs).unwrap_or(&self.all)
    }

    #[inline(always)]
    pub(super) fn are_alike(&self) -> bool {
        self.table.is_empty()
    }

    /// Where one level stands for all: turns some busy time into idle time, and adds to the integral of the jobs.
    pub(super) fn correct_alike(&mut self, idle: f64, job_time: f64) {
        self.job_time += job_time;
        self.all.spend(State::Busy, -idle);
        self.all.spend(State::Idle, idle);
    }

    /// A level of the table, if there is a table and it reaches that far.
    #[inline(always)]
    pub(super) fn tabled(&mut self, jobs: usize) -> Option<&mut Level> {
        self.table.get_mut(jobs)
    }

    #[inline(always)]
    pub(super) fn spend(&mut self, jobs: usize, state: State, time: f64) -> f64 {
        if let Some(level) = self.table.get_mut(jobs) {
            return level.spend(state, time);
        }
        self.job_time += time * f64::from(jobs as u32);
        self.all.spend(state, time)
    }

    /// That of a lone job.
    #[inline(always)]
    pub(super) fn speed(&self) -> f64 {
        self.all.speed
    }

    /// The time that a lone job takes for each unit of work.
    #[inline(always)]
    pub(super) fn time_per_work(&self) -> f64 {
        self.all.time_per_work
    }

    pub(super) fn watts(&self, state: State, jobs: usize, group: &Group<'_>) -> f64 {
        let speed = if state == State::Busy { self.get(jobs).speed } else { group.speed.speed(0) };
        group.station.power.as_ref().map_or(0.0, |power| power.draw(state, jobs, speed))
    }

    /// Moves the times so far into `sums`.
    pub(super) fn settle(&mut self, group: &Group<'_>, sums: &mut Sums) {
        let draws = |jobs| State::ALL.map(|state| self.watts(state, jobs, group));
        sums.add_server_time(self.all.time_in, draws(1));
        sums[Field::JobTime] += self.job_time;
        for (jobs, level) in self.table.iter().enumerate().filter(|(_, level)| level.time_in != [0.0; 4]) {
            let draws = draws(jobs);
            sums.add_server_time(level.time_in, draws);
            for ((state, time), power) in State::ALL.into_iter().zip(level.time_in).zip(draws) {
                sums[Field::JobTime] += time * jobs as f64;
                sums.add_detail(time, jobs, usize::from(matches!(state, State::Busy | State::Idle)), power);
            }
        }
        self.job_time = 0.0;
        self.table.iter_mut().chain([&mut self.all]).for_each(|level| level.time_in = [0.0; 4]);
    }
}
