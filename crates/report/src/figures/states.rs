//! The shares of time that servers spend off, in setup, busy and idle.

use plotters::style::RGBColor;
use wattq_results::{PointResult, ScenarioResult};

use super::{Figure, best_value, selection, sentences, spread};
use crate::labels;
use crate::plot::{COLOURS, Chart, Mark, Panel, Scale, Swatch, Xy};

const MOST_BARS: usize = 30;

/// The states in the order in which they are stacked.
pub(super) const STATES: [(&str, RGBColor); 4] =
    [("busy", COLOURS[0]), ("idle", COLOURS[5]), ("setup", COLOURS[4]), ("off", RGBColor(0xdd, 0xdd, 0xdd))];

pub(super) fn legend() -> Vec<(Swatch, String)> {
    STATES.map(|(name, colour)| (Swatch::Fill(colour), name.to_owned())).into()
}

pub(super) fn rectangle((left, right): Xy, (bottom, top): Xy) -> Vec<Xy> {
    vec![(left, bottom), (right, bottom), (right, top), (left, top)]
}

pub(super) fn figure(scenario: &ScenarioResult) -> Option<Figure> {
    let all: Vec<_> = scenario.points.iter().filter_map(|point| Some((point, shares(point)?))).collect();
    let bars = spread(&all, MOST_BARS);
    let keys = bars.first()?.0.values.keys().map(String::as_str).collect::<Vec<_>>();
    let mut marks = Vec::new();
    for ((_, shares), row) in bars.iter().rev().zip(0..) {
        let (mut start, row) = (0.0, f64::from(row));
        for (share, (_, colour)) in shares.iter().zip(STATES) {
            marks.push(Mark::Area(rectangle((start, start + share), (row - 0.38, row + 0.38)), colour));
            start += share;
        }
    }
    let name = |point: &PointResult| {
        labels::joined(
            point.variant.clone().into_iter().chain(point.values.values().map(labels::value)),
            ", ",
        )
    };
    let names = bars.iter().rev().map(|(point, _)| name(point)).collect();
    let keys = keys.iter().map(|key| labels::key(key, &keys)).collect::<Vec<_>>().join(", ");
    let height = (14.0 * bars.len() as f64).max(if bars.len() > 1 { 120.0 } else { 50.0 });
    Some(Figure {
        title: "Where the servers' time goes".to_owned(),
        caption: sentences([&selection(bars.len(), all.len(), "points")]),
        chart: Chart {
            x: Scale::tight("share of server time"),
            panels: vec![Panel { y: Scale::names(&keys, names), height, marks }],
            legend: legend(),
        },
    })
}

fn shares(point: &PointResult) -> Option<Vec<f64>> {
    STATES.iter().map(|(state, _)| best_value(point.metrics.get(&format!("fraction_{state}"))?)).collect()
}
