//! The off–on cycle of one server with Poisson arrivals, which no scheduler changes.
//!
//! Maccio and Down (2015), Thm 2, and Lassila and Aalto (2019), eq. 6. A cycle passes k arrivals off, λE\[D\]
//! in setup and λJ idle, where J is the mean idle time per cycle: C = k + λE\[D\] + λJ in all.

use wattq_model::{Distribution, IdleClock, Metric, State};

use crate::MetricPredictions;
use crate::queue::Queue;

pub(super) struct Cycle {
    pub lambda: f64,
    /// `wake_after`.
    pub k: f64,
    /// E\[D\] and E\[D²\] of the setup time; 0 if the server never sleeps.
    pub d: (f64, f64),
    /// 1 / C, which is 0 if the server never sleeps.
    pub per_cycle: f64,
    /// λJ / C.
    pub idle: f64,
}

impl Cycle {
    pub fn new(queue: &Queue) -> Self {
        let (station, lambda) = (queue.station, queue.lambda);
        let k = station.wake_after as f64;
        if !station.can_sleep() {
            return Self { lambda, k, d: (0.0, 0.0), per_cycle: 0.0, idle: 1.0 };
        }
        let d = (station.setup.mean(), station.setup.moment(2));
        let idle_arrivals = idle_arrivals(&station.idle_timer, station.idle_clock, lambda);
        let c = k + lambda * d.0 + idle_arrivals;
        let idle = if idle_arrivals.is_finite() { idle_arrivals / c } else { 1.0 };
        Self { lambda, k, d, per_cycle: 1.0 / c, idle }
    }

    /// A sum over one cycle, divided by C. An infinite one stays so, however rare the cycles are.
    pub fn average(&self, per_cycle: f64) -> f64 {
        if per_cycle.is_infinite() { per_cycle } else { per_cycle * self.per_cycle }
    }

    /// V = (k(k−1)/(2λ) + kE\[D\] + λE\[D²\]/2) / C, the mean delay that sleeping adds under FIFO.
    pub fn added_delay(&self) -> f64 {
        let Self { lambda, k, d: (d1, d2), .. } = *self;
        self.average(k * (k - 1.0) / (2.0 * lambda) + k * d1 + lambda * d2 / 2.0)
    }

    pub fn set_shares(&self, queue: &Queue, speed: f64, out: &mut MetricPredictions) {
        if !queue.station.can_sleep() && queue.measure.state_probabilities.is_none() {
            return;
        }
        let source = if queue.is_batched() {
            "Lassila and Aalto (2019), eqs. 6-10"
        } else {
            "Maccio and Down (2015), Thm 2"
        };
        let rho = queue.work() / speed;
        let empty_and_off = (1.0 - rho) * self.per_cycle;
        let idle = (1.0 - rho) * self.idle;
        let shares = [self.k * empty_and_off, self.lambda * self.d.0 * empty_and_off, rho, idle];
        for (state, share) in State::ALL.into_iter().zip(shares) {
            out.set(Metric::Fraction(state), share, source);
        }
        out.set(Metric::CycleRate, self.lambda * empty_and_off, source);
        if queue.measure.state_probabilities.is_some() {
            out.set(Metric::ProbJobs(0), empty_and_off + idle, source);
            out.set(Metric::ProbOnJobs { on: 0, jobs: 0 }, empty_and_off, source);
            out.set(Metric::ProbOnJobs { on: 1, jobs: 0 }, idle, source);
        }
    }

    /// Maccio and Down (2015), eq. 13, with the term in k(k−1) that it lacks, and for any distributions:
    /// the jobs present while the server is off or in setup are known, and the rest see it busy.
    pub fn set_jobs_times_power(&self, queue: &Queue, speed: f64, out: &mut MetricPredictions) {
        if !queue.measure.variances {
            return;
        }
        let (Some([off, setup, busy, _]), Some(time)) = (queue.draws(), out.value(Metric::ResponseTime))
        else {
            return;
        };
        let Self { lambda, k, d: (d1, d2), .. } = *self;
        let scale = (1.0 - queue.work() / speed) * queue.batch.mean();
        let while_off = scale * self.average(k * (k - 1.0) / 2.0);
        let in_setup = scale * self.average(k * lambda * d1 + lambda * lambda * d2 / 2.0);
        let while_busy = if time.is_finite() { queue.job_rate() * time - while_off - in_setup } else { time };
        let parts = [(off, while_off), (setup, in_setup), (busy, while_busy)];
        let product = parts.iter().filter(|(watts, _)| *watts > 0.0).map(|(watts, jobs)| watts * jobs).sum();
        out.set(Metric::JobsTimesPower, product, "Maccio and Down (2015), eq. 13, corrected");
    }
}

/// λJ. A timer that resets runs out with the chance L = E\[exp(−λI)\] in each idle period.
fn idle_arrivals(timer: &Distribution, clock: IdleClock, lambda: f64) -> f64 {
    if clock == IdleClock::Cumulative {
        return lambda * timer.mean();
    }
    let (expires, interrupted) = timer.laplace(lambda);
    interrupted / expires
}
