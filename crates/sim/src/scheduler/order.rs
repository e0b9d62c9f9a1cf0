//! Disciplines under which each job that runs has a server of its own.

use crate::Job;

/// Ranks the jobs of one priority. The least rank runs first, and of equal ranks the earlier job.
#[derive(Clone, Copy)]
pub(crate) struct Order {
    /// From a job and its remaining work. The bits of a number that is not negative order as the number does.
    pub(crate) rank: fn(&Job, f64) -> u64,
    /// Whether an arrival displaces a running job of a greater rank.
    pub(crate) preempts: bool,
    /// Whether the rank falls as the job runs, so that running jobs order by when they end.
    pub(crate) follows_remaining_work: bool,
}

impl Order {
    pub(super) const fn new(rank: fn(&Job, f64) -> u64) -> Self {
        Self { rank, preempts: false, follows_remaining_work: false }
    }

    pub(super) const fn preemptive(self) -> Self {
        Self { preempts: true, ..self }
    }

    pub(super) const fn by_remaining_work(self) -> Self {
        Self { follows_remaining_work: true, ..self }
    }
}
