//! Progress, and the request to stop.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::RunError;

/// Watches a run. Its methods are called often, and from many threads.
pub trait Monitor: Send + Sync {
    /// About this share of the work is done, and this many jobs have been simulated.
    fn progress(&self, done: f64, jobs: u64) {
        let _ = (done, jobs);
    }

    /// Something that does not belong in the result, such as a damaged entry in the store.
    fn warn(&self, text: &str) {
        let _ = text;
    }

    /// Whether to stop. What is finished stays in the store.
    fn interrupted(&self) -> bool {
        false
    }
}

pub(crate) struct Unwatched;

impl Monitor for Unwatched {}

/// A point counts for this many units of progress.
const POINT: u64 = 1 << 32;

/// The progress of a whole invocation.
pub(crate) struct Meter<'a> {
    pub(crate) monitor: &'a dyn Monitor,
    points: usize,
    done: AtomicU64,
    jobs: AtomicU64,
    abandoned: AtomicBool,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(monitor: &'a dyn Monitor, points: usize) -> Self {
        Self { monitor, points, done: 0.into(), jobs: 0.into(), abandoned: false.into() }
    }

    /// Stops all other work, after an error.
    pub(crate) fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<(), RunError> {
        if self.should_stop() { Err(RunError::Interrupted) } else { Ok(()) }
    }

    fn should_stop(&self) -> bool {
        self.abandoned.load(Relaxed) || self.monitor.interrupted()
    }

    fn add(&self, units: u64, jobs: u64) {
        let done = self.done.fetch_add(units, Relaxed) + units;
        let jobs = self.jobs.fetch_add(jobs, Relaxed) + jobs;
        self.monitor.progress(done as f64 / (POINT as f64 * self.points as f64), jobs);
    }
}

/// One point's part of the progress. It is complete when dropped.
pub(crate) struct PointMeter<'a> {
    pub(crate) whole: &'a Meter<'a>,
    left: AtomicU64,
}

impl<'a> PointMeter<'a> {
    pub(crate) fn new(whole: &'a Meter<'a>) -> Self {
        Self { whole, left: POINT.into() }
    }

    /// A watcher for a stage of about `jobs` jobs, which is worth `share` of what is left of the point.
    pub(crate) fn stage(&self, jobs: f64, share: f64) -> impl Fn(u64) -> bool + Sync {
        let units_per_job = share * self.left.load(Relaxed) as f64 / jobs.max(1.0);
        move |jobs| {
            let units = (jobs as f64 * units_per_job) as u64;
            let before = self.left.update(Relaxed, Relaxed, |left| left.saturating_sub(units));
            self.whole.add(units.min(before), jobs);
            !self.whole.should_stop()
        }
    }
}

impl Drop for PointMeter<'_> {
    fn drop(&mut self) {
        if !self.whole.should_stop() {
            self.whole.add(*self.left.get_mut(), 0);
        }
    }
}
