//! Metrics and keys in words, with their units, for axes and sentences.

use wattq_results::ScenarioResult;

use crate::labels;

const WORDS: [(&str, &str); 12] = [
    ("response_time", "mean response time"),
    ("waiting_time", "mean waiting time"),
    ("power", "mean power"),
    ("jobs_in_system", "mean jobs in system"),
    ("prob_rejected", "share rejected"),
    ("prob_abandoned", "share abandoned"),
    ("prob_cold_start", "share of cold starts"),
    ("prob_waiting", "share that waits"),
    ("fraction_off", "share of time off"),
    ("fraction_setup", "share of time in setup"),
    ("fraction_busy", "share of time busy"),
    ("fraction_idle", "share of time idle"),
];
/// The last steps of the keys that hold a time.
const TIMES: [&str; 9] =
    ["idle_timer", "setup", "shutdown", "patience", "interarrival", "think", "horizon", "period", "after"];

/// "mean response time, web". A derived metric keeps the name that the user gave it.
pub(crate) fn words(scenario: &ScenarioResult, name: &str) -> String {
    if scenario.scenario["derived"].get(name).is_some() {
        return name.to_owned();
    }
    if let Some((part, metric)) = name.rsplit_once('.') {
        return format!("{} of {part}", words(scenario, metric));
    }
    let known = WORDS.iter().find(|(known, _)| *known == name);
    known.map_or_else(|| name.replace('_', " "), |(_, words)| (*words).to_owned())
}

/// A metric's unit, where the scenario says what time is measured in.
pub(crate) fn unit(scenario: &ScenarioResult, name: &str) -> Option<String> {
    unit_in(scenario, name, scenario.time_unit.as_deref()?)
}

fn unit_in(scenario: &ScenarioResult, name: &str, time: &str) -> Option<String> {
    match scenario.units.get(name.rsplit('.').next()?)?.as_str() {
        "time" => Some(time.to_owned()),
        "time^2" => Some(format!("{time}²")),
        "1/time" => {
            Some(format!("per {}", time.strip_suffix("s").filter(|it| !it.is_empty()).unwrap_or(time)))
        }
        _ => None,
    }
}

fn time_unit(scenario: &ScenarioResult) -> &str {
    scenario.time_unit.as_deref().unwrap_or("time units")
}

fn with_unit(words: &str, unit: Option<impl AsRef<str>>) -> String {
    unit.map_or_else(|| words.to_owned(), |unit| format!("{words} ({})", unit.as_ref()))
}

/// "mean response time (s)".
pub(crate) fn of_metric(scenario: &ScenarioResult, name: &str) -> String {
    with_unit(&words(scenario, name), unit_in(scenario, name, time_unit(scenario)))
}

/// The one metric that these are of several classes or stations.
fn shared_metric(names: &[String]) -> Option<&str> {
    let metrics = labels::distinct(names.iter().map(|name| name.rsplit_once('.').map(|it| it.1)));
    metrics.first().copied().flatten().filter(|_| metrics.len() == 1)
}

/// What tells a metric from the others on its axis.
pub(crate) fn among(scenario: &ScenarioResult, name: &str, names: &[String]) -> String {
    let part = name.rsplit_once('.').filter(|_| names.len() > 1 && shared_metric(names).is_some());
    part.map_or_else(|| words(scenario, name), |(part, _)| part.to_owned())
}

/// The title of an axis that several metrics share: what they have in common.
pub(crate) fn of_all(scenario: &ScenarioResult, names: &[String]) -> String {
    if let Some(metric) = shared_metric(names) {
        return of_metric(scenario, metric);
    }
    let kind = |name: &String| scenario.units.get(name.rsplit('.').next()?);
    match labels::distinct(names.iter().map(kind))[..] {
        [Some(kind)] if kind == "time" => with_unit(kind, Some(time_unit(scenario))),
        [Some(kind)] => kind.clone(),
        _ => "value".to_owned(),
    }
}

/// "time (s)", or other words for a time.
pub(crate) fn of_time(scenario: &ScenarioResult, words: &str) -> String {
    with_unit(words, scenario.time_unit.as_deref())
}

/// "idle timer (s)". A param keeps its name, and has the unit of a key that it fills alone.
pub(crate) fn of_key(scenario: &ScenarioResult, key: &str) -> String {
    let input = &scenario.scenario;
    let is_param = input["params"].get(key).is_some();
    let path = if is_param { path_filled_by(input, key).unwrap_or_default() } else { key.to_owned() };
    let last = path.trim_end_matches(".mean").rsplit('.').next().unwrap_or("");
    let unit = match scenario.time_unit.as_deref() {
        Some(time) if path.ends_with("arrivals.rate") => Some(format!("per {time}")),
        Some(time) if TIMES.contains(&last) && !path.contains("power") => Some(time.to_owned()),
        _ => None,
    };
    let words = if is_param { key.to_owned() } else { labels::key(key, &[]).replace(['_', '.'], " ") };
    with_unit(&words, unit)
}

/// The first dotted path of the system whose value is just this param.
fn path_filled_by(input: &serde_json::Value, param: &str) -> Option<String> {
    use serde_json::Value::{Array, Object, String as Text};
    match input {
        Text(text) if text.trim() == param => Some(String::new()),
        Array(items) => items.iter().find_map(|item| path_filled_by(item, param)),
        Object(table) => table
            .iter()
            .filter(|(key, _)| !["plot", "name"].contains(&key.as_str()))
            .find_map(|(key, item)| Some(labels::joined([key.clone(), path_filled_by(item, param)?], "."))),
        _ => None,
    }
}
