//! The power-state machine. It moves servers between states when told to, and times how long they stay in each.
//!
//! ```text
//! busy ⇄ idle → shutdown → sleep 0 → sleep 1 → ...
//!   ↑     ↑                   ↑ ↓       ↓
//!   └──── setup ──(dropped)───┘ └───────┴──→ setup
//! ```

mod bill;

use wattq_engine::{Gauge, NEVER};
use wattq_model::{Distribution, Station};

use self::bill::Occupancy;
use super::bank::{Bank, Kind, Manner};
use crate::random::Delays;

/// A server that is busy. Whoever holds it gives it back when it has no more work.
#[derive(Clone, Copy, Default)]
pub(super) struct Server {
    pub(super) kind: Kind,
    timer_left: f64,
}

impl Server {
    /// What remained of its idle timer when it was taken; `None` if it has had none since it switched on.
    #[inline(always)]
    pub(super) fn timer_left(self) -> Option<f64> {
        (self.timer_left != NEVER).then_some(self.timer_left)
    }
}

pub(super) struct Fleet {
    busy: Occupancy,
    idle: (Occupancy, Bank),
    setup: (Occupancy, Bank),
    shutdown: (Occupancy, Bank),
    /// The shallowest first.
    asleep: Vec<(Occupancy, Bank)>,
    off: u32,
    /// The earliest time at which a server sinks to a deeper sleep.
    next_descent: f64,
    switch_offs: u64,
    /// What busy servers draw beyond the power of their state, for their speed.
    pub(super) surcharge: Gauge,
    /// Whether those that have never been needed are left out: with unlimited servers, they are endless.
    is_unlimited: bool,
    bills_idle: bool,
}

impl Fleet {
    /// The first `on` servers are idle without a timer, and the rest in their deepest sleep.
    /// `kinds` has each server's, the fastest first, if they are unlike. `has_one_timer` tells that every idle
    /// timer is the same time above 0.
    pub(super) fn new(
        station: &Station,
        on: u32,
        kinds: Option<&[Kind]>,
        [busy, idle]: [f64; 2],
        has_one_timer: bool,
    ) -> Self {
        let state = |servers: u32, watts: f64, is_constant: bool| {
            (Occupancy::new(servers, watts), Bank::new(Manner { is_unlike: kinds.is_some(), is_constant }))
        };
        let is_constant = |time: &Distribution| time.as_constant().is_some();
        let power = station.power.as_ref();
        let off = station.servers as u32 - on;
        let depths = station.sleep.len().max(1);
        let rung = |depth: usize| {
            let watts =
                power.map_or(0.0, |power| station.sleep.get(depth).map_or(power.off, |rung| rung.power));
            state(if depth + 1 == depths { off } else { 0 }, watts, false)
        };
        let bills_idle = !station.is_unlimited() || (on as usize) < station.servers;
        let mut fleet = Self {
            busy: Occupancy::new(0, busy),
            idle: state(on, if bills_idle { idle } else { 0.0 }, has_one_timer),
            setup: state(
                0,
                power.map_or(0.0, |power| power.setup),
                station.sleep.is_empty() && is_constant(&station.setup),
            ),
            shutdown: state(
                0,
                power.map_or(0.0, |power| power.in_shutdown()),
                station.shutdown.as_ref().is_some_and(is_constant),
            ),
            asleep: (0..depths).map(rung).collect(),
            off,
            next_descent: NEVER,
            switch_offs: 0,
            surcharge: Gauge::default(),
            is_unlimited: station.is_unlimited(),
            bills_idle,
        };
        let (idle, deepest) = (&mut fleet.idle.1, &mut fleet.asleep[depths - 1].1);
        match kinds.map(|kinds| kinds.split_at(on as usize)) {
            Some((on, off)) => {
                on.iter().for_each(|&kind| idle.rest(kind));
                off.iter().for_each(|&kind| deepest.rest(kind));
            }
            None => {
                idle.rest_alike(on);
                deepest.rest_alike(off);
            }
        }
        fleet
    }

    #[inline(always)]
    pub(super) fn busy(&self) -> u32 {
        self.busy.servers
    }

    #[inline(always)]
    pub(super) fn idle(&self) -> u32 {
        self.idle.0.servers
    }

    #[inline(always)]
    pub(super) fn on(&self) -> u32 {
        self.busy() + self.idle()
    }

    #[inline(always)]
    pub(super) fn in_setup(&self) -> u32 {
        self.setup.0.servers
    }

    /// The servers that could start a setup now. One that shuts down cannot.
    #[inline(always)]
    pub(super) fn off(&self) -> u32 {
        self.off
    }

    #[inline(always)]
    pub(super) fn next_setup_end(&self) -> f64 {
        self.setup.1.earliest()
    }

    #[inline(always)]
    pub(super) fn next_shutdown_end(&self) -> f64 {
        self.shutdown.1.earliest()
    }

    #[inline(always)]
    pub(super) fn next_timer_end(&self) -> f64 {
        self.idle.1.earliest()
    }

    #[inline(always)]
    pub(super) fn next_descent(&self) -> f64 {
        self.next_descent
    }

    /// Idle → busy, for the fastest server, and of those the one that went idle last.
    #[inline(always)]
    pub(super) fn occupy(&mut self, now: f64) -> Server {
        let (timer_end, kind) = self.idle.1.take_best().expect("a server is idle");
        self.idle.0.change(now, -1);
        self.busy.change(now, 1);
        Server { kind, timer_left: timer_end - now }
    }

