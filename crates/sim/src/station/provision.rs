//! How many servers should be on: idle timers, thresholds, spares and the autoscaler. The fleet carries it out.

use std::collections::BTreeMap;

use wattq_engine::NEVER;
use wattq_model::Station;

use super::autoscaler::Autoscaler;
use super::power::{Fleet, Server};
use crate::random::Delays;
use crate::{DescribedSleep, Situation, SleepRule};

/// What the jobs of a station ask of its servers at one moment.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) now: f64,
    /// The time since the replication began at which the clock read 0.
    pub(super) origin: f64,
    pub(super) jobs: usize,
    /// The servers that jobs need and do not have.
    pub(super) unmet: u64,
}

pub(super) struct Provision<'a> {
    described: DescribedSleep,
    own: Option<Box<dyn SleepRule + 'a>>,
    autoscaler: Option<Box<Autoscaler>>,
    has_timers: bool,
    spare: u32,
    always_on: u32,
    max_in_setup: u32,
    cancels_setups: bool,
    job_limit: usize,
    /// The arrivals that wait while no server is on or in setup.
    held: usize,
    /// If jobs can give up: for each of those arrivals, its first id and its jobs that still wait.
    held_batches: Option<BTreeMap<u64, usize>>,
    /// Idle servers whose timers ended while a job of several servers was gathering them.
    overdue: u32,
    is_closed: bool,
}

impl<'a> Provision<'a> {
    pub(super) fn new(
        station: &Station,
        own: Option<Box<dyn SleepRule + 'a>>,
        on: u32,
        jobs_give_up: bool,
    ) -> Self {
        let (least, most) = (station.always_on as u32, station.servers as u32);
        Self {
            described: DescribedSleep::new(station),
            own: own.filter(|_| station.can_sleep()),
            autoscaler: station
                .autoscale
                .map(|settings| Box::new(Autoscaler::new(settings, least, most, on))),
            has_timers: station.can_sleep() && station.autoscale.is_none(),
            spare: station.spare as u32,
            always_on: least,
            max_in_setup: station.max_in_setup as u32,
            cancels_setups: station.cancel_setup,
            job_limit: station.job_limit.unwrap_or(usize::MAX),
            held: 0,
            held_batches: jobs_give_up.then(BTreeMap::new),
            overdue: 0,
            is_closed: false,
        }
    }

    #[inline(always)]
    pub(super) fn next_tick(&self) -> f64 {
        self.autoscaler.as_ref().map_or(NEVER, |autoscaler| autoscaler.next_event())
    }

    pub(super) fn tick(&mut self, now: f64) {
        self.autoscaler.iter_mut().for_each(|autoscaler| autoscaler.tick(now));
    }

    /// Counts an arrival of `jobs` jobs, from `first_id` on, towards the threshold.
    #[inline(always)]
    pub(super) fn note_arrival(&mut self, fleet: &Fleet, first_id: u64, jobs: usize) {
        if fleet.on() + fleet.in_setup() == 0 {
            self.held += 1;
            if let Some(batches) = &mut self.held_batches {
                batches.insert(first_id, jobs);
            }
        }
    }

    pub(super) fn note_abandonment(&mut self, id: u64) {
        let Some(batches) = &mut self.held_batches else { return };
        if let Some((&first_id, jobs)) = batches.range_mut(..=id).next_back() {
            *jobs -= 1;
            if *jobs == 0 {
                batches.remove(&first_id);
                self.held -= 1;
            }
        }
    }

    /// From now on no job waits for further arrivals.
    pub(super) fn close(&mut self) {
        self.is_closed = true;
    }

    fn situation(&self, fleet: &Fleet, demand: Demand) -> Situation {
        Situation {
            time: demand.origin + demand.now,
            jobs: demand.jobs,
            arrivals: self.held,
            servers_on: fleet.on() as usize,
        }
    }

    /// Whether a timer that ends with this many servers idle is void.
    #[inline(always)]
    fn is_void(&self, fleet: &Fleet, idle: u32) -> bool {
        fleet.on() <= self.always_on || idle <= self.spare
    }

