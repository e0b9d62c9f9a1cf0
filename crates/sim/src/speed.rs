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

/// The least mean time in service of a lone job that has any, which sets the resolution that times need.
pub(crate) fn shortest_service(system: &System) -> f64 {
    let times = system
        .groups()
        .iter()
        .flat_map(|group| system.sizes_at(group).map(|size| size.mean() / group.speed.with_jobs(1)));
    times.filter(|&time| time > 0.0).reduce(f64::min).unwrap_or(0.0)
}
