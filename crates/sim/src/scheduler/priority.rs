//! Priorities without preemption on one server, and FIFO within each.

use super::sharing::Scheduler;
use crate::Job;
use crate::ring::Ring;

/// The first job of a busy period is fixed only once work is done on it, so that one which arrives during a setup can still go first.
pub(crate) struct Priority {
    started: Option<(Job, f64)>,
    queues: Vec<Ring>,
    /// A bit for each queue that is not empty.
    occupied: u128,
    levels: Vec<u8>,
}

impl Priority {
    /// `levels` gives each class's queue, the best being 0.
    pub(crate) fn new(levels: &[u8]) -> Self {
        Self {
            started: None,
            queues: vec![Ring::default(); levels.len()],
            occupied: 0,
            levels: levels.to_vec(),
        }
    }

    #[inline(always)]
    fn take_best(&mut self) -> Option<Job> {
        let level = self.occupied.trailing_zeros() as usize;
        let job = self.queues[level].pop();
        self.occupied ^= u128::from(self.queues[level].is_empty()) << level;
        job
    }
}

impl Scheduler for Priority {
    #[inline(always)]
    fn admit(&mut self, job: Job) {
        let level = self.levels[job.class()];
        self.queues[usize::from(level)].push(job);
        self.occupied |= 1 << level;
    }

    #[inline(always)]
    fn work_to_step(&self) -> f64 {
        match self.started {
            Some((_, remaining)) => remaining,
            None => self.queues[self.occupied.trailing_zeros() as usize].front().map_or(0.0, |job| job.size),
        }
    }

    #[inline(always)]
    fn serve(&mut self, work: f64) {
        match &mut self.started {
            Some((_, remaining)) => *remaining -= work,
            None => self.started = self.take_best().map(|job| (job, job.size - work)),
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Job> {
        let ended = self.started.take().map(|(job, _)| job).or_else(|| self.take_best());
        if self.occupied != 0 {
            self.started = self.take_best().map(|job| (job, job.size));
        }
        ended
    }
}
