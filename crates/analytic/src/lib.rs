//! Closed forms and exact numerical solutions for queueing systems that sleep, wake and change speed.
//!
//! A prediction is given only where the assumptions of its source hold. Elsewhere there is a reason instead.
//!
//! ```
//! use wattq_model::{Arrivals, Distribution, Measure, Metric, Station, System};
//!
//! let mut station = Station::default();
//! station.setup = Distribution::exponential(4.0)?;
//! station.idle_timer = Distribution::constant(0.0)?;
//! let system = System::single(Arrivals::poisson(0.5)?, Distribution::exponential(1.0)?, station)?;
//! let predictions = wattq_analytic::predict(&system, &Measure::default());
//! assert_eq!(predictions.system().exact(Metric::ResponseTime).unwrap().value, 6.0);
//! # Ok::<(), wattq_model::ModelError>(())
//! ```

mod balance;
mod farm;
mod numeric;
mod occupancy;
mod pool;
mod predictions;
mod queue;
mod response;
pub mod rules;
mod single;
mod sizes;

use wattq_model::{Arrivals, Measure, System};

pub use predictions::{MetricPredictions, Prediction, Predictions};

/// Predicts the metrics that `measure` asks for, wherever a result's assumptions hold.
pub fn predict(system: &System, measure: &Measure) -> Predictions {
    if system.arrivals().trace().is_some() {
        const REASON: &str = "a replayed trace is one fixed history, which no formula describes";
        return match with_poisson_arrivals(system).filter(System::is_stable) {
            Some(poisson) => farm::solve(&poisson, measure).into_approximations("Poisson arrivals", REASON),
            None => Predictions::none(system, REASON),
        };
    }
    if !system.is_stable() {
        return Predictions::none(system, "the load is 1 or more, so there is no steady state");
    }
    farm::solve(system, measure)
}

fn with_poisson_arrivals(system: &System) -> Option<System> {
    let arrivals = Arrivals::poisson(system.arrivals().rate()).ok()?;
    System::new(arrivals, system.size().clone(), system.groups().to_vec(), system.routing()).ok()
}
