//! Runs one system as `run` would, on random numbers that had no part in choosing it.

use serde_json::json;
use wattq_scenario::{Claim, Value};
use wattq_stats::Test;

use super::hunt::{Hunt, Specimen, cost_of_a_job};
use crate::comparison::{self, Compared};
use crate::experiment::{Experiment, Rounds};
use crate::quantity::{Quantity, hypothesis};
use crate::search::overrides;
use crate::{RunError, illustration};

/// The gap should come out at this many half-widths, or eight standard errors.
const HALF_WIDTHS: f64 = 4.0;
/// With fewer replications, Student's tails would ask for a far wider gap.
const FEWEST_REPLICATIONS: usize = 32;
/// The share of `max_jobs` that one such run may take, in jobs of a FIFO server.
const BUDGET: f64 = 0.2;

pub(super) struct Trial {
    pub(super) compared: Compared,
    /// The keys that give this very run.
    pub(super) overrides: Vec<(String, Value)>,
    /// For each claim, unless its estimate cannot be trusted.
    p_values: Vec<Option<f64>>,
}

impl Trial {
    /// Whether the claim is rejected at `level`, shared among all the comparisons of the point.
    pub(super) fn rejects(&self, place: usize, level: f64) -> bool {
        self.p_values[place].is_some_and(|p_value| p_value <= level / self.compared.tests.len() as f64)
    }
}

/// Sizes the run to show the gap of the claim at `place`, if one is given. It is `None` if the queue keeps growing.
pub(super) fn trial(
    hunt: &Hunt<'_>,
    specimen: &Specimen,
    place: Option<usize>,
) -> Result<Option<Trial>, RunError> {
    let (context, run) = (hunt.context, &specimen.case.run);
    let mut overrides = overrides(&specimen.values);
    if let Some(place) = place {
        let claim = &specimen.case.claims[place];
        let precision =
            one_digit_below((specimen.evidence[place].gap(claim) / HALF_WIDTHS).clamp(1e-5, 0.01));
        overrides.push(("run.precision".to_owned(), json!({ &claim.metric: precision })));
    }
    if run.replications < FEWEST_REPLICATIONS {
        overrides.push(("run.replications".to_owned(), json!(FEWEST_REPLICATIONS)));
    }
    let mut case = context.resolve(&overrides)?;
    case.run.max_jobs = (BUDGET * run.max_jobs as f64 / cost_of_a_job(&case.system)).ceil() as u64;
    let findings = match Experiment::new(context, &case, Rounds::MAIN).conduct() {
        Err(RunError::Scenario(_)) => return Ok(None),
        findings => findings?,
    };
    let mut compared = comparison::compare(context, &case, Some(&findings));
    illustration::add(&mut compared.result, context, &case, &findings);
    let p_value = |claim: &Claim| {
        let estimate = findings.estimate(&case, Quantity::named(&case, &claim.metric)?)?;
        Test::new(estimate, hypothesis(claim), case.run.tolerance).p_value
    };
    Ok(Some(Trial { compared, overrides, p_values: case.claims.iter().map(p_value).collect() }))
}

fn one_digit_below(value: f64) -> f64 {
    let exponent = libm::log10(value).floor();
    format!("{}e{exponent}", (value / libm::exp10(exponent) + 1e-9).floor()).parse().unwrap_or(value)
}
