//! How fast a single server works.

use wattq_model::Speed;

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
