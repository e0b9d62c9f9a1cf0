//! Several servers on one FIFO queue, with Poisson arrivals and exponential sizes.

mod chain;
mod rules;
mod staggered;
mod tail;

use wattq_model::{Metric, State};

use crate::MetricPredictions;
use crate::queue::{Feed, Queue};
use crate::response::ResponseLaw;

pub(crate) fn solve(queue: &Queue, out: &mut MetricPredictions) -> Option<ResponseLaw> {
    let mu = service_rate(queue).map_err(|reason| out.refuse_rest(reason)).ok()?;
    let station = queue.station;
    let law = if !queue.sleep_delays_jobs() {
        Some(staggered::solve(queue, mu, 0.0, out))
    } else if staggered::applies(station) {
        Some(staggered::solve(queue, mu, station.setup.mean(), out))
    } else {
        None
    };
    if !out.has(Metric::Fraction(State::Off)) {
        match rules::Rules::new(queue, mu).and_then(|rules| chain::solve(queue, &rules, out)) {
            Ok(()) => {
                let reason =
                    "a sleeping pool's response-time distribution is solved only for staggered setup";
                queue.refuse_quantiles(reason, out);
                out.refuse(Metric::ResponseTimeVariance, reason);
            }
            Err(reason) => out.refuse_rest(reason),
        }
    }
    law
}

fn service_rate(queue: &Queue) -> Result<f64, &'static str> {
    match (queue.feed, queue.size.exponential_rate()) {
        _ if queue.is_batched() => Err("a pool is solved only without batches"),
        (Feed::Poisson, Some(rate)) => Ok(rate * queue.station.speed.with_jobs(1)),
        (Feed::Poisson, None) => Err("a pool is solved only for exponential sizes"),
        _ => Err("a pool is solved only for Poisson arrivals"),
    }
}

/// The power of a pool with these numbers of servers off, in setup, busy and idle.
fn power(draws: [f64; 4], servers: [usize; 4]) -> f64 {
    draws.iter().zip(servers).map(|(watts, count)| watts * count as f64).sum()
}
