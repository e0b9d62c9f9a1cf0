//! What all the points of an invocation share, and the loop over them.

use rayon::prelude::*;
use wattq_scenario::{Point, Scenario};

use crate::RunError;
use crate::monitor::{Meter, PointMeter};
use crate::store::Store;

pub(crate) struct Invocation<'a> {
    pub(crate) meter: Meter<'a>,
    pub(crate) store: Option<Store<'a>>,
}

/// One point of an invocation, while it is worked on.
pub(crate) struct PointContext<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) point: &'a Point,
    /// Its place among the scenario's points.
    pub(crate) index: usize,
    /// Its place among all points of the invocation.
    pub(crate) turn: usize,
    pub(crate) meter: PointMeter<'a>,
    pub(crate) store: Option<&'a Store<'a>>,
}

impl Invocation<'_> {
    /// Works on every point in parallel, and gives the outcomes scenario by scenario.
    pub(crate) fn at_each_point<T: Send>(
        &self,
        scenarios: &[Scenario],
        work: impl Fn(&PointContext<'_>) -> Result<T, RunError> + Sync,
    ) -> Result<Vec<Vec<T>>, RunError> {
        let places =
            scenarios.iter().flat_map(|scenario| (0..scenario.points().len()).map(move |i| (scenario, i)));
        let places: Vec<(&Scenario, usize)> = places.collect();
        let visit = |(turn, &(scenario, index)): (usize, &(&Scenario, usize))| {
            self.meter.check()?;
            let (point, meter) = (&scenario.points()[index], PointMeter::new(&self.meter));
            let context = PointContext { scenario, point, index, turn, meter, store: self.store.as_ref() };
            work(&context).inspect_err(|_| self.meter.abandon())
        };
        let outcomes: Vec<Result<T, RunError>> =
            places.par_iter().enumerate().with_max_len(1).map(visit).collect();
        let mut outcomes = first_cause(outcomes)?.into_iter();
        Ok(scenarios
            .iter()
            .map(|scenario| outcomes.by_ref().take(scenario.points().len()).collect())
            .collect())
    }
}

/// All the values, or the first error that is not merely the effect of another.
pub(crate) fn first_cause<T>(outcomes: Vec<Result<T, RunError>>) -> Result<Vec<T>, RunError> {
    let count = outcomes.len();
    let heard = outcomes.into_iter().filter(|outcome| !matches!(outcome, Err(RunError::Interrupted)));
    let values = heard.collect::<Result<Vec<T>, RunError>>()?;
    if values.len() == count { Ok(values) } else { Err(RunError::Interrupted) }
}