    /// Takes back a server that has no job.
    #[inline(always)]
    pub(super) fn release(
        &mut self,
        fleet: &mut Fleet,
        server: Server,
        demand: Demand,
        delays: &mut Delays<'_>,
    ) {
        let now = demand.now;
        if !self.has_timers {
            return fleet.release(now, server, None);
        }
        let (situation, timers) = (self.situation(fleet, demand), &mut delays.first.timers);
        let timer = match &mut self.own {
            Some(rule) => rule.idle_timer(&situation, server.timer_left(), timers),
            None => self.described.idle_allowance(server.timer_left(), timers),
        };
        if timer > 0.0 || demand.unmet > 0 {
            fleet.release(now, server, Some(now + timer.max(0.0)));
        } else if self.is_void(fleet, fleet.idle() + 1) {
            fleet.release(now, server, Some(NEVER));
        } else {
            fleet.release_and_switch_off(now, server, delays);
        }
    }

    #[inline(always)]
    pub(super) fn end_timer(&mut self, fleet: &mut Fleet, demand: Demand, delays: &mut Delays<'_>) {
        if self.is_void(fleet, fleet.idle()) {
            fleet.void_timer();
        } else if u64::from(fleet.idle() - self.spare) <= demand.unmet {
            self.overdue += 1;
            fleet.postpone_timer();
        } else {
            fleet.switch_off_expired(demand.now, delays);
        }
    }

    /// Whether as many servers are in setup as can be, and no threshold counts arrivals.
    #[inline(always)]
    pub(super) fn is_flat_out(&self, fleet: &Fleet) -> bool {
        (fleet.in_setup() == self.max_in_setup || fleet.off() == 0) && fleet.busy() > 0
    }

    /// After any event, starts and drops setups until there are as many as are wanted.
    #[inline(always)]
    pub(super) fn adjust(&mut self, fleet: &mut Fleet, demand: Demand, delays: &mut Delays<'_>) {
        let now = demand.now;
        let missing = match &mut self.autoscaler {
            Some(autoscaler) => follow(autoscaler, fleet, demand, delays),
            None => (demand.unmet + u64::from(self.spare)).saturating_sub(u64::from(fleet.idle())),
        };
        if self.overdue > 0 {
            self.switch_off_overdue(fleet, demand, delays);
        }
        let wanted = missing.min(u64::from((fleet.off() + fleet.in_setup()).min(self.max_in_setup))) as u32;
        if fleet.in_setup() < wanted {
            if fleet.on() + fleet.in_setup() == 0 && !self.ends_dormancy(fleet, demand) {
                return;
            }
            while fleet.in_setup() < wanted {
                fleet.start_setup(now, delays);
            }
        } else if self.cancels_setups {
            while fleet.in_setup() > wanted {
                fleet.drop_setup(now, delays);
            }
        }
    }

    #[inline(never)]
    fn ends_dormancy(&mut self, fleet: &Fleet, demand: Demand) -> bool {
        let rule: &dyn SleepRule = self.own.as_deref().unwrap_or(&self.described);
        // A full station would wait for arrivals that it rejects.
        let must = self.autoscaler.is_some()
            || (demand.jobs > 0 && (self.is_closed || demand.jobs >= self.job_limit));
        let wakes = must || (self.held > 0 && rule.wakes_in(&self.situation(fleet, demand)));
        if wakes {
            self.held = 0;
            self.held_batches.iter_mut().for_each(BTreeMap::clear);
        }
        wakes
    }

    #[cold]
    fn switch_off_overdue(&mut self, fleet: &mut Fleet, demand: Demand, delays: &mut Delays<'_>) {
        self.overdue = self.overdue.min(fleet.overdue_at_most());
        while self.overdue > 0 && u64::from(fleet.idle()) > u64::from(self.spare) + demand.unmet {
            self.overdue -= 1;
            if !self.is_void(fleet, fleet.idle()) {
                fleet.switch_off_overdue(demand.now, delays);
            }
        }
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.autoscaler.iter_mut().for_each(|autoscaler| autoscaler.shift(amount));
    }
}

/// Switches off the idle servers that the autoscaler does not want, and returns how many more it wants.
#[inline(never)]
fn follow(autoscaler: &mut Autoscaler, fleet: &mut Fleet, demand: Demand, delays: &mut Delays<'_>) -> u64 {
    autoscaler.count_jobs(demand.now, demand.jobs);
    while fleet.on() > autoscaler.wanted() && fleet.idle() > 0 {
        fleet.switch_off_any(demand.now, delays);
    }
    u64::from(autoscaler.wanted().saturating_sub(fleet.on()))
}
