//! What the optimiser found.

use wattq_results::{Candidate, ConstraintResult, Method, PointResult, ScenarioResult, Search, Values};

use super::cells;
use crate::digits::{Interval, counted, exact, percent};
use crate::document::{Block, Grid, Role, Text, Tone};
use crate::labels;

pub(super) fn blocks(scenario: &ScenarioResult) -> Vec<Block> {
    let found: Vec<_> = scenario.points.iter().filter_map(|p| Some((p, p.search.as_ref()?))).collect();
    let Some(&(first, search)) = found.first() else { return Vec::new() };
    let how = labels::distinct(found.iter().map(|(point, _)| match point.method {
        Some(Method::Exact) => "exact predictions",
        _ => "simulation",
    }));
    let tried =
        counted(found.iter().fold(0, |sum, (_, search)| search.candidates.saturating_add(sum)), "candidate");
    let heading = format!("Minimise {}: {tried} compared by {}", search.minimize, how.join(" or "));
    let mut blocks = vec![Block::Heading(heading)];
    if scenario.points.len() == 1 {
        blocks.extend([Block::Grid(candidates(first, search)), Block::Notes(findings(first, search))]);
    } else {
        blocks.extend([Block::Grid(optima(&found)), Block::Notes(winners(&found))]);
    }
    blocks
}

/// "Best: deep sleep, k = 3 (objective 49.1).", if one set of values answers the whole scenario.
pub(super) fn answer(scenario: &ScenarioResult) -> Option<String> {
    let winners: Vec<_> = scenario.points.iter().filter(|point| point.best != Some(false)).collect();
    let &[point] = winners.as_slice() else { return None };
    let search = point.search.as_ref()?;
    let values = labels::joined([labels::point(point), labels::assignments(point.optimum.as_ref()?)], ", ");
    if !search.feasible {
        return Some(format!("Nearest to feasible: {values}."));
    }
    Some(format!("Best: {values} (objective {}).", objective(point, search)?))
}

/// The best values or the nearest, at each point of a sweep.
pub(super) fn sentences(scenario: &ScenarioResult) -> Vec<Text> {
    const MOST: usize = 8;
    let winners = scenario.points.iter().filter(|point| point.best != Some(false));
    let sentence = |(point, search): (&PointResult, &Search)| {
        let values = point.optimum.as_ref().map(labels::assignments).unwrap_or_default();
        let values = labels::joined([labels::point(point), values], ", ");
        let Some(objective) = objective(point, search).filter(|_| search.feasible) else {
            let misses = search.constraints.iter().filter(|it| !it.holds).map(|it| constraint(it).words);
            let lead = format!("No candidate is feasible. The nearest is {values}.");
            return Tone::Bad.text(labels::joined([lead].into_iter().chain(misses), " "));
        };
        let written = search.as_written.as_ref().filter(|written| written.feasible);
        let change = written.and_then(|it| change(it.objective.map(|o| o.0), point.objective.map(|o| o.0)));
        let change = change
            .map(|change| format!(" The scenario as written differs from that by {change}."))
            .unwrap_or_default();
        format!("Best: {values}, where {} is {objective}.{change}", search.minimize).into()
    };
    let found: Vec<_> = winners.filter_map(|point| Some((point, point.search.as_ref()?))).collect();
    let more = cells::left_out(found.len(), MOST, "more point");
    found.into_iter().take(MOST).map(sentence).chain(more).collect()
}

fn interval(candidate: &Candidate) -> Option<String> {
    Interval::new(candidate.objective, candidate.low, candidate.high).map(|interval| interval.to_string())
}

/// The optimum's objective: exact, or with the interval of its fresh replications.
fn objective(point: &PointResult, search: &Search) -> Option<String> {
    let simulated = search.confirmed.as_ref().filter(|_| point.method != Some(Method::Exact));
    simulated.and_then(interval).or(point.objective.map(|objective| exact(objective.0)))
}

/// How far `value` is above `base`.
fn change(value: Option<f64>, base: Option<f64>) -> Option<String> {
    let change = 100.0 * (value? - base?) / base?.abs();
    change.is_finite().then(|| percent(change))
}

fn add_values(grid: &mut Grid, role: Role, rows: &[Option<&Values>]) {
    let keys = labels::distinct(rows.iter().flatten().flat_map(|values| values.keys()).map(String::as_str));
    for &key in &keys {
        grid.numbers(
            labels::key(key, &keys),
            role,
            rows.iter().map(|values| (*values)?.get(key).map(labels::value)),
        );
    }
}

