//! M(t)/G/∞: a server for every job, and a rate that changes (Eick, Massey and Whitt 1993).
//!
//! The mean number of jobs at time t is ∫ λ(t − u) P(X > u) du. A pool that is never full counts too.

use wattq_model::{Metric, State};

use crate::balance;
use crate::features::Feature::{self, *};
use crate::laws::atoms::Atoms;
use crate::numeric::budget::Failure;
use crate::numeric::panels::cut_into_panels;
use crate::predictions::MetricPredictions;
use crate::product_form::open::set_service_times;
use crate::queue::Queue;
use crate::timeline::{OverTime, Timeline};

pub(crate) const COVERS: &[Feature] = &[Batches, Patience, Pool, Unlimited, Scheduler, Concurrency];
const SOURCE: &str = "M(t)/G/inf of Eick, Massey and Whitt (1993)";

/// Whether every job finds a server free, but for a chance below 1e-15.
pub(crate) fn applies(queue: &Queue, timeline: &Timeline) -> bool {
    let station = &queue.station;
    let peak = timeline.peak_factor() * queue.work() / station.speed.with_jobs(1);
    let free = station.servers.saturating_sub(station.start.jobs) as f64;
    // Chernoff's bound on a Poisson count.
    let never_full = free > peak && free * libm::log(free / peak) - free + peak > 35.0 && !queue.is_batched();
    let all_on =
        station.start.on.is_none() && (!station.is_unlimited() || station.always_on + station.spare == 0);
    queue.has_only(COVERS).is_ok() && all_on && (station.is_unlimited() || never_full)
}

pub(crate) fn solve(queue: &Queue, timeline: &Timeline) -> Result<OverTime<MetricPredictions>, Failure> {
    let (station, speed) = (&queue.station, queue.station.speed.with_jobs(1));
    let mut of_jobs = MetricPredictions::default();
    set_service_times(queue, speed, SOURCE, &mut of_jobs).publish(queue.measure, &queue.needed, &mut of_jobs);
    let between = |from: f64, to: f64| {
        let rate =
            queue.job_rate() * (timeline.exposure_until(to) - timeline.exposure_until(from)) / (to - from);
        let mut out = if rate > 0.0 { of_jobs.clone() } else { MetricPredictions::default() };
        let jobs = job_time(queue, timeline, speed, from, to)? / (to - from);
        for (metric, value) in [
            (Metric::ArrivalRate, rate),
            (Metric::Throughput, rate),
            (Metric::JobsInSystem, jobs),
            (Metric::Fraction(State::Busy), jobs / station.servers as f64),
        ] {
            out.set(metric, value, SOURCE);
        }
        balance::set_zeros(queue, &mut out);
        balance::set_sums(queue, &mut out);
        out.refuse_rest(if rate > 0.0 {
            "over time, only the mean number of jobs is solved"
        } else {
            "no job arrives in this time"
        });
        Ok(out)
    };
    let windows =
        timeline.edges.windows(2).take(queue.measure.windows).map(|edges| between(edges[0], edges[1]));
    Ok(OverTime { whole: between(0.0, timeline.length())?, windows: windows.collect::<Result<_, _>>()? })
}

/// The integral of the mean number of jobs.
fn job_time(queue: &Queue, timeline: &Timeline, speed: f64, from: f64, to: f64) -> Result<f64, Failure> {
    let (size, mean) = (queue.size, queue.size.mean() / speed);
    let beyond = |age: f64| size.tail_moment(1, age * speed) / speed - age * size.at_least(age * speed);
    if mean == 0.0 || (timeline.is_periodic && to - from == timeline.length()) {
        return Ok(queue.job_rate() * mean * (to - from));
    }
    // Jobs older than this came at the mean rate, as far as it matters, or before the start.
    let mut oldest = mean;
    while size.at_least(oldest * speed) * timeline.length().min(oldest) > 1e-10 * mean && oldest < 1e12 * mean
    {
        oldest *= 1.25;
    }
    let oldest = if timeline.is_periodic { oldest } else { oldest.min(to) };
    let (kinks, pieces) = (Atoms::of(size)?.0, 2.0 * timeline.piece_count(oldest));
    queue
        .budget
        .spend(5e3 * (pieces + 20.0) + 4e3 * (kinks.len() as f64) * (1.0 + kinks.len() as f64 / 200.0))?;
    let mut edges: Vec<f64> =
        kinks.iter().map(|kink| kink.0 / speed).chain([0.0, mean, from, oldest]).collect();
    for end in [from, to] {
        edges.extend(timeline.pieces(end - oldest, end).iter().map(|time| end - time));
    }
    edges.retain(|age| (0.0..=oldest).contains(age));
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let present = |age: f64| {
        size.at_least(age * speed) * (timeline.exposure_until(to - age) - timeline.exposure_until(from - age))
    };
    let accept = |_, width: f64, error: f64| {
        error * width <= 1e-11 * (to - from) * mean.min(to) || error <= 1e-10 * (to - from)
    };
    let young: f64 = cut_into_panels(&present, &edges, &accept)?.iter().map(|it| it.integral_from(0.0)).sum();
    let old = if timeline.is_periodic { (to - from) * beyond(oldest) } else { 0.0 };
    Ok(queue.job_rate() * (young + old) + queue.station.start.jobs as f64 * (beyond(from) - beyond(to)))
}
