//! Cells and columns that several grids share.

use indexmap::IndexSet;
use wattq_results::{MetricResult, Number, PointResult, Verdict};

use crate::digits::{Interval, counted, exact, percent, rounded_up, signed};
use crate::document::{Grid, Role, Text, Tone};
use crate::labels;

/// The sources that a scenario's grids refer to by number.
#[derive(Default)]
pub(crate) struct Sources(IndexSet<String>);

impl Sources {
    pub(super) fn mark(&mut self, source: &str) -> String {
        let index = self.0.get_index_of(source).unwrap_or_else(|| self.0.insert_full(source.to_owned()).0);
        format!("[{}]", index + 1)
    }

    pub(crate) fn footnotes(&self) -> Vec<Text> {
        self.0.iter().zip(1..).map(|(source, n)| Tone::Faint.text(format!("[{n}] {source}"))).collect()
    }
}

/// "5.003 ± 0.013".
pub(crate) fn simulated(metric: &MetricResult) -> Option<Text> {
    Some(marked(Interval::of(metric)?.to_string(), metric.unreliable))
}

/// An interval, with a `?` if it cannot be trusted.
pub(super) fn marked(interval: String, unreliable: bool) -> Text {
    if unreliable { Tone::Doubtful.text(interval + "?") } else { interval.into() }
}

pub(crate) fn is_marked(cell: &Text) -> bool {
    cell.tone == Tone::Doubtful && cell.words.trim_end().ends_with('?')
}

/// The estimate without control variates.
pub(super) fn plain(metric: &MetricResult) -> Option<Text> {
    let plain = metric.plain.as_ref()?;
    Some(
        Tone::Faint.text(Interval::new(Some(plain.estimate), Some(plain.low), Some(plain.high))?.to_string()),
    )
}

/// The least error that would have been refuted.
pub(super) fn detectable(percent: Option<Number>) -> Option<Text> {
    percent.filter(|it| it.0 > 1e-7).map(|percent| Tone::Faint.text(rounded_up(percent.0) + "%"))
}

/// A value to set beside the metric's estimate.
pub(super) fn beside(metric: Option<&MetricResult>, value: f64) -> String {
    metric.and_then(Interval::of).map_or_else(|| exact(value), |interval| interval.beside(value))
}

pub(crate) fn predicted(metric: &MetricResult) -> Option<String> {
    metric.predicted.map(|value| beside(Some(metric), value.0))
}

pub(super) fn verdict(verdict: Verdict) -> Text {
    let tone = match verdict {
        Verdict::Agrees => Tone::Good,
        Verdict::Disagrees => Tone::Bad,
        Verdict::Inconclusive => Tone::Doubtful,
    };
    tone.text(labels::verdict(verdict))
}

/// The worst verdict among these metrics, and how many have it: "disagrees 1/12".
pub(super) fn worst_verdict<'a>(metrics: impl Iterator<Item = &'a MetricResult>) -> Option<Text> {
    let verdicts: Vec<_> = metrics.filter_map(|metric| metric.verdict).collect();
    let order = [Verdict::Disagrees, Verdict::Inconclusive, Verdict::Agrees];
    let worst = order.into_iter().find(|wanted| verdicts.contains(wanted))?;
    let mut text = verdict(worst);
    text.words += &format!(" {}/{}", verdicts.iter().filter(|&&v| v == worst).count(), verdicts.len());
    Some(text)
}

/// Starts a grid with the columns that tell points apart.
pub(crate) fn keyed_grid(points: &[&PointResult]) -> Grid {
    let mut grid = Grid::default();
    grid.words("variant", Role::Key, points.iter().map(|point| point.variant.as_deref()));
    let keys = labels::distinct(points.iter().flat_map(|point| point.values.keys()).map(String::as_str));
    for &key in &keys {
        let values = points.iter().map(|point| point.values.get(key).map(labels::value));
        grid.words(labels::key(key, &keys), Role::Key, values);
    }
    grid
}

/// Adds one metric over many rows: its estimates with the predictions beside them, or else the predictions.
pub(crate) fn metric_columns<'a>(
    grid: &mut Grid,
    name: &str,
    role: Role,
    rows: impl Iterator<Item = Option<&'a MetricResult>> + Clone,
) {
    let metrics = || rows.clone();
    let predictions = metrics().map(|metric| metric.and_then(predicted));
    if metrics().flatten().any(|metric| metric.estimate.is_some()) {
        grid.numbers(name, role, metrics().map(|metric| metric.and_then(simulated)));
        grid.numbers("predicted", Role::Joined, predictions);
    } else {
        grid.numbers(name, role, predictions);
    }
}

/// Says how much of a long list is not shown.
pub(super) fn left_out(count: usize, shown: usize, noun: &str) -> Option<Text> {
    let rest = count.checked_sub(shown).filter(|&rest| rest > 0)?;
    Some(Tone::Faint.text(format!("... and {}; --format json has them all.", counted(rest as u64, noun))))
}

/// ": 5.050 against 5.003 ± 0.013 (+0.94%, +7.2 standard errors)".
pub(super) fn gap(metric: &MetricResult, value: f64) -> String {
    let Some(interval) = Interval::of(metric) else { return String::new() };
    let difference = value - interval.estimate;
    let relative = Some(100.0 * difference / interval.estimate.abs()).filter(|share| share.is_finite());
    let standard = metric.standard_error.map(|error| difference / error.0).filter(|units| units.is_finite());
    let sizes =
        relative.map(percent).into_iter().chain(standard.map(|units| signed(units) + " standard errors"));
    let sizes = labels::joined(sizes, ", ");
    let sizes = if sizes.is_empty() { sizes } else { format!(" ({sizes})") };
    format!(": {} against {interval}{sizes}", interval.beside(value))
}
