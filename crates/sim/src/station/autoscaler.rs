//! A polling autoscaler: the servers that the mean number of jobs over a sliding window asks for.

use std::collections::VecDeque;

use wattq_engine::{Gauge, NEVER};
use wattq_model::Autoscale;

/// A mean that is a whole number of servers may come out a few last bits above it.
const ROUNDING: f64 = 1e-9;

/// It notes the area under the number of jobs where each window starts, and reads it again where that window ends.
pub(super) struct Autoscaler {
    settings: Autoscale,
    least: u32,
    most: u32,
    decided: u32,
    jobs: Gauge,
    /// The time of tick 0.
    origin: f64,
    next_tick: u64,
    /// The first tick whose window has not yet started.
    next_opening: u64,
    /// The area at the start of each window that is open.
    openings: VecDeque<f64>,
    /// Whether every open window is empty, so that nothing can change before the next arrival.
    is_dormant: bool,
}

impl Autoscaler {
    /// Until its first tick it wants the servers that are `on`.
    pub(super) fn new(settings: Autoscale, least: u32, most: u32, on: u32) -> Self {
        let (jobs, openings) = Default::default();
        let decided = on.max(least);
        let mut autoscaler = Self {
            settings,
            least,
            most,
            decided,
            jobs,
            origin: 0.0,
            next_tick: 1,
            next_opening: 1,
            openings,
            is_dormant: false,
        };
        autoscaler.open_windows_until(0.0);
        autoscaler
    }

    /// The servers that should be on.
    #[inline]
    pub(super) fn wanted(&self) -> u32 {
        self.decided.max(u32::from(self.jobs.level() > 0.0))
    }

    fn tick_time(&self, tick: u64) -> f64 {
        self.origin + tick as f64 * self.settings.period
    }

    fn opening_time(&self) -> f64 {
        self.tick_time(self.next_opening) - self.settings.window
    }

    #[inline]
    pub(super) fn next_event(&self) -> f64 {
        if self.is_dormant { NEVER } else { self.tick_time(self.next_tick).max(0.0) }
    }

    /// The number of jobs has not changed since before any window that is still to be opened.
    fn open_windows_until(&mut self, now: f64) {
        while self.opening_time() <= now || self.openings.is_empty() && self.tick_time(self.next_tick) <= now
        {
            self.openings.push_back(self.jobs.area(self.opening_time()));
            self.next_opening += 1;
        }
    }

    #[inline]
    pub(super) fn count_jobs(&mut self, now: f64, jobs: usize) {
        if jobs as f64 == self.jobs.level() {
            return;
        }
        if std::mem::take(&mut self.is_dormant) {
            self.resume(now);
        }
        self.open_windows_until(now);
        self.jobs.set(now, jobs as f64);
    }

    /// Passes over the ticks up to this instant, all of which saw nothing.
    fn resume(&mut self, now: f64) {
        let ticks = ((now - self.origin) / self.settings.period * (1.0 + 64.0 * f64::EPSILON)).floor() as u64;
        self.next_tick = self.next_tick.max(ticks + 1);
        self.next_opening = self.next_tick;
        self.openings.clear();
    }

    pub(super) fn tick(&mut self, now: f64) {
        let time = self.tick_time(self.next_tick);
        self.open_windows_until(time.max(now));
        let area = self.jobs.area(time) - self.openings.pop_front().expect("the window has been opened");
        let servers = area / self.settings.window / self.settings.target;
        self.decided = ((servers * (1.0 - ROUNDING)).ceil() as u32).clamp(self.least, self.most);
        self.is_dormant = area == 0.0 && self.jobs.level() == 0.0;
        self.next_tick += 1;
        // Areas restart once in each window, or their differences would lose digits.
        if self.next_tick.is_multiple_of(self.openings.len() as u64 + 1) {
            let taken = self.jobs.take(now);
            self.openings.iter_mut().for_each(|opening| *opening -= taken);
        }
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.jobs.shift(amount);
        self.origin = self.tick_time(self.next_tick - 1) - amount;
        (self.next_opening, self.next_tick) = (self.next_opening - self.next_tick + 1, 1);
    }
}
