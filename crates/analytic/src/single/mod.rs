//! One server: which result gives which metric, and why none does otherwise.

mod cycle;
mod fifo;
mod fifo_variance;
mod prabhu;
mod renewal;
mod scaling;
mod setup_arrivals;
mod sharing;
mod size_based;

use wattq_model::{Discipline, Metric};

use crate::MetricPredictions;
use crate::queue::{Feed, Queue};
use crate::response::ResponseLaw;
use cycle::Cycle;

pub(crate) fn solve(queue: &Queue, out: &mut MetricPredictions) -> Option<ResponseLaw> {
    if let Feed::Renewal { gap, nth } = queue.feed {
        return renewal::solve(queue, gap, nth, out);
    }
    let (scheduler, speed) = (queue.station.scheduler, queue.station.speed.as_constant());
    let cycle = Cycle::new(queue);
    let mut law = None;
    if let Some(speed) = speed {
        cycle.set_shares(queue, speed, out);
        match scheduler {
            Discipline::Fifo => law = fifo::solve(queue, &cycle, speed, out),
            Discipline::Las | Discipline::Srpt => size_based::solve(queue, &cycle, speed, out),
            _ => sharing::set_mean(queue, &cycle, speed, out),
        }
        cycle.set_jobs_times_power(queue, speed, out);
    }
    let power_varies = queue.station.power.is_some() && queue.draws().is_none();
    if speed.is_none() || power_varies || queue.wants_distribution() {
        match scaling::solve(queue, &cycle, out) {
            Ok(()) => prabhu::approximate(queue, out),
            Err(reason) => out.refuse_rest(reason),
        }
    }
    if scheduler == Discipline::Ps {
        law = sharing::solve_by_size(queue, out);
    }
    let name = scheduler.name();
    let setting = if speed.is_some() { "" } else { " at a speed that depends on the queue" };
    if law.is_none() && (queue.measure.variances || !queue.measure.quantiles.is_empty()) {
        let reason = format!("the distribution of response time is not solved under {name}{setting} here");
        queue.refuse_quantiles(reason.clone(), out);
        out.refuse(Metric::ResponseTimeVariance, reason);
    }
    if speed.is_none() && queue.measure.bin_count() > 0 {
        let reason = format!("response time by size is not solved under {name}{setting}");
        out.refuse_family(Metric::ResponseTimeBin(0), reason);
    }
    law
}
