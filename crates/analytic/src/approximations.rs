//! Estimates of the mean times where nothing is exact. They are labelled, and never judged.

use wattq_model::Metric;

use crate::demand::Feed;
use crate::features::Feature::*;
use crate::markov::steady::solve_fitted;
use crate::numeric::budget::Budget;
use crate::pool::erlang::erlang_c;
use crate::predictions::MetricPredictions;
use crate::queue::Queue;

// The errors are those of the mean response time. tests/simulation/approximations.rs measures them.
const KINGMAN: &str = "Kingman (1961); on 57 test systems: median error 9%, worst 31%";
const ALLEN_CUNNEEN: &str = "Allen-Cunneen; on 105 test systems: median error 3%, worst 18%";
const FITTED: &str = "two-moment phase-type fit; on 297 test systems: median error 3%, worst 162%";
/// The most phases for one time, tried in turn, each with this share of a prediction's budget.
const PHASES: [usize; 3] = [8, 4, 2];
const SHARE_OF_BUDGET: f64 = 0.02;

pub(crate) fn add(queue: &Queue, out: &mut MetricPredictions) {
    if !queue.wants_approximations || out.has(Metric::ResponseTime) {
        return;
    }
    two_moments(queue, out);
    let budget = || Budget::share(SHARE_OF_BUDGET * queue.limit_share);
    if let Some(fitted) = PHASES.iter().find_map(|&phases| solve_fitted(queue, phases, &budget()).ok()) {
        for metric in [Metric::ResponseTime, Metric::WaitingTime, Metric::Power] {
            fitted
                .value(metric)
                .filter(|_| !out.has(metric))
                .inspect(|&value| out.approximate(metric, value, FITTED));
        }
    }
}

/// The wait of M/M/k, times the mean of the squared coefficients of variation of gaps and sizes.
fn two_moments(queue: &Queue, out: &mut MetricPredictions) {
    let gap_scv = match queue.feed {
        _ if queue.has_only(&[Renewal, Pool, Sleep, Spare, Ladder]).is_err() => return,
        Feed::Renewal { gap, nth, share } => share * gap.scv() / nth as f64 + 1.0 - share,
        _ => 1.0,
    };
    let (servers, service) = (queue.station.servers, queue.size.mean() / queue.station.speed.with_jobs(1));
    let (load, delayed) = (queue.lambda * service, erlang_c(queue.lambda * service, servers));
    let wait = delayed * service / (servers as f64 - load) * (gap_scv + queue.size.scv()) / 2.0;
    if wait.is_finite() {
        let source = if servers == 1 { KINGMAN } else { ALLEN_CUNNEEN };
        out.approximate(Metric::ResponseTime, wait + service, source);
        out.approximate(Metric::WaitingTime, wait, source);
    }
}
