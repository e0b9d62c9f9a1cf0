//! LAS and SRPT at a constant speed: the mean response time of each size, averaged over the sizes.
//!
//! Time is measured in work here, as if the speed were 1.

use wattq_model::{Discipline, Metric};

use super::{Cycle, sharing};
use crate::MetricPredictions;
use crate::queue::Queue;
use crate::sizes::{self, Averages, Cut, Traffic};

struct Server {
    traffic: Traffic,
    /// The mean number of other jobs in a job's batch.
    b: f64,
    /// (1−ρ)V, the mean time that an arrival must wait until the server is on.
    until_on: f64,
}

impl Server {
    /// Lassila and Aalto (2019), eqs. 17 and 18. Jobs of equal size finish together, so atoms need no care.
    fn las(&self, cut: &Cut) -> f64 {
        // 1 − ρ_s.
        let slack = self.traffic.slack_without((cut.work_above - cut.size * cut.at_least).max(0.0));
        let queued = self.traffic.rate * cut.truncated_square() / 2.0;
        let own_batch = self.b * cut.truncated_mean() * (1.0 + slack) / 2.0;
        (queued + own_batch + self.until_on) / (slack * slack) + cut.size / slack
    }

    /// A job waits for the work of jobs with no more left than its size, and for smaller ones that arrive
    /// meanwhile. For single arrivals of continuous sizes this is
    /// (λE\[min(X,s)²\]/2 + (1−ρ)V) / (1−r(s))² + ∫₀ˢ dt/(1−r(t)).
    fn srpt(&self, cut: &Cut) -> f64 {
        let tied = cut.size * cut.equal;
        let (smaller, not_larger) = (cut.below.work, cut.below.work + tied);
        let queued = self.traffic.rate * (cut.truncated_square() + self.b * not_larger * not_larger) / 2.0;
        let found = (queued + self.until_on) / self.traffic.slack_without((cut.work_above - tied).max(0.0));
        let own_batch = self.b * (smaller + tied / 2.0);
        (found + own_batch) / self.traffic.slack_without(cut.work_above) + cut.below.residence
    }
}

pub(super) fn solve(queue: &Queue, cycle: &Cycle, speed: f64, out: &mut MetricPredictions) {
    let las = queue.station.scheduler == Discipline::Las;
    let source =
        if las { "Lassila and Aalto (2019), eqs. 17-19" } else { "SRPT mean-value analysis, with setup" };
    if las && queue.has_exponential_sizes() {
        sharing::set_mean(queue, cycle, speed, out);
        if queue.measure.bin_count() == 0 {
            return;
        }
    }
    let traffic = Traffic { rate: queue.job_rate() / speed, slack: 1.0 - queue.work() / speed };
    let server =
        Server { traffic, b: queue.batch_mates(), until_on: traffic.slack * cycle.added_delay() * speed };
    if server.until_on.is_infinite() {
        out.set(Metric::ResponseTime, f64::INFINITY, source);
        return sizes::set_linear_bins(queue, f64::INFINITY, 0.0, source, out);
    }
    match Averages::of(queue, traffic, &|cut| if las { server.las(cut) } else { server.srpt(cut) }) {
        Ok(delays) => {
            out.set(Metric::ResponseTime, delays.overall() / speed, source);
            delays.set_bins(0.0, 1.0 / speed, source, out);
        }
        Err(reason) => {
            out.refuse(Metric::ResponseTime, reason.clone());
            out.refuse_rest(reason);
        }
    }
}
