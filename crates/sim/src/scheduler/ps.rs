//! Processor sharing, on virtual time.

use super::ranked::Ranked;
use super::{Job, Scheduler};

/// Every job gains service at the same rate, so each ends when one shared count reaches a mark set on arrival.
#[derive(Default)]
pub(crate) struct Ps {
    marks: Ranked,
    /// The service that a job present all along would have had.
    virtual_time: f64,
    steps_since_restart: usize,
}

impl Ps {
    /// Virtual time restarts this often, or it would lose digits in a queue that never empties.
    const STEPS_BETWEEN_RESTARTS: usize = 1 << 12;
}

impl Scheduler for Ps {
    #[inline(always)]
    fn admit(&mut self, job: Job) {
        self.marks.push(self.virtual_time + job.size, job);
    }

    #[inline(always)]
    fn work_to_step(&self) -> f64 {
        (self.marks.least_key() - self.virtual_time) * f64::from(self.marks.len() as u32)
    }

    #[inline(always)]
    fn serve(&mut self, work: f64) {
        self.virtual_time += work / f64::from(self.marks.len() as u32);
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Job> {
        let (mark, job) = self.marks.pop()?;
        self.virtual_time = mark;
        self.steps_since_restart += 1;
        if self.steps_since_restart > Self::STEPS_BETWEEN_RESTARTS + self.marks.len() {
            self.marks.lower_all_keys(mark);
            (self.virtual_time, self.steps_since_restart) = (0.0, 0);
        }
        Some(job)
    }
}
