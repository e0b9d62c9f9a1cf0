//! Many points, one row each.

use wattq_results::{PointResult, ScenarioResult};

use super::cells::{self, Sources};
use super::{claims, point};
use crate::approximations::Family;
use crate::digits::{percent, significant};
use crate::document::{Block, Role, Text, Tone};
use crate::labels::distinct;

/// Shown where there is room, after the main metrics.
const EXTRAS: [&str; 4] = ["response_time_p99", "energy_per_job", "jobs_in_system", "fraction_off"];

/// The metrics that a scenario is about: response time, power, and those that it derives or wants precise.
pub(crate) fn main_metrics(scenario: &ScenarioResult) -> Vec<&str> {
    let input = &scenario.scenario;
    let tables = [&input["derived"], &input["run"]["precision"]].into_iter().filter_map(|v| v.as_object());
    distinct(["response_time", "power"].into_iter().chain(tables.flat_map(|t| t.keys().map(String::as_str))))
}

pub(super) fn blocks(scenario: &ScenarioResult, sources: &mut Sources) -> Vec<Block> {
    let points: Vec<_> = scenario.points.iter().collect();
    let rows: Vec<_> = points.iter().map(|point| &point.metrics).collect();
    let main = main_metrics(scenario);

    let mut grid = cells::keyed_grid(&points);
    let same_trace = points.windows(2).all(|pair| pair[0].trace == pair[1].trace);
    if !same_trace {
        let loads = points.iter().map(|point| point.trace.as_ref().map(|trace| significant(trace.load.0, 3)));
        grid.numbers("load", Role::Pinned, loads);
    }
    main.iter().for_each(|name| cells::metric_columns(&mut grid, name, Role::Data, &rows));
    for name in EXTRAS.into_iter().filter(|name| !main.contains(name)) {
        cells::metric_columns(&mut grid, name, Role::Extra, &rows);
    }
    grid.words("verdict", Role::Pinned, points.iter().map(|point| verdict(point)));

    let traces =
        distinct(points.iter().flat_map(|p| &p.trace).map(|t| point::trace_note(t, same_trace).words));
    let mut blocks = vec![Block::Notes(traces.into_iter().take(8).map(Text::from).collect())];
    if grid.columns.iter().any(|column| column.role != Role::Key) {
        blocks.push(Block::Grid(grid));
    }
    let notes = main.iter().filter_map(|name| sources_of(&points, name));
    blocks.push(Block::Notes(notes.chain(unchecked(&points, &main)).collect()));
    blocks.extend(main.iter().flat_map(|name| approximations(&points, name, sources)));
    blocks.extend(claims::over_points(&points));
    blocks
}

/// A sweep's rows have no room for marks, so its sources go by metric.
fn sources_of(points: &[&PointResult], name: &str) -> Option<Text> {
    let sources = distinct(points.iter().filter_map(|point| point.metrics.get(name)?.source.as_deref()));
    (!sources.is_empty()).then(|| Tone::Faint.text(format!("Predicted {name}: {}", sources.join("; "))))
}

/// Keeps a row's "agrees" from being taken for a check of an estimate that has no prediction.
fn unchecked(points: &[&PointResult], main: &[&str]) -> Option<Text> {
    let judged =
        || points.iter().filter(|point| point.metrics.values().any(|metric| metric.verdict.is_some()));
    let lacks_verdict =
        |name: &&str| judged().any(|point| point.metrics.get(*name).is_some_and(|m| m.verdict.is_none()));
    let names = main.iter().copied().filter(lacks_verdict).collect::<Vec<_>>().join(" or ");
    let note = format!("Where {names} has no prediction, the verdict covers only other metrics.");
    (!names.is_empty()).then(|| note.into())
}

/// The worst verdict of all the point's predictions, shown or not.
fn verdict(point: &PointResult) -> Option<Text> {
    if !point.stable {
        let load = point.load.map(|load| format!(", load {}", significant(load.0, 3))).unwrap_or_default();
        return Some(Tone::Doubtful.text(format!("unstable{load}")));
    }
    let stations = point.stations.iter().flat_map(|station| station.metrics.values());
    cells::worst_verdict(point.metrics.values().chain(stations))
}

/// One metric's approximations with their errors and sources.
fn approximations(points: &[&PointResult], name: &str, sources: &mut Sources) -> Vec<Block> {
    let approximated = points.iter().filter_map(|&point| Some((point, point.metrics.get(name)?)));
    let (points, metrics): (Vec<_>, Vec<_>) =
        approximated.filter(|(_, m)| !m.approximations.is_empty()).unzip();
    if points.is_empty() {
        return Vec::new();
    }
    let mut grid = cells::keyed_grid(&points);
    for family in Family::all(&metrics) {
        let found = || metrics.iter().map(|metric| family.at(metric));
        let values = found().zip(&metrics).map(|(a, metric)| Some(cells::beside(Some(metric), a?.value.0)));
        grid.numbers("approximation", Role::Data, values);
        grid.numbers("error", Role::Joined, found().map(|a| a?.error_percent.map(|e| percent(e.0))));
        grid.words("", Role::Joined, found().map(|a| Some(Tone::Faint.text(sources.mark(&a?.source)))));
    }
    vec![Block::Heading(format!("Approximations of {name}")), Block::Grid(grid)]
}
