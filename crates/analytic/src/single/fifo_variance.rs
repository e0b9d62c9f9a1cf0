//! The variances of one FIFO server, from the decomposition of its workload.
//!
//! The workload U is that of the queue that never sleeps, plus the independent work Z of the M batches that
//! are present at a moment when the server is not busy. A batch waits for U, and for the time R until the
//! server is on.

use wattq_model::Metric;

use super::cycle::Cycle;
use crate::predictions::MetricPredictions;
use crate::queue::Queue;

const SOURCE: &str = "M/G/1 workload decomposition, second moments";

pub(super) fn solve(queue: &Queue, cycle: &Cycle, speed: f64, out: &mut MetricPredictions) {
    if cycle.shutdown.mean() > 0.0 {
        let reason = "with a `shutdown`, variances are solved only for phase-type times";
        out.refuse(Metric::ResponseTimeVariance, reason);
        return out.refuse(Metric::JobsInSystemVariance, reason);
    }
    let Cycle { lambda, k, .. } = *cycle;
    let ([d1, d2, d3], [x1, x2, x3]) =
        ([1, 2, 3].map(|n| cycle.setup_moment(n)), queue.service_moments(speed));
    if x3.is_infinite() || d3.is_infinite() {
        out.set(Metric::ResponseTimeVariance, f64::INFINITY, SOURCE);
        out.set(Metric::JobsInSystemVariance, f64::INFINITY, SOURCE);
        return;
    }
    let (slack, size_variance) = (1.0 - queue.work() / speed, queue.size.scv() * x1 * x1);

    // The factorial moments of a batch's size, and the moments of its work.
    let [n1, n2, n3] = [1, 2, 3].map(|n| queue.batch.moment(n));
    let (f2, f3) = (n2 - n1, n3 - 3.0 * n2 + 2.0 * n1);
    let (y1, y2) = (n1 * x1, n1 * x2 + f2 * x1 * x1);
    let y3 = n1 * x3 + 3.0 * f2 * x1 * x2 + f3 * x1 * x1 * x1;

    // The mean and variance of the workload of the queue that never sleeps.
    let u1 = lambda * y2 / (2.0 * slack);
    let u_variance = u1 * u1 + lambda * y3 / (3.0 * slack);

    // While the server is not busy: E[R], E[R²], E[M], E[M(M−1)] and E[MR].
    let (pairs, triples) = (k * (k - 1.0), k * (k - 1.0) * (k - 2.0));
    let r1 = cycle.added_delay();
    let r2 = cycle.average(
        pairs * (k + 1.0) / (3.0 * lambda * lambda) + pairs * d1 / lambda + k * d2 + lambda * d3 / 3.0,
    );
    let m1 = lambda * r1;
    let m2 = cycle.average(triples / 3.0 + lambda * (pairs * d1 + lambda * (k * d2 + lambda * d3 / 3.0)));
    let mr = m2 / (2.0 * lambda);

    // R is 0 while the server is busy, and the plain workload is 0 otherwise.
    let z_variance = m1 * y2 + (m2 - m1 * m1) * y1 * y1;
    let r_variance = slack * r2 - slack * r1 * slack * r1;
    let covariance = slack * (y1 * mr - (u1 + m1 * y1) * r1);
    let batch_wait = u_variance + z_variance + r_variance + 2.0 * covariance;

    // The jobs ahead in a job's own batch.
    let (a1, a2) = (f2 / (2.0 * n1), f3 / (3.0 * n1));
    let own_batch = a1 * x2 + (a2 - a1 * a1) * x1 * x1;
    out.set(Metric::ResponseTimeVariance, batch_wait + own_batch + size_variance, SOURCE);

    if queue.is_batched() {
        out.refuse(Metric::JobsInSystemVariance, "the variance of the queue is solved only without batches");
    } else {
        // Without sleep, the jobs that a departure leaves behind arrived during its response time.
        let awake = lambda * (u1 + x1) + lambda * lambda * (u_variance + size_variance);
        out.set(Metric::JobsInSystemVariance, awake + m2 + m1 - m1 * m1, SOURCE);
    }
}