    /// Busy → idle, until `timer_end`. With `None` no server here ever has a timer, so their order does not matter.
    #[inline(always)]
    pub(super) fn release(&mut self, now: f64, server: Server, timer_end: Option<f64>) {
        self.busy.change(now, -1);
        self.idle.0.change(now, 1);
        match timer_end {
            Some(end) => self.idle.1.add(end, server.kind),
            None => self.idle.1.rest(server.kind),
        }
    }

    /// Busy → shutdown, for a server whose idle timer is 0.
    #[inline(always)]
    pub(super) fn release_and_switch_off(&mut self, now: f64, server: Server, delays: &mut Delays<'_>) {
        self.busy.change(now, -1);
        self.shut_down(now, server.kind, delays);
    }

    /// Idle → shutdown, for the server whose timer has ended.
    #[inline(always)]
    pub(super) fn switch_off_expired(&mut self, now: f64, delays: &mut Delays<'_>) {
        let kind = self.idle.1.take_earliest();
        self.idle.0.change(now, -1);
        self.shut_down(now, kind, delays);
    }

    /// Idle → shutdown, for the slowest idle server.
    pub(super) fn switch_off_any(&mut self, now: f64, delays: &mut Delays<'_>) {
        let (_, kind) = self.idle.1.take_worst().expect("a server is idle");
        self.idle.0.change(now, -1);
        self.shut_down(now, kind, delays);
    }

    /// The server whose timer has ended stays idle, and gets a new timer when it next goes idle.
    pub(super) fn void_timer(&mut self) {
        self.idle.1.void_earliest();
    }

    /// The server whose timer has ended stays idle, as one that [`Self::switch_off_overdue`] can take later.
    pub(super) fn postpone_timer(&mut self) {
        let kind = self.idle.1.take_earliest();
        self.idle.1.rest(kind);
    }

    /// The idle servers without a place in the order, among which are all whose timers were postponed.
    pub(super) fn overdue_at_most(&self) -> u32 {
        self.idle.1.resting()
    }

    /// Idle → shutdown, for a server whose timer was postponed.
    pub(super) fn switch_off_overdue(&mut self, now: f64, delays: &mut Delays<'_>) {
        self.idle.1.take_resting();
        self.idle.0.change(now, -1);
        self.shut_down(now, 0, delays);
    }

    #[inline(always)]
    fn shut_down(&mut self, now: f64, kind: Kind, delays: &mut Delays<'_>) {
        self.switch_offs += 1;
        match &mut delays.shutdowns {
            Some(shutdowns) => {
                self.shutdown.0.change(now, 1);
                self.shutdown.1.add(now + shutdowns.draw(), kind);
            }
            None => self.fall_asleep(now, 0, kind, delays),
        }
    }

    /// Shutdown → sleep 0.
    #[inline(always)]
    pub(super) fn end_shutdown(&mut self, now: f64, delays: &mut Delays<'_>) {
        let kind = self.shutdown.1.take_earliest();
        self.shutdown.0.change(now, -1);
        self.fall_asleep(now, 0, kind, delays);
    }

    #[inline(always)]
    fn fall_asleep(&mut self, now: f64, depth: usize, kind: Kind, delays: &mut Delays<'_>) {
        self.off += 1;
        let is_deepest = depth + 1 == self.asleep.len();
        let (occupancy, bank) = &mut self.asleep[depth];
        occupancy.change(now, 1);
        if is_deepest {
            bank.rest(kind);
        } else {
            bank.add(now + delays.rung(depth + 1).timers.draw(), kind);
            self.next_descent = self.next_descent.min(bank.earliest());
        }
    }

    /// Sleep i → sleep i + 1.
    pub(super) fn descend(&mut self, now: f64, delays: &mut Delays<'_>) {
        let depth = self.asleep.iter().position(|(_, bank)| bank.earliest() <= self.next_descent);
        let depth = depth.expect("a server is due to sink");
        let kind = self.asleep[depth].1.take_earliest();
        self.leave_sleep(now, depth);
        self.fall_asleep(now, depth + 1, kind, delays);
    }

    #[inline(always)]
    fn leave_sleep(&mut self, now: f64, depth: usize) {
        self.off -= 1;
        self.asleep[depth].0.change(now, -1);
        if self.next_descent != NEVER {
            self.next_descent = self.asleep.iter().map(|(_, bank)| bank.earliest()).fold(NEVER, f64::min);
        }
    }

    /// Sleep → setup, for the fastest server that is off, and of those the shallowest.
    #[inline(always)]
    pub(super) fn start_setup(&mut self, now: f64, delays: &mut Delays<'_>) {
        let best = |asleep: &[(Occupancy, Bank)]| {
            let candidates =
                asleep.iter().enumerate().filter_map(|(depth, (_, bank))| Some((bank.best_kind()?, depth)));
            candidates.min().map_or(0, |(_, depth)| depth)
        };
        let depth = if self.asleep.len() == 1 { 0 } else { best(&self.asleep) };
        let (_, kind) = self.asleep[depth].1.take_best().expect("a server is off");
        self.leave_sleep(now, depth);
        self.setup.0.change(now, 1);
        self.setup.1.add(now + delays.rung(depth).setups.draw(), kind);
    }

    /// Setup → sleep 0, for the newest setup.
    #[inline(always)]
    pub(super) fn drop_setup(&mut self, now: f64, delays: &mut Delays<'_>) {
        let (_, kind) = self.setup.1.take_newest().expect("a server is in setup");
        self.setup.0.change(now, -1);
        self.fall_asleep(now, 0, kind, delays);
    }

    /// Setup → busy. If there is no job for it, the caller releases it at once.
    #[inline(always)]
    pub(super) fn end_setup(&mut self, now: f64) -> Server {
        let kind = self.setup.1.take_earliest();
        self.setup.0.change(now, -1);
        self.busy.change(now, 1);
        Server { kind, timer_left: NEVER }
    }
}
