//! One point in full: every metric, its claims, its stations and its trace.

use wattq_results::{Approximation, MetricResult, Metrics, PointResult, TraceSummary};

use super::cells::{self, Sources};
use super::{claims, parts};
use crate::approximations::{is_what_if, ratio};
use crate::digits::{counted, percent, significant};
use crate::document::{Block, Grid, Medium, Role, Text, Tone};
use crate::labels;

const MOST_PROBABILITIES: usize = 60;

pub(crate) fn blocks(point: &PointResult, medium: Medium, sources: &mut Sources) -> Vec<Block> {
    if !point.stable {
        let load = point.load.map(|load| format!(" at load {}", significant(load.0, 4))).unwrap_or_default();
        return vec![Block::Notes(vec![Tone::Doubtful.text(format!("Unstable{load}, and so skipped."))])];
    }
    let mut blocks = vec![Block::Notes(point.trace.iter().map(|trace| trace_note(trace, true)).collect())];
    blocks.extend(metrics(&point.metrics, medium, sources));
    blocks.extend(parts::blocks(&[point], medium));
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

fn metrics(metrics: &Metrics, medium: Medium, sources: &mut Sources) -> Vec<Block> {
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
    if medium == Medium::Page {
        grid.numbers("without controls", Role::Extra, own().map(|metric| metric.and_then(cells::plain)));
    }
    grid.numbers("predicted", Role::Pinned, own().map(|metric| metric.and_then(cells::predicted)));
    grid.words("verdict", Role::Pinned, own().map(|metric| metric?.verdict.map(cells::verdict)));
    let varying = own().map(|metric| metric.filter(|metric| metric.low < metric.high));
    grid.numbers(
        "would see",
        Role::Extra,
        varying.map(|metric| cells::detectable(metric?.detectable_percent)),
    );
    for (what_if, value, distance) in [(false, "approximation", "error"), (true, "if Poisson", "replay is")] {
        let found = || lines.iter().map(|line| line.approximation.filter(|it| is_what_if(it) == what_if));
        let values =
            found().zip(&lines).map(|(it, line)| Some(cells::beside(Some(line.metric), it?.value.0)));
        grid.numbers(value, Role::Pinned, values);
        let far = |it: &Approximation| {
            if what_if { ratio(it) } else { it.error_percent.map(|error| percent(error.0)) }
        };
        grid.numbers(distance, Role::Pinned, found().map(|it| it.and_then(far)));
    }
    let source = |line: &Line| {
        let source = line.approximation.map(|a| &a.source).or(line.metric.source.as_ref());
        source.map(|source| Tone::Faint.text(sources.mark(source)))
    };
    grid.words("source", Role::Pinned, lines.iter().map(source));
    let rest = cells::left_out(probabilities, MOST_PROBABILITIES, "more state");
    vec![Block::Grid(grid), Block::Notes(rest.into_iter().collect())]
}
