//! GI/M/1: independent gaps of any law, exponential sizes, and a server that never keeps a job waiting to wake.
//!
//! An arrival finds a geometric number of jobs, whose ratio σ solves σ = E\[exp(−μ(1−σ) gap)\].

use libm::{exp, expm1, log, log1p, pow};
use wattq_model::{Discipline, Distribution, Law, Metric};

use crate::MetricPredictions;
use crate::numeric::rising_root;
use crate::queue::Queue;
use crate::response::ResponseLaw;

const SOURCE: &str = "GI/M/1 embedded chain";
/// Each step of the search for σ passes over all measured gaps.
const MOST_GAPS: f64 = 1e6;

/// The station gets every `nth` arrival.
pub(super) fn solve(
    queue: &Queue,
    gap: &Distribution,
    nth: usize,
    out: &mut MetricPredictions,
) -> Option<ResponseLaw> {
    let mu = service_rate(queue, gap).map_err(|reason| out.refuse_rest(reason)).ok()?;
    let log_transform = |s: f64| {
        let (transform, complement) = gap.laplace(s);
        nth as f64 * if complement < 0.5 { log1p(-complement) } else { log(transform) }
    };
    // 1 − σ, the chance of finding the server free.
    let free = rising_root(|free| 1.0 + expm1(log_transform(mu * free)) / free, 1.0);
    let (sigma, rho, decay) = (exp(log_transform(mu * free)), queue.lambda / mu, mu * free);
    out.set(Metric::ResponseTime, 1.0 / decay, SOURCE);
    out.set(Metric::JobsInSystemVariance, rho * (1.0 + sigma - rho) / (free * free), SOURCE);
    for jobs in queue.measure.state_probabilities.into_iter().flat_map(|most| 0..=most) {
        let probability = if jobs == 0 { 1.0 - rho } else { rho * free * pow(sigma, jobs as f64 - 1.0) };
        out.set(Metric::ProbJobs(jobs), probability, SOURCE);
        if jobs > 0 || !queue.station.can_sleep() {
            out.set(Metric::ProbOnJobs { on: 0, jobs }, 0.0, SOURCE);
            out.set(Metric::ProbOnJobs { on: 1, jobs }, probability, SOURCE);
        }
    }
    if let Some([_, _, busy, _]) = queue.draws() {
        out.set(Metric::JobsTimesPower, busy * rho / free, SOURCE);
    }
    out.refuse_rest("with arrivals that are not Poisson, timers and size-dependent delays are not solved");
    (queue.station.scheduler == Discipline::Fifo).then(|| {
        out.set(Metric::WaitingTime, sigma / decay, SOURCE);
        out.set(Metric::ResponseTimeVariance, 1.0 / (decay * decay), SOURCE);
        ResponseLaw::new(SOURCE, 1.0 / decay, move |t| exp(-decay * t))
    })
}

fn service_rate(queue: &Queue, gap: &Distribution) -> Result<f64, &'static str> {
    let blind = matches!(queue.station.scheduler, Discipline::Fifo | Discipline::Ps | Discipline::Las);
    match (queue.size.exponential_rate(), queue.station.speed.as_constant(), gap.law()) {
        _ if queue.sleep_delays_jobs() => {
            Err("a server with a wake-up delay is solved only for Poisson arrivals")
        }
        _ if queue.is_batched() => Err("batches are solved only for Poisson arrivals"),
        _ if !blind => Err("srpt is solved only for Poisson arrivals"),
        (None, ..) => Err("arrivals that are not Poisson are solved only for exponential sizes"),
        (_, None, _) => Err("a speed that depends on the queue is solved only for Poisson arrivals"),
        (.., Law::Empirical(gaps)) if gaps.values().len() as f64 > MOST_GAPS * queue.allowance => {
            Err("there are too many measured gaps to solve for")
        }
        (Some(rate), Some(speed), _) => Ok(rate * speed),
    }
}
