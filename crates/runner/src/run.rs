//! The work of `run` and of a shard at one point, and what joins the variants afterwards.

use wattq_scenario::{Case, Scenario};

use crate::comparison::{self, Compared};
use crate::experiment::{Experiment, Rivals};
use crate::findings::Findings;
use crate::invocation::PointContext;
use crate::{RunError, Shard, illustration, poisson_twin};

pub(crate) struct Outcome {
    compared: Compared,
    /// Kept if variants are to be compared.
    findings: Option<(Case, Findings)>,
    /// Why the point has no result, if only a simulation showed it to be unstable.
    growth: Option<RunError>,
}

/// For each scenario with a baseline, the rivals at each point of its sweep.
pub(crate) struct Pairings(Vec<Vec<Rivals>>);

impl Pairings {
    pub(crate) fn of(scenarios: &[Scenario]) -> Result<Self, RunError> {
        let of_scenario = |scenario: &Scenario| {
            let stride = scenario.baseline().map_or(0, |_| points_per_variant(scenario));
            let rivals = |first: usize| {
                let points = scenario.points()[first..].iter().step_by(stride);
                let mut cases =
                    points.map(|point| scenario.resolve(point, &[])).collect::<Result<Vec<_>, _>>()?;
                cases.retain(|case| case.system.is_stable());
                Ok(Rivals::new(cases))
            };
            (0..stride).map(rivals).collect()
        };
        scenarios.iter().map(of_scenario).collect::<Result<_, RunError>>().map(Self)
    }

    pub(crate) fn experiment<'a>(&'a self, context: &'a PointContext<'a>, case: &'a Case) -> Experiment<'a> {
        let sweep = &self.0[context.scenario_index];
        Experiment::reported(context, case, context.index.checked_rem(sweep.len()).map(|place| &sweep[place]))
    }
}

/// Points come variant by variant, each with the whole sweep.
fn points_per_variant(scenario: &Scenario) -> usize {
    let points = scenario.points();
    points.iter().take_while(|point| point.variant == points[0].variant).count()
}

pub(crate) fn point(context: &PointContext<'_>, pairings: &Pairings) -> Result<Outcome, RunError> {
    let case = context.resolve(&[])?;
    if !case.system.is_stable() {
        return Ok(Outcome {
            compared: comparison::unstable(context.point, &case),
            findings: None,
            growth: None,
        });
    }
    let experiment = pairings.experiment(context, &case);
    let findings = match experiment.stored_findings() {
        Some(findings) => findings,
        None => match experiment.growing_station()? {
            Some(station) => {
                let compared = comparison::growing(context.point, &case, station);
                return Ok(Outcome {
                    compared,
                    findings: None,
                    growth: Some(experiment.growth_error(station)),
                });
            }
            None => experiment.simulate()?,
        },
    };
    let mut compared = comparison::compare(context, &case, Some(&findings));
    illustration::add(&mut compared.result, context, &case, &findings);
    poisson_twin::add(&mut compared.result, context, &case)?;
    Ok(Outcome { compared, findings: context.scenario.baseline().map(|_| (case, findings)), growth: None })
}

pub(crate) fn share(
    context: &PointContext<'_>,
    pairings: &Pairings,
    shard: Shard,
    points: usize,
) -> Result<(), RunError> {
    let case = context.resolve(&[])?;
    if !case.system.is_stable() {
        return Ok(());
    }
    let experiment = pairings.experiment(context, &case);
    if !experiment.can_be_stored() {
        return Err(RunError::ShardOfOwnCode);
    }
    experiment.contribute(|parts| shard.parts_of(context.turn, points, parts))
}

/// Sets each variant against the baseline. A scenario with no stable point is an error.
pub(crate) fn join(scenario: &Scenario, mut outcomes: Vec<Outcome>) -> Result<Vec<Compared>, RunError> {
    if outcomes.iter().all(|outcome| !outcome.compared.result.stable)
        && let Some(error) = outcomes.iter_mut().find_map(|outcome| outcome.growth.take())
    {
        return Err(error);
    }
    let (mut points, findings): (Vec<Compared>, Vec<_>) =
        outcomes.into_iter().map(|it| (it.compared, it.findings)).unzip();
    let Some(name) = scenario.baseline() else { return Ok(points) };
    let stride = points_per_variant(scenario);
    let Some(first) = scenario.points().iter().position(|point| point.variant.as_deref() == Some(name))
    else {
        return Ok(points);
    };
    for (index, Compared { result, .. }) in points.iter_mut().enumerate() {
        let baseline = first + index % stride;
        let Some((case, ours)) = findings[index].as_ref().filter(|_| index != baseline) else { continue };
        match &findings[baseline] {
            Some((their_case, theirs)) => {
                result.baseline = Some(name.to_owned());
                comparison::add_differences(result, (case, ours), (their_case, theirs));
            }
            None => result.warnings.push(format!(
                "the baseline {name:?} is unstable here, so there are no differences; choose another in `compare.baseline`"
            )),
        }
    }
    Ok(points)
}
