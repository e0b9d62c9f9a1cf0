//! The time that servers spend in each state, and the energy that it costs.

use wattq_engine::Gauge;
use wattq_model::{State, Total};

use super::Fleet;
use crate::Census;
use crate::record::{Field, Sums};

/// The servers in one state: how many, for how long, and at what power each.
#[derive(Clone, Copy)]
pub(super) struct Occupancy {
    pub(super) servers: u32,
    gauge: Gauge,
    watts: f64,
}

impl Occupancy {
    pub(super) fn new(servers: u32, watts: f64) -> Self {
        Self { servers, gauge: Gauge::at(f64::from(servers)), watts }
    }

    #[inline(always)]
    pub(super) fn change(&mut self, now: f64, by: i32) {
        self.servers = self.servers.wrapping_add_signed(by);
        self.gauge.add(now, f64::from(by));
    }
}

impl Fleet {
    fn occupancies(&mut self) -> impl Iterator<Item = &mut Occupancy> {
        let banked =
            [&mut self.idle, &mut self.setup, &mut self.shutdown].into_iter().chain(&mut self.asleep);
        banked.map(|(occupancy, _)| occupancy).chain([&mut self.busy])
    }

    /// The time that servers have been busy since they were last settled.
    #[inline(always)]
    pub(in crate::station) fn busy_time(&self, now: f64) -> f64 {
        self.busy.gauge.area(now)
    }

    /// What all servers draw now.
    pub(in crate::station) fn power(&self) -> f64 {
        let banked = [&self.idle, &self.setup, &self.shutdown].into_iter().chain(&self.asleep);
        let states = banked.map(|(occupancy, _)| occupancy).chain([&self.busy]);
        states.map(|state| state.gauge.level() * state.watts).sum::<f64>() + self.surcharge.level()
    }

    pub(in crate::station) fn census(&self, jobs: usize) -> Census {
        let off = if self.is_unlimited { 0 } else { self.off };
        let servers = [off, self.in_setup(), self.busy(), if self.bills_idle { self.idle() } else { 0 }];
        Census {
            jobs,
            servers: servers.map(|it| it as usize),
            shutting_down: self.shutdown.0.servers as usize,
        }
    }

    /// Moves the server time and energy so far into `sums`.
    pub(in crate::station) fn settle(&mut self, now: f64, sums: &mut Sums) {
        let mut energy = self.surcharge.take(now);
        let mut bill = |occupancy: &mut Occupancy| {
            let time = occupancy.gauge.take(now);
            energy += time * occupancy.watts;
            time
        };
        sums[Field::time_in(State::Busy)] += bill(&mut self.busy);
        sums[Field::time_in(State::Idle)] += bill(&mut self.idle.0) * f64::from(self.bills_idle);
        sums[Field::time_in(State::Setup)] += bill(&mut self.setup.0);
        sums[Field::Shutdown] += bill(&mut self.shutdown.0);
        for (depth, (occupancy, _)) in self.asleep.iter_mut().enumerate() {
            let time = bill(occupancy);
            sums[Field::time_in(State::Off)] += time;
            sums.add_to(Total::TimeAsleep(depth), time);
        }
        sums[Field::Energy] += energy;
        sums[Field::SwitchOffs] += std::mem::take(&mut self.switch_offs) as f64;
    }

    pub(in crate::station) fn shift(&mut self, amount: f64) {
        self.occupancies().for_each(|occupancy| occupancy.gauge.shift(amount));
        let banked =
            [&mut self.idle, &mut self.setup, &mut self.shutdown].into_iter().chain(&mut self.asleep);
        banked.for_each(|(_, bank)| bank.shift(amount));
        self.surcharge.shift(amount);
        self.next_descent = (self.next_descent - amount).max(0.0);
    }
}
