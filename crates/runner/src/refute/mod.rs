//! Searches for a system in which a claim fails.
//!
//! Predictions and short runs only pick suspects. A counterexample is what a fresh simulation then rejects, and
//! since there are few such attempts, a true claim is refuted no more often than `run.significance`.

mod confirm;
mod evidence;
mod hunt;
mod report;
mod screen;
mod shapes;
mod simplify;

use wattq_results::{Command, Results};
use wattq_scenario::{Point, Scenario};

use self::hunt::Hunt;
use crate::comparison::{self, Compared};
use crate::invocation::PointContext;
use crate::runner::assemble;
use crate::{RunError, Runner};

impl Runner {
    /// Searches `[refute.over]` at every point for a system in which a claim fails, and simplifies what it finds.
    ///
    /// ```
    /// use wattq_runner::Runner;
    /// use wattq_scenario::Scenario;
    ///
    /// let scenario = Scenario::from_toml(
    ///     r#"
    ///     arrivals.rate = 0.5
    ///     jobs.size = { dist = "exponential", mean = 1 }
    ///     claim = { metric = "waiting_time", equals = "0.5 / (1 - 0.5)" }
    ///     refute.over."jobs.size" = "any"
    ///     "#,
    /// )?;
    /// let results = Runner::new().refute(&[scenario])?;
    /// let found = results.scenarios[0].points[0].counterexample.as_ref().unwrap();
    /// assert_eq!(found["jobs.size"], 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn refute(&self, scenarios: &[Scenario]) -> Result<Results, RunError> {
        let mut searches = 0;
        for scenario in scenarios {
            for index in 0..scenario.points().len() {
                searches += usize::from(is_first_of_its_kind(scenario, index)?);
            }
        }
        let search = |context: &PointContext<'_>| -> Result<Option<Compared>, RunError> {
            let is_wanted = is_first_of_its_kind(context.scenario, context.index)?;
            is_wanted.then(|| report::search(&Hunt::new(context)?, searches)).transpose()
        };
        let points = self.work(scenarios, |invocation| invocation.at_each_point(scenarios, search))?;
        let compared = points.into_iter().map(|points| points.into_iter().flatten().collect());
        Ok(assemble(Command::Refute, scenarios, comparison::judge(compared.collect())))
    }
}

/// Points that differ only in keys that are searched would repeat one search.
fn is_first_of_its_kind(scenario: &Scenario, index: usize) -> Result<bool, RunError> {
    let points: &[Point] = scenario.points();
    let space = scenario.search_space(&points[index])?;
    let searched = space.variables.iter().map(|variable| &variable.key).chain(&space.shapes);
    Ok(searched.into_iter().all(|key| points[index].values.get(key) == points[0].values.get(key)))
}
