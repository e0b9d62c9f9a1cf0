//! Metrics over the windows of time, above each other on one axis.

use wattq_results::{PointResult, ScenarioResult, WindowResult};

use super::figure::{Figure, legend_name, selection, sentences, simulated, spread};
use crate::metrics::best_value;
use crate::plot::{COLOURS, Chart, Dot, Mark, Panel, Scale, Series, Stroke, Swatch};
use crate::titles;

const MOST_SYMBOLS: usize = 24;
const USUAL: [&str; 5] = ["arrival_rate", "servers_on", "power", "response_time", "response_time_p99"];

/// The load, what it costs and how long jobs take, as far as the windows have them.
pub(crate) fn usual_metrics(scenario: &ScenarioResult) -> Vec<String> {
    let windows = || scenario.points.iter().flat_map(|point| &point.windows);
    let is_known = |name: &&str| windows().any(|window| value(window, name).is_finite());
    USUAL.into_iter().filter(is_known).map(str::to_owned).collect()
}

fn value(window: &WindowResult, name: &str) -> f64 {
    window.metrics.get(name).and_then(best_value).unwrap_or(f64::NAN)
}

pub(crate) fn points(scenario: &ScenarioResult) -> Vec<&PointResult> {
    scenario.points.iter().filter(|point| !point.windows.is_empty()).collect()
}

pub(super) fn figure(scenario: &ScenarioResult, names: &[String]) -> Option<Figure> {
    let chart = chart(scenario, names)?;
    let all = points(scenario);
    Some(Figure {
        title: if all[0].period.is_some() { "Over the period" } else { "Over time" }.to_owned(),
        caption: sentences([
            "Each step is one window. A job counts in the window of its arrival.",
            &selection(COLOURS.len(), all.len(), "points"),
        ]),
        picture: Box::new(chart),
    })
}

pub(crate) fn chart(scenario: &ScenarioResult, names: &[String]) -> Option<Chart> {
    let points = spread(&points(scenario), COLOURS.len());
    let panel = |name: &String| {
        let values = points.iter().flat_map(|point| &point.windows).map(|window| value(window, name));
        let title = titles::of_metric(scenario, name);
        let y =
            if name.contains("_time") { Scale::suited_to(&title, values) } else { Scale::from_zero(&title) };
        let marks = points.iter().enumerate().flat_map(|(index, point)| marks(point, name, Series(index)));
        Panel { y, height: if names.len() > 1 { 106.0 } else { 200.0 }, marks: marks.collect() }
    };
    let named = points.iter().enumerate().filter_map(|(index, point)| Some((index, legend_name(point)?)));
    (!points.is_empty() && !names.is_empty()).then(|| Chart {
        x: Scale::tight(&titles::of_time(scenario, "time")),
        panels: names.iter().map(panel).collect(),
        legend: named.map(|(index, name)| (Swatch::Symbol(Series(index)), name)).collect(),
    })
}

fn marks(point: &PointResult, name: &str, series: Series) -> [Mark; 2] {
    let steps = point
        .windows
        .iter()
        .flat_map(|window| [window.from.0, window.to.0].map(|at| (at, value(window, name))));
    let dot = |window: &WindowResult| {
        let middle = f64::midpoint(window.from.0, window.to.0);
        simulated(middle, window.metrics.get(name)?).or(Some(Dot::at(middle, value(window, name))))
    };
    let dots: Vec<_> = point.windows.iter().filter_map(dot).map(|dot| Dot { small: true, ..dot }).collect();
    [
        Mark::Line(steps.collect(), series.colour(), Stroke::Thin),
        Mark::Dots(spread(&dots, MOST_SYMBOLS), series),
    ]
}
