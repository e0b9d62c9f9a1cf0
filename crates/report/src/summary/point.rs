//! One point in full: every metric, its claims, its stations and its trace.

use wattq_results::{Approximation, MetricResult, Metrics, PointResult, TraceSummary};

use super::cells::{self, Sources};
use super::claims;
use crate::digits::{counted, percent, significant};
use crate::document::{Block, Grid, Role, Text, Tone};
use crate::labels;

const MOST_PROBABILITIES: usize = 60;
const MOST_STATIONS: usize = 16;

pub(crate) fn blocks(point: &PointResult, sources: &mut Sources) -> Vec<Block> {
    if !point.stable {
        let load = point.load.map(|load| format!(" at load {}", significant(load.0, 4))).unwrap_or_default();
        return vec![Block::Notes(vec![Tone::Doubtful.text(format!("Unstable{load}, and so skipped."))])];
    }
    let mut blocks = vec![Block::Notes(point.trace.iter().map(|trace| trace_note(trace, true)).collect())];
    blocks.extend(metrics(&point.metrics, sources));
    blocks.extend(stations(point));
    blocks.extend(claims::at_point(point));
    blocks
}

pub(super) fn trace_note(trace: &TraceSummary, with_load: bool) -> Text {
    let number = |value: f64| significant(value, 4);
    let facts = [
        format!("Trace: {} over a span of {}", counted(trace.rows, "row"), number(trace.span.0)),
        format!("rate {}", number(trace.rate.0)),
        if with_load { format!("load {}", number(trace.load.0)) } else { String::new() },
        format!("mean size {}", number(trace.mean_size.0)),
        format!("scv of sizes {}", number(trace.size_scv.0)),
        trace.gap_scv.map(|scv| format!("scv of gaps {} (1 if Poisson)", number(scv.0))).unwrap_or_default(),
    ];
    (labels::joined(facts, ", ") + ".").into()
}

/// A metric's own line, or the line of a further approximation beneath it.
struct Line<'a> {
    name: &'a str,
    metric: &'a MetricResult,
    own: bool,
    approximation: Option<&'a Approximation>,
}

fn metrics(metrics: &Metrics, sources: &mut Sources) -> Vec<Block> {
    let mut lines = Vec::new();
    let mut probabilities = 0;
    for (name, metric) in metrics {
        let is_probability = name.starts_with("prob_jobs_") || name.starts_with("prob_on_");
        probabilities += usize::from(is_probability);
        if !is_probability || probabilities <= MOST_PROBABILITIES {
            let mut approximations = metric.approximations.iter();
            // The first approximation shares the metric's line if no exact prediction needs the room.
            let first = if metric.predicted.is_none() { approximations.next() } else { None };
            lines.push(Line { name, metric, own: true, approximation: first });
            lines.extend(approximations.map(|a| Line { name, metric, own: false, approximation: Some(a) }));
        }
    }
    let own = || lines.iter().map(|line| line.own.then_some(line.metric));
    let mut grid = Grid::default();
    grid.words("metric", Role::Key, lines.iter().map(|line| line.own.then_some(line.name)));
    grid.numbers("simulated", Role::Pinned, own().map(|metric| metric.and_then(cells::simulated)));
    grid.numbers("predicted", Role::Pinned, own().map(|metric| metric.and_then(cells::predicted)));
    grid.words("verdict", Role::Pinned, own().map(|metric| metric?.verdict.map(cells::verdict)));
    let approximate = |line: &Line| line.approximation.map(|a| cells::beside(Some(line.metric), a.value.0));
    grid.numbers("approximation", Role::Pinned, lines.iter().map(approximate));
    let error = |line: &Line| line.approximation?.error_percent.map(|error| percent(error.0));
    grid.numbers("error", Role::Pinned, lines.iter().map(error));
    let source = |line: &Line| {
        let source = line.approximation.map(|a| &a.source).or(line.metric.source.as_ref());
        source.map(|source| Tone::Faint.text(sources.mark(source)))
    };
    grid.words("source", Role::Pinned, lines.iter().map(source));
    let rest = cells::left_out(probabilities, MOST_PROBABILITIES, "more state");
    vec![Block::Grid(grid), Block::Notes(rest.into_iter().collect())]
}

fn stations(point: &PointResult) -> Vec<Block> {
    let rows: Vec<_> = point.stations.iter().take(MOST_STATIONS).map(|station| &station.metrics).collect();
    let mut grid = Grid::default();
    grid.words("station", Role::Key, (0..rows.len()).map(|index| index.to_string()));
    cells::metric_columns(&mut grid, "response_time", Role::Data, &rows);
    for name in ["power", "throughput", "fraction_busy"] {
        cells::metric_columns(&mut grid, name, Role::Extra, &rows);
    }
    grid.words("verdict", Role::Pinned, rows.iter().map(|metrics| cells::worst_verdict(metrics.values())));
    if grid.columns.len() < 2 {
        return Vec::new();
    }
    let rest = cells::left_out(point.stations.len(), MOST_STATIONS, "more station");
    vec![Block::Grid(grid), Block::Notes(rest.into_iter().collect())]
}
