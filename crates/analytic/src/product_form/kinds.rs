//! Which stations have the product form.

use wattq_model::{Discipline, System};

use crate::demand::Feed;
use crate::features::Feature::*;
use crate::queue::Queue;

/// Whether every job is served at once.
pub(crate) fn never_waits(queue: &Queue) -> bool {
    let users = if let Feed::Population { users, .. } = queue.feed { Some(users) } else { None };
    queue.has(Unlimited)
        || users.into_iter().chain(queue.station.job_limit).any(|most| most <= queue.station.servers)
}

/// Whether a job's mean response time is in proportion to its size, whatever the sizes of the others.
pub(crate) fn is_symmetric(queue: &Queue) -> bool {
    never_waits(queue)
        || (queue.station.scheduler == Discipline::Ps && !queue.has(Concurrency))
        || (queue.station.scheduler == Discipline::Plcfs && !queue.has(Pool))
}

/// Whether the sizes and the scheduler give the product form. The caller checks the features.
pub(crate) fn applies(queue: &Queue) -> bool {
    is_symmetric(queue) || (queue.has_exponential_sizes() && queue.ignores_sizes())
}

/// The work that the station does per unit time with this many jobs.
pub(crate) fn work_rate(queue: &Queue, jobs: usize) -> f64 {
    jobs.min(queue.station.servers) as f64 * queue.station.speed.with_jobs(jobs)
}

/// Whether the classes' priorities change who is served.
pub(crate) fn priorities_matter(system: &System, queue: &Queue) -> bool {
    let all_share =
        queue.station.scheduler.shares_servers() && !queue.has(Concurrency) && !queue.station.preempt;
    let is_ample = queue.has(Unlimited) && !queue.has(WakeDelay);
    system.priorities().len() > 1 && !all_share && !is_ample
}
