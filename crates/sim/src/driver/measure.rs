//! What a replication measures: so many jobs, so many periods, a replay, or a horizon.

use wattq_engine::NEVER;
use wattq_model::{Measure, Span};

use super::{BLOCK, Driver};
use crate::node::Node;
use crate::{Replication, SimError};

impl<N: Node> Driver<'_, N> {
    /// Measures jobs by order of arrival, and follows each to its end.
    /// Returns the number that were still there when arrivals had to stop.
    pub(crate) fn measure(&mut self, measure: &Measure, replication: &Replication) -> Result<u64, SimError> {
        match self.system.span() {
            Span::Horizon(length) => self.measure_once(measure, length, false).map(|()| 0),
            Span::Replay(length) => self.measure_once(measure, length, true).map(|()| 0),
            Span::Periodic(period) => {
                let jobs_per_period = self.system.jobs_per_span().unwrap_or(1.0);
                // A whole number of periods may come out a few last bits above it.
                let periods = |jobs: u64| (jobs as f64 / jobs_per_period * (1.0 - 1e-12)).ceil();
                self.pass_time(periods(replication.warmup) * period)?;
                self.start_measuring();
                self.measure_periods(measure, period, periods(replication.jobs))?;
                self.follow_to_the_end()
            }
            _ => {
                self.feed(replication.warmup)?;
                self.start_measuring();
                self.feed(replication.jobs)?;
                self.book_time(true, None);
                self.follow_to_the_end()
            }
        }
    }

    fn start_measuring(&mut self) {
        self.book_time(false, None);
        self.restart(true);
    }

    fn book_time(&mut self, measured: bool, window: Option<usize>) {
        let now = self.context.clock.now();
        let areas: Vec<f64> = self.context.jobs_mut().take_class_areas(now).collect();
        self.recorder
            .add_time(measured, window, areas.into_iter(), |sums| self.node.settle(now, &self.context, sums));
    }

    /// Runs for a time from the origin, and moves the origin to its end.
    fn pass_time(&mut self, time: f64) -> Result<(), SimError> {
        self.feed_until(time)?;
        self.origin += time;
        Ok(())
    }

    fn measure_periods(&mut self, measure: &Measure, period: f64, periods: f64) -> Result<(), SimError> {
        if measure.windows == 0 {
            self.pass_time(periods * period)?;
            self.book_time(true, None);
            return Ok(());
        }
        for _ in 0..periods as u64 {
            self.measure_windows(measure, period)?;
            self.origin += period;
            self.look_up(self.latest_before_restart())?;
        }
        Ok(())
    }

    /// Runs from the origin for a time, window by window.
    fn measure_windows(&mut self, measure: &Measure, length: f64) -> Result<(), SimError> {
        let windows = measure.windows.max(1);
        for window in 0..windows {
            self.source.window = window;
            self.feed_until(if window + 1 == windows {
                length
            } else {
                length * (window + 1) as f64 / windows as f64
            })?;
            self.book_time(true, Some(window));
        }
        Ok(())
    }

    /// Puts the stations into the state in which a horizon starts.
    pub(super) fn preload(&mut self) -> Result<(), SimError> {
        if self.system.horizon().is_some() {
            for (place, station) in self.system.stations().enumerate() {
                for _ in 0..station.start.jobs {
                    let job = self.source.initial_job(&mut self.context);
                    self.node.preload(place, job, &mut self.context);
                }
                self.look_up(NEVER)?;
            }
            self.node.begin(&mut self.context);
        }
        Ok(())
    }

    /// Time averages cover a horizon, or a replay up to its last departure.
    fn measure_once(&mut self, measure: &Measure, length: f64, is_replay: bool) -> Result<(), SimError> {
        self.preload()?;
        self.restart(true);
        self.measure_windows(measure, length)?;
        // The last window includes its end, and whatever a spread has moved past that.
        if is_replay {
            self.source.stop(true);
        }
        let end = self.context.clock.end_of_instant(self.origin + length);
        while self.source.next_arrival() <= if is_replay { f64::MAX } else { end } {
            self.advance(NEVER);
            self.source.emit(usize::MAX, &mut self.node, &mut self.context);
            if self.arrived().is_multiple_of(BLOCK) {
                self.look_up(NEVER)?;
            }
        }
        self.run_out()?;
        self.book_time(is_replay, None);
        Ok(())
    }

    /// Stops measuring, and lets arrivals go on until the measured jobs have left. If that takes twenty times as
    /// long as all before, arrivals stop.
    fn follow_to_the_end(&mut self) -> Result<u64, SimError> {
        self.restart(false);
        let last_arrival = self.arrived().saturating_mul(20).saturating_add(self.longest_queue as u64);
        let mut more = 1;
        while self.context.awaited() > 0 && self.arrived() < last_arrival {
            self.feed(more)?;
            more = (2 * more).min(BLOCK.max(4 * self.system.station_count() as u64));
        }
        let cut_short = self.context.awaited() as u64;
        if cut_short > 0 {
            self.run_out()?;
        }
        Ok(cut_short)
    }
}
