//! The best static, gated and linear speeds: Lu (2013), chapter 5.

use libm::pow;
use wattq_model::{Arrivals, Discipline, Distribution, Measure, Metric, Power, Speed, Station, System};

use crate::numeric::root::rising_root;

/// A server whose cost is the mean number of jobs plus the mean of speed^`alpha` / `beta`.
///
/// ```
/// use wattq_analytic::rules::ScaledServer;
///
/// let server = ScaledServer { lambda: 1.5, mean_size: 1.0, alpha: 2.0, beta: 4.0 };
/// assert!((server.best_gated_speed(1.0, 0.0).unwrap() - 3.5).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaledServer {
    /// The rate of Poisson arrivals.
    pub lambda: f64,
    /// The mean work in a job.
    pub mean_size: f64,
    /// The exponent of power, above 1.
    pub alpha: f64,
    /// The power that costs as much as one job in the system.
    pub beta: f64,
}

impl ScaledServer {
    /// The best speed for a server that keeps it when idle (eqs. 75 and 82).
    ///
    /// `scv` is that of the sizes under FIFO. Under PS pass 1, whatever the sizes.
    pub fn best_static_speed(&self, scv: f64) -> Option<f64> {
        self.best_constant_speed(scv, |s| self.alpha * pow(s, self.alpha - 1.0) / self.beta)
    }

    /// The best speed for a server that draws nothing when idle (eqs. 86, 91 and 102).
    ///
    /// `scv` is as above. The switching delay is exponential with the mean `delay_per_speed` × speed. For a delay
    /// that does not depend on the speed pass 0, since it does not move the optimum.
    pub fn best_gated_speed(&self, scv: f64, delay_per_speed: f64) -> Option<f64> {
        let Self { lambda, alpha, beta, .. } = *self;
        let r = self.work().filter(|_| delay_per_speed >= 0.0)?;
        self.best_constant_speed(scv, |s| {
            lambda * delay_per_speed + r * (alpha - 1.0) * pow(s, alpha - 2.0) / beta
        })
    }

    /// The best speed per job, with an exponential switching delay of mean `delay`, which may be 0.
    ///
    /// It is √β for α = 2 and no delay (eq. 96). Otherwise eq. 98 is minimised, for exponential sizes.
    pub fn best_linear_speed(&self, delay: f64) -> Option<f64> {
        self.work()?;
        if self.alpha == 2.0 && delay == 0.0 {
            return Some(self.beta.sqrt());
        }
        let cost = |unit| self.linear_cost(unit, delay).unwrap_or(f64::NAN);
        let slope = |unit: f64| cost(unit * (1.0 + 1e-5)) - cost(unit * (1.0 - 1e-5));
        Some(rising_root(slope, pow(self.beta, 1.0 / self.alpha))).filter(|unit| unit.is_finite())
    }

    /// Finds where one more unit of speed adds as much cost as it takes off the Pollaczek–Khinchine queue.
    fn best_constant_speed(&self, scv: f64, marginal_cost: impl Fn(f64) -> f64) -> Option<f64> {
        let (r, c) = (self.work().filter(|_| scv >= 0.0)?, (1.0 + scv) / 2.0);
        let slope = |spare: f64| {
            let s = r + spare;
            marginal_cost(s) - r * (c / (spare * spare) + (1.0 - c) / (s * s))
        };
        Some(r + rising_root(slope, r)).filter(|speed| speed.is_finite())
    }

    fn linear_cost(&self, unit: f64, delay: f64) -> Option<f64> {
        let mut power = Power::default();
        (power.dynamic, power.exponent) = (1.0 / self.beta, self.alpha);
        let mut station = Station::default();
        (station.scheduler, station.speed, station.power) =
            (Discipline::Ps, Speed::Linear(unit), Some(power));
        station.setup = Distribution::exponential(delay).ok()?;
        station.idle_timer = Distribution::constant(0.0).ok()?;
        let (arrivals, size) =
            (Arrivals::poisson(self.lambda).ok()?, Distribution::exponential(self.mean_size).ok()?);
        let (system, needed) =
            (System::single(arrivals, size, station).ok()?, [Metric::JobsInSystem, Metric::Power]);
        let predictions = crate::predict::predict_only(&system, &Measure::default(), &needed);
        Some(predictions.system().value(Metric::JobsInSystem)? + predictions.system().value(Metric::Power)?)
    }

    /// The paper's r, if the parameters are valid.
    fn work(&self) -> Option<f64> {
        let positive = [self.lambda, self.mean_size, self.alpha - 1.0, self.beta];
        positive.iter().all(|x| x.is_finite() && *x > 0.0).then_some(self.lambda * self.mean_size)
    }
}
