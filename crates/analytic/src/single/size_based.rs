//! LAS, SRPT and SJF at a constant speed: the mean response time of each size, averaged over the sizes.
//!
//! Time is measured in work here, as if the speed were 1.

use wattq_model::{Discipline, Metric};

use super::cycle::Cycle;
use super::sharing;
use crate::predictions::MetricPredictions;
use crate::queue::Queue;
use crate::sizes;
use crate::sizes::cut::{Cut, Traffic};

struct Server {
    traffic: Traffic,
    /// The mean number of other jobs in a job's batch.
    b: f64,
    /// (1−ρ)V, the mean time that an arrival must wait until the server is on.
    until_on: f64,
    /// λE\[X²\]/2, the mean rest of the job in service, if that cannot be displaced.
    in_service: f64,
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

    /// Each size is a priority of its own: (λE\[X²\]/2 + (1−ρ)V) / (1−r(s))², for continuous sizes.
    fn sjf_wait(&self, cut: &Cut) -> f64 {
        let larger = (cut.work_above - cut.size * cut.equal).max(0.0);
        let slacks = self.traffic.slack_without(cut.work_above) * self.traffic.slack_without(larger);
        (self.in_service + self.until_on) / slacks
    }

    fn sjf(&self, cut: &Cut) -> f64 {
        self.sjf_wait(cut) + cut.size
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
    let (las, sjf) = (queue.station.scheduler == Discipline::Las, queue.station.scheduler == Discipline::Sjf);
    let (delay, source): (fn(&Server, &Cut) -> f64, _) = match queue.station.scheduler {
        Discipline::Las => (Server::las, "Lassila and Aalto (2019), eqs. 17-19"),
        Discipline::Sjf => (Server::sjf, "SJF of Phipps (1956), with setup"),
        _ => (Server::srpt, "SRPT mean-value analysis, with setup"),
    };
    if sjf && queue.is_batched() {
        return out.refuse_rest("sjf is solved only without batches");
    }
    if las && queue.has_exponential_sizes() {
        sharing::set_mean(queue, cycle, speed, out);
        if queue.measure.bin_count() == 0 {
            return;
        }
    }
    let traffic = Traffic { rate: queue.job_rate() / speed, slack: 1.0 - queue.work() / speed };
    let until_on = traffic.slack * cycle.added_delay() * speed;
    let in_service = if sjf { traffic.rate * queue.size.moment(2) / 2.0 } else { 0.0 };
    let server = Server { traffic, b: queue.batch_mates(), until_on, in_service };
    if (until_on + in_service).is_infinite() {
        out.set(Metric::ResponseTime, f64::INFINITY, source);
        out.set(Metric::WaitingTime, f64::INFINITY, source);
        return sizes::set_linear_bins(queue, f64::INFINITY, 0.0, source, out);
    }
    if sjf && let Ok(waits) = sizes::average(queue, traffic, &|cut| server.sjf_wait(cut)) {
        out.set(Metric::WaitingTime, waits.overall() / speed, source);
    }
    match sizes::average(queue, traffic, &|cut| delay(&server, cut)) {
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
