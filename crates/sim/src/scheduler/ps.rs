//! Processor sharing, on virtual time.

use super::ranked::ByKey;
use super::sharing::Scheduler;
use crate::Job;

/// Every job gains service at the same rate, so each ends when one shared count reaches a mark set on arrival.
#[derive(Default)]
pub(crate) struct Ps<Q> {
    marks: Q,
    /// The service that a job present all along would have had.
    virtual_time: f64,
    steps_until_restart: usize,
    jobs: f64,
    /// Dividing as soon as the jobs change takes the division off the path to the next event.
    share: f64,
}

impl<Q: ByKey> Ps<Q> {
    /// Virtual time restarts this often, or it would lose digits in a queue that never empties.
    const STEPS_BETWEEN_RESTARTS: usize = 1 << 12;

    #[cold]
    fn restart(&mut self) {
        self.marks.lower_all_keys(std::mem::take(&mut self.virtual_time));
        self.steps_until_restart = Self::STEPS_BETWEEN_RESTARTS + self.marks.len();
    }

    /// The marks and the virtual time, for a loop that does this scheduler's work itself until it [closes](Self::close).
    #[inline(always)]
    pub(crate) fn open(&mut self) -> (&mut Q, f64) {
        (&mut self.marks, self.virtual_time)
    }

    #[inline(always)]
    pub(crate) fn close(&mut self, virtual_time: f64, steps: usize) {
        (self.virtual_time, self.jobs) = (virtual_time, 0.0);
        self.count(self.marks.len() as f64);
        self.pass_steps(steps);
    }

    #[inline(always)]
    fn pass_steps(&mut self, steps: usize) {
        match self.steps_until_restart.checked_sub(steps) {
            Some(left) => self.steps_until_restart = left,
            None => self.restart(),
        }
    }

    #[inline(always)]
    fn count(&mut self, change: f64) {
        self.jobs += change;
        self.share = 1.0 / self.jobs;
    }
}

impl<Q: ByKey> Scheduler for Ps<Q> {
    #[inline(always)]
    fn admit(&mut self, job: Job) {
        self.marks.push(self.virtual_time + job.size, job);
        self.count(1.0);
    }

    #[inline(always)]
    fn work_to_step(&self) -> f64 {
        (self.marks.least_key() - self.virtual_time) * self.jobs
    }

    #[inline(always)]
    fn serve(&mut self, work: f64) {
        self.virtual_time += work * self.share;
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Job> {
        let (mark, job) = self.marks.pop()?;
        self.virtual_time = mark;
        self.count(-1.0);
        self.pass_steps(1);
        Some(job)
    }
}
