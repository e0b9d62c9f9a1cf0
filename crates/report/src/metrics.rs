//! Finds a metric by name, and chooses those that a scenario is about.

use wattq_results::{MetricResult, Metrics, PointResult, ScenarioResult, StationResult};

use crate::labels::distinct;

/// Shares of jobs that are lost or held up. They are reported only where that can happen.
const MISHAPS: [&str; 3] = ["prob_rejected", "prob_abandoned", "prob_cold_start"];
const MOST_CLASSES: usize = 4;

/// A metric of the whole system, or of a class or station, as in `web.response_time`.
pub(crate) fn find<'a>(point: &'a PointResult, name: &str) -> Option<&'a MetricResult> {
    point.metrics.get(name).or_else(|| {
        let (part, metric) = name.rsplit_once('.')?;
        part_named(point, part)?.get(metric)
    })
}

fn part_named<'a>(point: &'a PointResult, name: &str) -> Option<&'a Metrics> {
    if let Some(class) = point.classes.iter().find(|class| class.name == name) {
        return Some(&class.metrics);
    }
    // Copies share their name, and no one of them speaks for the others.
    let mut stations = point.stations.iter().filter(|station| station.name.as_deref() == Some(name));
    stations.next().filter(|_| stations.next().is_none()).map(|station| &station.metrics)
}

/// Every name that [`find`] knows at some point.
pub(crate) fn names(scenario: &ScenarioResult) -> Vec<String> {
    distinct(scenario.points.iter().flat_map(|point| {
        let classes = point.classes.iter().map(|class| &class.name);
        let parts =
            distinct(classes.chain(point.stations.iter().filter_map(|station| station.name.as_ref())));
        let qualified = parts.into_iter().filter_map(|part| Some((part, part_named(point, part)?)));
        let qualified =
            qualified.flat_map(|(part, table)| table.keys().map(move |name| format!("{part}.{name}")));
        point.metrics.keys().cloned().chain(qualified)
    }))
}

/// The metrics that a scenario is about: response time, also by class; power, or the servers that are on where their
/// number is unlimited; those that it derives or wants precise; and the shares of jobs that come to grief.
pub(crate) fn main(scenario: &ScenarioResult) -> Vec<String> {
    let (input, points) = (&scenario.scenario, &scenario.points);
    let tables = [&input["derived"], &input["run"]["precision"]].into_iter().filter_map(|it| it.as_object());
    let own: Vec<_> = tables.flat_map(|table| table.keys().cloned()).collect();
    // A derived metric may be only another name for a built-in one.
    let is_new = |name: &String| {
        let values =
            |name: &str| points.iter().map(|it| find(it, name).and_then(best_value)).collect::<Vec<_>>();
        own.iter().all(|other| other == name || values(other) != values(name))
    };
    let classes = distinct(points.iter().flat_map(|point| &point.classes).map(|class| &class.name));
    let by_class = classes.into_iter().take(MOST_CLASSES).map(|class| format!("{class}.response_time"));
    let is_unlimited = points
        .iter()
        .any(|it| it.metrics.contains_key("servers_on") && !it.metrics.contains_key("fraction_busy"));
    let servers = is_unlimited.then(|| "servers_on".to_owned());
    let happens = |name: &&str| {
        points.iter().filter_map(|it| best_value(it.metrics.get(*name)?)).any(|share| share > 0.0)
    };
    let mishaps = MISHAPS.into_iter().filter(happens).map(str::to_owned);

    let mut names = vec!["response_time".to_owned()];
    names.extend(by_class.filter(is_new).chain(["power".to_owned()]).chain(servers.filter(is_new)));
    names.extend(own.iter().cloned().chain(mishaps.filter(is_new)));
    distinct(names)
}

/// The main metrics where room is short. Cold starts are only the cause of what response time and power show.
pub(crate) fn foremost(scenario: &ScenarioResult) -> Vec<String> {
    let has_power = scenario.points.iter().any(|point| point.metrics.contains_key("power"));
    let is_own = |name: &str| scenario.scenario["derived"].get(name).is_some();
    main(scenario)
        .into_iter()
        .filter(|name| name != "prob_cold_start" || !has_power || is_own(name))
        .collect()
}

/// The estimate, or else the prediction, if it is finite.
pub(crate) fn best_value(metric: &MetricResult) -> Option<f64> {
    metric.estimate.or(metric.predicted).map(|value| value.0).filter(|value| value.is_finite())
}

/// Whether it is one of a numbered family, such as the state probabilities, which are too many to draw each.
pub(crate) fn is_numbered(name: &str) -> bool {
    ["prob_jobs_", "prob_on_", "response_time_bin_"].iter().any(|family| name.starts_with(family))
}

/// Each station's name, with its number among its copies, or else its place from 0.
pub(crate) fn station_names(stations: &[StationResult]) -> Vec<String> {
    let groups = stations.chunk_by(|one, next| one.name.is_some() && one.name == next.name);
    let copies =
        groups.flat_map(|group| (0..group.len()).map(move |copy| (&group[0].name, copy, group.len())));
    let name = |(place, (name, copy, count)): (usize, (&Option<String>, usize, usize))| match name {
        Some(name) if count > 1 => format!("{name} {copy}"),
        Some(name) => name.clone(),
        None => place.to_string(),
    };
    copies.enumerate().map(name).collect()
}

/// Every table of a point, with the words that say where it belongs. The whole system's has none.
pub(crate) fn placed_tables(point: &PointResult) -> Vec<(String, &Metrics)> {
    let stations = station_names(&point.stations).into_iter().map(|name| format!("station {name}"));
    let classes = point.classes.iter().map(|class| format!("class {}", class.name));
    let windows = point.windows.iter().map(|window| format!("window {}", crate::labels::span(window)));
    [String::new()].into_iter().chain(stations).chain(classes).chain(windows).zip(point.tables()).collect()
}
