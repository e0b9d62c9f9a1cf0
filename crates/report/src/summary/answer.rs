//! What a scenario found, in a few sentences.

use wattq_results::{PointResult, ScenarioResult};

use super::{claims, differences, parts, ranking, refutation, search};
use crate::digits::significant;
use crate::document::Text;
use crate::{labels, metrics, titles};

const MOST_METRICS: usize = 4;
const MOST_CLAIMS: usize = 8;

/// The outcome of a search; or else the verdicts on the user's claims, and how the points compare.
pub(crate) fn answer(scenario: &ScenarioResult) -> Vec<Text> {
    let searched: Vec<_> =
        refutation::sentences(scenario).into_iter().chain(search::sentences(scenario)).collect();
    if !searched.is_empty() {
        return searched;
    }
    let points: Vec<_> = scenario.points.iter().collect();
    let mut lines = claims::sentences(&points);
    // The worst come first, so that the limit hides none of them.
    lines.sort_by_key(|line| std::cmp::Reverse(line.tone));
    let more = super::cells::left_out(lines.len(), MOST_CLAIMS, "more claim");
    lines.truncate(MOST_CLAIMS);
    lines.extend(more);

    let compared = differences::sentences(scenario);
    match points.as_slice() {
        [only] => lines.extend(of_point(scenario, only).into_iter().map(Text::from)),
        _ if !compared.is_empty() => lines.extend(compared),
        _ => {
            let sentences =
                metrics::foremost(scenario).into_iter().filter_map(|name| ranking::sentence(scenario, &name));
            lines.extend(sentences.take(MOST_METRICS).map(Text::from));
        }
    }
    if lines.is_empty() {
        lines.push(no_answer(&points).into());
    }
    lines
}

fn no_answer(points: &[&PointResult]) -> &'static str {
    let times = || points.iter().filter_map(|point| point.metrics.get("response_time"));
    if times().any(|time| time.estimate.is_some()) {
        "No one choice is clearly best; the figures show how they compare."
    } else if points.iter().all(|point| point.replications == 0)
        && times().any(|time| time.predicted.is_none())
    {
        "Theory does not cover all of this; `wattq run` simulates it."
    } else {
        "The tables show what was found."
    }
}

fn of_point(scenario: &ScenarioResult, point: &PointResult) -> Vec<String> {
    let value = |name: String| {
        let amount = ranking::amount(scenario, &name, metrics::find(point, &name)?)?;
        Some(format!("{} is {amount}", titles::words(scenario, &name)))
    };
    let values =
        labels::joined(metrics::foremost(scenario).into_iter().filter_map(value).take(MOST_METRICS), "; ");
    let values = (!values.is_empty()).then(|| labels::capitalised(&values) + ".");

    let stations = metrics::station_names(&point.stations).into_iter().zip(&point.stations);
    let bottleneck =
        stations.into_iter().find(|(_, station)| station.bottleneck).and_then(|(name, station)| {
            Some(format!("Station {name} is the bottleneck, at load {}.", significant(station.load?.0, 3)))
        });
    let slowest = parts::slowest_window(point).and_then(|window| {
        let (worst, overall) = (window.metrics.get("response_time")?, point.metrics.get("response_time")?);
        let amount = ranking::amount(scenario, "response_time", worst)
            .filter(|_| ranking::is_above(worst, overall))?;
        Some(format!("Jobs that arrive from time {} take longest: {amount}.", labels::span(window)))
    });
    [values, bottleneck, slowest].into_iter().flatten().collect()
}
