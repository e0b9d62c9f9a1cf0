//! One search from start to end, and what it says about itself.

use wattq_results::{Number, Refutation};
use wattq_scenario::Claim;

use super::confirm::{Trial, trial};
use super::evidence::LEAST_PREDICTED_GAP;
use super::hunt::{Hunt, Skipped, Specimen};
use super::screen::Screen;
use super::simplify::simplify;
use crate::RunError;
use crate::comparison::Compared;
use crate::filled::filled;

/// The fresh runs that the claims expected to hold may get, and likewise those known to fail.
const ATTEMPTS: usize = 4;
/// The error that is said to be detectable is so in this share of the systems.
const COVERED: f64 = 0.9;

/// Searches one point. All `searches` of the invocation share the chance of a false refutation.
pub(super) fn search(hunt: &Hunt<'_>, searches: usize) -> Result<Compared, RunError> {
    let mut screen = Screen::new(hunt)?;
    let level = hunt.written.run.significance / (2 * ATTEMPTS * searches) as f64;
    // A claim that is known to fail must not hide one that is believed to hold.
    for expected in [true, false] {
        let (mut attempts, mut tried) = (0, Vec::new());
        while attempts < ATTEMPTS
            && let Some((suspect, place)) =
                screen.next_suspect(&|claim| claim.expect_agrees == expected, &mut tried)?
        {
            let plain = simplify(hunt, &suspect, place)?;
            let fallback = (plain.position != suspect.position).then_some(suspect);
            for specimen in [plain].into_iter().chain(fallback).take(ATTEMPTS - attempts) {
                attempts += 1;
                if let Some(trial) =
                    trial(hunt, &specimen, Some(place))?.filter(|it| it.rejects(place, level))
                {
                    let mut refutation = tally(hunt, &screen);
                    refutation.claim = Some(specimen.case.claims[place].name.clone());
                    refutation.scenario =
                        Some(hunt.context.scenario.pinned(hunt.context.point, &trial.overrides)?);
                    let mut compared = finish(hunt, trial, refutation);
                    compared.result.counterexample = Some(specimen.values);
                    return Ok(compared);
                }
            }
        }
    }
    nothing_found(hunt, &screen)
}

fn nothing_found(hunt: &Hunt<'_>, screen: &Screen<'_>) -> Result<Compared, RunError> {
    let all = |_: &Claim| true;
    let mut worst: Vec<_> = screen
        .pairs(&all)
        .map(|(pair, claim, evidence)| {
            let gap = evidence.gap(claim);
            let is_met_exactly = evidence.predicted.is_some() && gap.abs() <= LEAST_PREDICTED_GAP;
            // Noise must not make a system look bad, and of equals the one at middling load runs soonest.
            let doubt = if is_met_exactly {
                0.0
            } else if evidence.predicted.is_some() {
                gap
            } else {
                gap - 3.0 * evidence.noise(claim)
            };
            let load = screen.specimens[pair.0].case.system.load();
            let doubt = doubt - LEAST_PREDICTED_GAP * (load - 0.5).abs();
            (pair, if doubt.is_nan() || evidence.is_hopeless { f64::NEG_INFINITY } else { doubt })
        })
        .collect();
    worst.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut shown = None;
    for &((index, _), _) in worst.iter().take(ATTEMPTS) {
        shown = trial(hunt, &screen.specimens[index], None)?.map(|trial| (trial, index));
        if shown.is_some() {
            break;
        }
    }
    let Some((trial, index)) = shown else { return Err(nothing_to_try(hunt, screen)) };
    let mut errors: Vec<f64> =
        screen.pairs(&all).map(|(_, claim, evidence)| screen.detectable(claim, evidence)).collect();
    errors.sort_by(f64::total_cmp);
    let percent = 100.0 * errors[((errors.len() as f64 * COVERED).ceil() as usize).max(1) - 1];
    let mut refutation = tally(hunt, screen);
    refutation.nearest = Some(screen.specimens[index].values.clone());
    refutation.detectable_percent =
        format!("{percent:.1e}").parse().ok().filter(|it: &f64| it.is_finite()).map(Number);
    let mut compared = finish(hunt, trial, refutation);
    compared.result.warnings.extend(warnings(screen, &errors));
    Ok(compared)
}

fn warnings(screen: &Screen<'_>, errors: &[f64]) -> Vec<String> {
    let mut warnings = Vec::new();
    let missed = screen.pairs(&|_| true).filter(|(_, claim, evidence)| {
        evidence.predicted.is_some()
            && (evidence.gap(claim) > LEAST_PREDICTED_GAP
                || evidence.is_hopeless
                    && claim.value.is_finite()
                    && evidence.predicted == Some(f64::INFINITY))
    });
    if let Some(((index, _), claim, evidence)) = missed.min_by(|a, b| b.2.gap(b.1).total_cmp(&a.2.gap(a.1))) {
        let values: Vec<_> =
            screen.specimens[index].values.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        warnings.push(format!(
            "at {}, the exact prediction is {:.6e} and claim {:?} says {:.6e}, but no simulation confirmed that; raise `run.max_jobs`",
            values.join(", "),
            evidence.predicted.unwrap_or(f64::NAN),
            claim.name,
            claim.value,
        ));
    }
    let blind = errors.iter().filter(|error| error.is_infinite()).count();
    if blind > 0 {
        warnings.push(format!(
            "{blind} of {} comparisons had no estimate to trust, as under heavy tails, rare events or a load near 1; narrow \
             [refute.over], or raise `run.max_jobs`",
            errors.len()
        ));
    }
    let mut invalid = screen
        .skipped
        .iter()
        .filter_map(|why| if let Skipped::Invalid(error) = why { Some(error) } else { None });
    if let Some(first) = invalid.next() {
        let cause = first.to_string().lines().next().unwrap_or("").to_owned();
        warnings.push(format!(
            "{} systems were skipped as invalid, the first because of {cause}",
            1 + invalid.count()
        ));
    }
    warnings
}

fn nothing_to_try(hunt: &Hunt<'_>, screen: &Screen<'_>) -> RunError {
    let mut least_load = f64::INFINITY;
    for why in &screen.skipped {
        match why {
            Skipped::Invalid(error) => return error.clone().into(),
            Skipped::Unstable { load } => least_load = least_load.min(*load),
        }
    }
    let loads =
        if least_load.is_finite() { format!(": the least load is {least_load:.4}") } else { String::new() };
    let cause = format!("every system that was tried is unstable{loads}");
    hunt.context.scenario.error_at("refute.over", &cause, "give ranges in which the load is below 1").into()
}

fn tally(hunt: &Hunt<'_>, screen: &Screen<'_>) -> Refutation {
    let count =
        |test: &dyn Fn(&Specimen) -> bool| screen.specimens.iter().filter(|it| test(it)).count() as u64;
    let over = hunt.context.scenario.written_value(hunt.context.point, "refute.over");
    filled!(Refutation {
        over: over.and_then(|over| serde_json::from_value(over).ok()).unwrap_or_default(),
        candidates: (screen.specimens.len() + screen.skipped.len()) as u64,
        skipped: screen.skipped.len() as u64,
        predicted: count(&|specimen| specimen.evidence.iter().all(|it| it.predicted.is_some())),
        simulated: count(&|specimen| specimen.runs > 0),
    })
}

fn finish(hunt: &Hunt<'_>, Trial { mut compared, .. }: Trial, refutation: Refutation) -> Compared {
    compared.result.values.retain(|key, _| hunt.space.variables.iter().all(|variable| variable.key != *key));
    compared.result.refutation = Some(refutation);
    compared
}
