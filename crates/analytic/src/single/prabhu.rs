//! The heavy-traffic approximations of Prabhu, Tugui and Verloop for the speed min(n^(1/α), S).

use std::f64::consts::{SQRT_2, TAU};

use libm::{erfc, exp, pow};
use wattq_model::{Metric, Speed};

use crate::predictions::MetricPredictions;
use crate::queue::Queue;

pub(super) fn approximate(queue: &Queue, out: &mut MetricPredictions) {
    let Speed::PowerLaw { exponent, scale, max } = queue.station.speed else { return };
    if queue.sleep_delays_jobs() || !(exponent > 0.0 && exponent <= 1.0 && max > scale) {
        return;
    }
    // In the paper's units the mean size and the speed with one job are 1.
    let (alpha, lambda, s) = (1.0 / exponent, queue.work() / scale, max / scale);
    let watts = queue.station.power.as_ref().and_then(|power| {
        let dynamic_only = power.busy[0] == 0.0 && power.idle == 0.0 && power.off == 0.0;
        (dynamic_only && (power.exponent - alpha).abs() < 1e-9).then(|| power.dynamic * pow(scale, alpha))
    });
    let mut give = |metric, value: f64, equation: u32| {
        if value.is_finite() {
            let source = format!("Prabhu, Tugui and Verloop, eq. {equation}");
            out.approximate(metric, value, &source);
            if metric == Metric::JobsInSystem {
                out.approximate(Metric::ResponseTime, value / queue.job_rate(), &source);
            }
        }
    };
    let (centre, top) = (pow(lambda, alpha), pow(s, alpha));
    let unlimited = centre + (alpha - 1.0) / 2.0;
    if max.is_infinite() {
        let factor = pow(TAU, 0.5 / alpha - 0.5) / alpha.sqrt() * pow(lambda, (1.0 - alpha) / 2.0);
        give(Metric::ProbJobs(0), factor * exp(-centre / alpha), 5);
        give(Metric::JobsInSystem, unlimited, 6);
        give(Metric::JobsInSystemVariance, alpha * centre, 7);
        watts.inspect(|watts| give(Metric::Power, watts * unlimited, 6));
        return;
    }
    // Eq. 13: the chance of running at the top speed.
    let c = (top - centre) / (alpha * centre).sqrt();
    let gamma = 1.0 / (1.0 + TAU.sqrt() * c * exp(c * c / 2.0) * erfc(-c / SQRT_2) / 2.0);
    let queued = lambda / (s - lambda);
    give(Metric::JobsInSystem, (1.0 - gamma) * unlimited + gamma * (queued + top + 1.0), 14);
    give(Metric::JobsInSystem, unlimited + gamma * queued, 17);
    watts.inspect(|watts| give(Metric::Power, watts * ((1.0 - gamma) * unlimited + gamma * top), 15));
}
