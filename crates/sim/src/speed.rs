//! How fast a single server works.

use wattq_model::{Speed, System};

/// A speed for each number of jobs. The simulator asks once for each number, and keeps a table.
pub trait SpeedRule {
    /// Work per unit time: above 0 with jobs, and with none the idle speed, which only costs power.
    fn speed(&self, jobs: usize) -> f64;

    /// Whether the speed is the same with any number of jobs above 0, which spares a farm its tables.
    fn is_constant(&self) -> bool {
        false
    }
}

impl SpeedRule for Speed {
    fn speed(&self, jobs: usize) -> f64 {
        self.with_jobs(jobs)
    }

    fn is_constant(&self) -> bool {
        self.as_constant().is_some()
    }
}

/// The mean time in service of a lone job at the fastest station, which sets the resolution that times need.
pub(crate) fn shortest_service(system: &System) -> f64 {
    system.size().mean()
        / system.groups().iter().map(|station| station.speed.with_jobs(1)).fold(0.0, f64::max)
}
