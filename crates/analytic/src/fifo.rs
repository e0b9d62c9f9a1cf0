//! One FIFO server at a constant speed, with Poisson arrivals of batches.

use wattq_model::{Discipline, IdleClock, Metric, State, System};

use crate::MetricPredictions;

pub(crate) fn solve(system: &System, out: &mut MetricPredictions) {
    let single = system.only_station().filter(|s| s.servers == 1 && s.scheduler == Discipline::Fifo);
    let covered = system.is_stable() && system.arrivals().is_poisson();
    let Some((station, speed)) = single.filter(|_| covered).and_then(|s| Some((s, s.speed.as_constant()?)))
    else {
        return out.refuse_rest("it needs Poisson arrivals at one stable FIFO server of constant speed");
    };
    let (lambda, jobs, rho) = (system.arrivals().rate(), system.arrivals().job_rate(), system.load());
    let (k, d) = (station.wake_after as f64, station.setup.mean());
    let (expires, interrupted) = station.idle_timer.laplace(lambda);
    let idle = match station.idle_clock {
        _ if !station.can_sleep() => f64::INFINITY,
        IdleClock::Cumulative => lambda * station.idle_timer.mean(),
        _ => interrupted / expires,
    };
    let c = k + lambda * d + idle;
    let v = (k * (k - 1.0) / (2.0 * lambda) + k * d + lambda * station.setup.moment(2) / 2.0) / c;
    let idle_part = if idle.is_finite() { idle / c } else { 1.0 };
    let shares = [(1.0 - rho) * k / c, (1.0 - rho) * lambda * d / c, rho, (1.0 - rho) * idle_part];
    let source = "Maccio and Down (2015), Thm 2";
    for state in State::ALL {
        out.set(Metric::Fraction(state), shares[state as usize], source);
    }
    out.set(Metric::CycleRate, lambda * (1.0 - rho) / c, source);
    out.set(Metric::Power, State::ALL.iter().map(|&s| shares[s as usize] * station.draw(s, 1)).sum(), source);
    out.set(Metric::Throughput, jobs, "flow balance");
    let (x, x2) = (system.size().mean() / speed, system.size().moment(2) / (speed * speed));
    let b = system.arrivals().batch().moment(2) / system.arrivals().batch().mean() - 1.0;
    let wait = (jobs * x2 + b * x) / (2.0 * (1.0 - rho)) + v;
    out.set(Metric::WaitingTime, wait, "Maccio and Down (2015), Thm 3");
    out.derive(Metric::ResponseTime, Metric::WaitingTime, |w| w + x);
    out.derive(Metric::JobsInSystem, Metric::ResponseTime, |t| jobs * t);
    if let Some(power) = out.value(Metric::Power) {
        out.set(Metric::EnergyPerJob, power / jobs, source);
    }
}
