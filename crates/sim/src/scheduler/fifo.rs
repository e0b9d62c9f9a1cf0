//! First in, first out.

use std::collections::VecDeque;

use super::{Job, Scheduler};

#[derive(Default)]
pub(crate) struct Fifo {
    jobs: VecDeque<Job>,
    /// The work done on the first job.
    done: f64,
}

impl Scheduler for Fifo {
    #[inline(always)]
    fn admit(&mut self, job: Job) {
        self.jobs.push_back(job);
    }

    #[inline(always)]
    fn work_to_step(&self) -> f64 {
        self.jobs[0].size - self.done
    }

    #[inline(always)]
    fn serve(&mut self, work: f64) {
        self.done += work;
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Job> {
        self.done = 0.0;
        self.jobs.pop_front()
    }
}
