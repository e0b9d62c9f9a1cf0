//! The things that can be done with an event loop, whatever its stations.

use wattq_model::Measure;

use crate::controls::Sampler;
use crate::driver::Driver;
use crate::{Census, Replication, SimError, Tally};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Measure,
    /// Measure, knowing when each job starts.
    Log,
    /// Take this many censuses.
    Observe(u64),
    Trace,
    FindGrowth,
}

/// What a task gives.
pub(crate) enum Done {
    Tally(Tally),
    States(Vec<(f64, Census)>),
    Station(Option<usize>),
}

impl Task {
    pub(crate) fn perform(
        self,
        mut driver: Driver<'_, '_>,
        measure: &Measure,
        replication: &Replication,
        sampler: Option<Sampler>,
    ) -> Result<Done, SimError> {
        let done = match self {
            Self::Measure | Self::Log => {
                let ((cut_short, controls), arrived) =
                    (driver.measure(measure, replication, sampler)?, driver.arrived());
                driver.progress.report(arrived)?;
                return Ok(Done::Tally(driver.recorder.finish(arrived, cut_short, controls)));
            }
            Self::Observe(count) => {
                let censuses = driver.observe(count, replication.jobs / count.max(1))?;
                Done::States(censuses.into_iter().map(|census| (f64::NAN, census)).collect())
            }
            Self::Trace => Done::States(driver.trace_states(replication.jobs.max(1) as usize)?),
            Self::FindGrowth => Done::Station(driver.queue_that_grows(replication.jobs)?),
        };
        driver.progress.report(driver.arrived())?;
        Ok(done)
    }
}

impl Done {
    pub(crate) fn into_tally(self) -> Tally {
        let Self::Tally(tally) = self else { unreachable!("measuring gives a tally") };
        tally
    }

    pub(crate) fn into_states(self) -> Vec<(f64, Census)> {
        if let Self::States(states) = self { states } else { Vec::new() }
    }

    pub(crate) fn into_station(self) -> Option<usize> {
        if let Self::Station(station) = self { station } else { None }
    }
}