/// The optimum above its rivals.
fn candidates(point: &PointResult, search: &Search) -> Grid {
    let rivals = [("runner-up", &search.runner_up), ("as written", &search.as_written)];
    let rivals: Vec<_> =
        rivals.into_iter().filter_map(|(name, rival)| Some((name, rival.as_ref()?))).collect();
    let title = if search.feasible { Tone::Good.text("optimum") } else { Tone::Bad.text("nearest") };
    let best = point.objective.map(|objective| objective.0);

    let mut grid = Grid::default();
    grid.words("", Role::Key, [title].into_iter().chain(rivals.iter().map(|rival| rival.0.into())));
    let values = [point.optimum.as_ref()].into_iter().chain(rivals.iter().map(|rival| Some(&rival.1.values)));
    add_values(&mut grid, Role::Data, &values.collect::<Vec<_>>());
    let column = |first: Option<String>, cell: &dyn Fn(&Candidate) -> Option<String>| {
        [first].into_iter().chain(rivals.iter().map(|rival| cell(rival.1))).collect::<Vec<_>>().into_iter()
    };
    grid.numbers("objective", Role::Pinned, column(objective(point, search), &interval));
    grid.numbers(
        "difference",
        Role::Pinned,
        column(None, &|rival| change(rival.objective.map(|o| o.0), best)),
    );
    grid.words(
        "",
        Role::Pinned,
        column(None, &|rival| (!rival.feasible).then(|| why_infeasible(rival).into())),
    );
    grid
}

fn why_infeasible(candidate: &Candidate) -> &'static str {
    if candidate.objective.is_some() { "infeasible" } else { "unstable or invalid" }
}

fn findings(point: &PointResult, search: &Search) -> Vec<Text> {
    let mut notes = Vec::new();
    if !search.feasible {
        notes.push(Tone::Bad.text("No candidate is feasible."));
    }
    if let Some(confirmed) = search.confirmed.as_ref().and_then(interval) {
        notes.push(match point.method {
            Some(Method::Exact) => {
                format!("Simulation of these values gives an objective of {confirmed}.").into()
            }
            _ if point.replications == 1 && point.trace.is_some() => {
                "The values are fitted to this one trace; another may call for others.".into()
            }
            _ => "The objective comes from fresh replications, which had no part in the choice.".into(),
        });
    }
    notes.extend(search.constraints.iter().map(constraint));
    // Without a feasible candidate, the point's warning says which ranges are worth widening.
    for key in search.on_bound.iter().filter(|_| search.feasible) {
        notes.push(
            Tone::Doubtful.text(format!("{key} lies on a bound of its range; a wider range may do better.")),
        );
    }
    if search.tied {
        notes.push(Tone::Doubtful.text("The runner-up cannot be told from the optimum at this precision."));
    }
    notes
}

fn constraint(result: &ConstraintResult) -> Text {
    let (tone, state) = match (result.holds, result.within_noise) {
        (true, false) => (Tone::Plain, "holds"),
        (true, true) => (Tone::Doubtful, "holds only within noise"),
        (false, true) => (Tone::Doubtful, "fails, but within noise"),
        (false, false) => (Tone::Bad, "fails"),
    };
    let sides =
        result.left.zip(result.right).map(|(l, r)| format!(": {} against {}", exact(l.0), exact(r.0)));
    let miss = change(result.left.map(|it| it.0), result.right.map(|it| it.0)).filter(|_| !result.holds);
    let miss = miss.map(|miss| format!(" ({miss})")).unwrap_or_default();
    tone.text(format!("Constraint {} {state}{}{miss}.", result.constraint, sides.unwrap_or_default()))
}

/// One row for each variant and sweep point.
fn optima(found: &[(&PointResult, &Search)]) -> Grid {
    let mut grid = cells::keyed_grid(&found.iter().map(|pair| pair.0).collect::<Vec<_>>());
    add_values(
        &mut grid,
        Role::Data,
        &found.iter().map(|(point, _)| point.optimum.as_ref()).collect::<Vec<_>>(),
    );
    grid.numbers("objective", Role::Pinned, found.iter().map(|(point, search)| objective(point, search)));
    let as_written = |(point, search): &(&PointResult, &Search)| {
        let written = search.as_written.as_ref()?;
        let change = change(written.objective.map(|o| o.0), point.objective.map(|o| o.0));
        if written.feasible { change } else { Some("infeasible".to_owned()) }
    };
    grid.numbers("as written", Role::Pinned, found.iter().map(as_written));
    grid.words("finding", Role::Pinned, found.iter().map(|(point, search)| remarks(point, search)));
    grid
}

fn remarks(point: &PointResult, search: &Search) -> Text {
    let best = point.best == Some(true) && search.feasible;
    let on_bound = format!("{} on a bound", search.on_bound.join(" and "));
    let remarks = [
        (best, "best"),
        (!search.feasible, "none feasible"),
        (!search.on_bound.is_empty(), &on_bound),
        (search.tied, "tied with runner-up"),
        (search.constraints.iter().any(|constraint| constraint.within_noise), "constraint within noise"),
    ];
    let words =
        labels::joined(remarks.iter().filter(|remark| remark.0).map(|remark| remark.1.to_owned()), ", ");
    let tone = if best { Tone::Good } else { Tone::Doubtful };
    if search.feasible { tone.text(words) } else { Tone::Bad.text(words) }
}

/// Names the best variant, where there is no sweep to make it several.
fn winners(found: &[(&PointResult, &Search)]) -> Vec<Text> {
    let best = found.iter().filter(|(point, _)| point.best == Some(true) && point.values.is_empty());
    let notes = best.flat_map(|(point, search)| {
        let lead = if search.feasible { "The best variant is" } else { "The nearest variant is" };
        [format!("{lead} {}.", labels::point(point)).into()].into_iter().chain(findings(point, search))
    });
    notes.collect()
}
