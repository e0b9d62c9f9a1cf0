//! From a position in the search space to a model and its goal.

use wattq_model::{Metric, Scope};
use wattq_scenario::{Case, Constraint, Goal, ScenarioError};

use super::landscape::Score;
use crate::RunError;
use crate::invocation::PointContext;
use crate::quantity::OverMetrics;
use crate::search::{Position, Space, overrides, trim_measure};
use wattq_results::Values;

/// The search at one point of a scenario.
pub(super) struct Task<'a> {
    pub(super) context: &'a PointContext<'a>,
    pub(super) space: Space,
}

impl Task<'_> {
    /// The case has no claims.
    pub(super) fn resolve(&self, values: Values) -> Result<(Case, Goal), ScenarioError> {
        self.context.scenario.candidate(self.context.point, &overrides(&values))
    }

    /// The searched keys as the scenario writes them.
    pub(super) fn written_values(&self) -> Values {
        let written =
            |key: &String| Some((key.clone(), self.context.scenario.written_value(self.context.point, key)?));
        self.space.variables.iter().filter_map(|variable| written(&variable.key)).collect()
    }

    /// Every candidate if there are at most `few`; else a sample, with the scenario as written if it is in range.
    pub(super) fn first_candidates(&self, few: usize, sample: usize) -> (Vec<Position>, bool) {
        if let Some(all) = self.space.all(few) {
            return (all, true);
        }
        let values = self.written_values();
        let locate = |axis: usize| self.space.locate(axis, values.get(&self.space.variables[axis].key)?);
        let written: Option<Position> = self.space.axes().map(locate).collect();
        (self.space.sample(sample).into_iter().chain(written).collect(), false)
    }

    /// Scores a candidate by `judge`, which sees only stable cases that measure no more than the goal needs.
    pub(super) fn score(
        &self,
        values: Values,
        judge: impl FnOnce(&Case, &Goal) -> Result<Score, RunError>,
    ) -> Result<Score, RunError> {
        self.context.meter.whole.check()?;
        let Ok((mut case, goal)) = self.resolve(values) else { return Ok(Score::Invalid) };
        if !case.system.is_stable() {
            return Ok(Score::Unstable { load: case.system.load() });
        }
        trim_measure(&mut case, &needed_metrics(&goal));
        judge(&case, &goal)
    }
}

pub(super) fn needed_metrics(goal: &Goal) -> Vec<(Scope, Metric)> {
    goal.constraints.iter().flat_map(OverMetrics::needs).chain(goal.objective.needs()).collect()
}

/// A constraint's excess, plus a safety `margin`, as a share of its limit.
pub(super) fn relative_excess(
    constraint: &Constraint,
    value_of: &dyn Fn(Scope, Metric) -> f64,
    margin: f64,
) -> f64 {
    let fixed = if constraint.left.needs().is_empty() { &constraint.left } else { &constraint.right };
    let limit = fixed.apply(value_of).abs();
    let excess = (constraint.apply(value_of) + margin) / if limit.is_normal() { limit } else { 1.0 };
    // A limit that is met exactly may be missed by rounding.
    excess - 1e-12
}
