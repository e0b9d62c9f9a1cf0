//! What holds for any stable station, whatever its arrivals, sizes and scheduler.

use wattq_model::{Metric, State};

use crate::MetricPredictions;
use crate::queue::Queue;

pub(crate) const SOURCE: &str = "flow balance";

/// Fills in what the more specific results have left open.
pub(crate) fn solve(queue: &Queue, out: &mut MetricPredictions) {
    let (station, jobs) = (queue.station, queue.job_rate());
    let servers = station.servers as f64;
    out.set(Metric::Throughput, jobs, SOURCE);
    if let Some(speed) = station.speed.as_constant() {
        out.set(Metric::Fraction(State::Busy), queue.work() / (servers * speed), SOURCE);
    }
    if !station.can_sleep() {
        out.set(Metric::Fraction(State::Off), 0.0, SOURCE);
        out.set(Metric::CycleRate, 0.0, SOURCE);
    }
    if !station.can_sleep() || station.setup.mean() == 0.0 {
        out.set(Metric::Fraction(State::Setup), 0.0, SOURCE);
    }
    if station.idle_timer.mean() == 0.0 && station.always_on == 0 {
        out.set(Metric::Fraction(State::Idle), 0.0, SOURCE);
    }
    set_last_share(out);
    let shares = State::ALL.map(|state| out.value(Metric::Fraction(state)));
    if let (Some(draws), [Some(off), Some(setup), Some(busy), Some(idle)]) = (queue.draws(), shares) {
        let average = |of: &dyn Fn(f64) -> f64| {
            [off, setup, busy, idle].iter().zip(draws).map(|(share, watts)| share * of(watts)).sum::<f64>()
        };
        let mean = average(&|watts| watts);
        out.derive(Metric::Power, Metric::Fraction(State::Off), |_| servers * mean);
        if station.servers == 1 && queue.measure.variances {
            let variance = average(&|watts| (watts - mean) * (watts - mean));
            out.derive(Metric::PowerVariance, Metric::Fraction(State::Off), |_| variance);
        }
    }
    out.derive(Metric::EnergyPerJob, Metric::Power, |power| power / jobs);
    // Little's law, in whichever direction is needed.
    out.derive(Metric::JobsInSystem, Metric::ResponseTime, |time| jobs * time);
    out.derive(Metric::ResponseTime, Metric::JobsInSystem, |number| number / jobs);
}

/// The four shares sum to 1.
pub(crate) fn set_last_share(out: &mut MetricPredictions) {
    let shares = State::ALL.map(Metric::Fraction);
    let mut missing = shares.into_iter().filter(|&share| !out.has(share));
    if let (Some(last), None) = (missing.next(), missing.next()) {
        let known: f64 = shares.iter().filter_map(|&share| out.value(share)).sum();
        out.set(last, 1.0 - known, SOURCE);
    }
}

/// A station of weight 0: the servers that can switch off are off, and the others idle.
pub(crate) fn without_arrivals(queue: &Queue, out: &mut MetricPredictions) {
    const SOURCE: &str = "no arrivals";
    let station = queue.station;
    let on = if station.can_sleep() { station.always_on } else { station.servers };
    let counts = [station.servers - on, 0, 0, on].map(|count| count as f64);
    for (state, count) in State::ALL.into_iter().zip(counts) {
        out.set(Metric::Fraction(state), count / station.servers as f64, SOURCE);
    }
    for metric in [Metric::JobsInSystem, Metric::JobsInSystemVariance, Metric::Throughput, Metric::CycleRate]
    {
        out.set(metric, 0.0, SOURCE);
    }
    if station.power.is_some() {
        let power = counts[0] * station.draw(State::Off, 0) + counts[3] * station.draw(State::Idle, 0);
        out.set(Metric::Power, power, SOURCE);
        out.set(Metric::PowerVariance, 0.0, SOURCE);
        out.set(Metric::JobsTimesPower, 0.0, SOURCE);
    }
    for jobs in queue.measure.state_probabilities.into_iter().flat_map(|most| 0..=most) {
        out.set(Metric::ProbJobs(jobs), f64::from(jobs == 0), SOURCE);
        for some in 0..=station.servers {
            out.set(Metric::ProbOnJobs { on: some, jobs }, f64::from(jobs == 0 && some == on), SOURCE);
        }
    }
    out.refuse_rest("no job reaches a station of weight 0");
}
