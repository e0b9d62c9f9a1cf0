//! Finds the best policy at each point, and confirms it by simulation.

mod candidate;
mod confirm;
mod descent;
mod exact;
mod landscape;
mod simplex;
mod simulated;
mod space;

use indexmap::IndexMap;
use wattq_scenario::Scenario;

use self::candidate::Task;
use self::confirm::Confirmed;
use self::landscape::{Landscape, Scored};
use self::space::Space;
use crate::filled::filled;
use crate::invocation::PointContext;
use crate::runner::assemble;
use crate::{RunError, Runner, comparison};
use wattq_results::{Command, Method, Number, ProfilePoint, Results};

/// What a search found, before it is confirmed.
struct Outcome {
    method: Method,
    best: Scored,
    runner_up: Option<Scored>,
    candidates: u64,
    profiles: IndexMap<String, Vec<ProfilePoint>>,
}

impl Runner {
    /// Finds the best values of `[optimize.over]` at every point, and confirms them by simulation.
    pub fn optimize(&self, scenarios: &[Scenario]) -> Result<Results, RunError> {
        for scenario in scenarios {
            scenario.points().iter().try_for_each(|point| scenario.variables(point).map(drop))?;
        }
        let search = |context: &PointContext<'_>| {
            let variables = context.scenario.variables(context.point)?;
            let mut task = Task { context, space: Space { variables, digits: exact::DIGITS } };
            if let Some(outcome) = exact::search(&task)? {
                return confirm::confirm(&task, outcome);
            }
            task.space.digits = simulated::DIGITS;
            confirm::confirm(&task, simulated::search(&task)?)
        };
        let mut points = self.work(scenarios, |invocation| invocation.at_each_point(scenarios, search))?;
        points.iter_mut().for_each(|points| name_best_variants(points));
        let compared = points.into_iter().map(|points| points.into_iter().map(|it| it.compared).collect());
        Ok(assemble(Command::Optimize, scenarios, comparison::judge(compared.collect())))
    }
}

/// The objective along each variable through the optimum.
fn profiles(
    landscape: &Landscape<'_>,
    best: &Scored,
    count: usize,
) -> Result<IndexMap<String, Vec<ProfilePoint>>, RunError> {
    let space = landscape.space;
    let profile = |axis: usize| {
        let point = |scored: Scored| {
            let objective = Number::rounded(scored.score.objective()?)?;
            let value = space.values(&scored.position).swap_remove_index(axis)?.1;
            Some(filled!(ProfilePoint { value, objective, feasible: scored.score.is_feasible() }))
        };
        let line = landscape.score_all(space.line(&best.position, axis, count))?;
        Ok((space.variables[axis].key.clone(), line.into_iter().filter_map(point).collect()))
    };
    space.axes().map(profile).collect()
}

/// Marks the best variant at each sweep point, and says if noise could have decided it.
fn name_best_variants(points: &mut [Confirmed]) {
    let mut rivals: IndexMap<String, Vec<&mut Confirmed>> = IndexMap::new();
    for point in points.iter_mut().filter(|point| point.compared.result.variant.is_some()) {
        rivals.entry(format!("{:?}", point.compared.result.values)).or_default().push(point);
    }
    for variants in rivals.values_mut() {
        variants.sort_by(|a, b| a.rank.partial_cmp(&b.rank).unwrap_or(std::cmp::Ordering::Equal));
        for (place, variant) in variants.iter_mut().enumerate() {
            variant.compared.result.best = Some(place == 0);
        }
        if let [first, second, ..] = variants.as_mut_slice()
            && second.rank[..2] == [0.0, 0.0]
            && second.rank[2] - first.rank[2] < first.noise.hypot(second.noise)
        {
            let Some(name) = &second.compared.result.variant else { continue };
            let text =
                format!("variant {name:?} cannot be told from this one; lower `run.precision` to decide");
            first.compared.result.warnings.push(text);
        }
    }
}
