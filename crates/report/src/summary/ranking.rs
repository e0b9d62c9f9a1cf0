//! Which points do best, and how a metric moves along a sweep. No order is told that noise could explain.

use wattq_results::{MetricResult, PointResult, ScenarioResult, Verdict};

use crate::digits::{Interval, significant};
use crate::{labels, metrics, series, titles};

/// More changes of the lead than these are left to the figure.
const MOST_STRETCHES: usize = 4;

/// A metric at a point: exact where theory has it.
#[derive(Clone, Copy)]
struct Reading<'a> {
    point: &'a PointResult,
    value: Interval,
}

fn known(metric: &MetricResult) -> Option<Interval> {
    let holds = metric.verdict != Some(Verdict::Disagrees);
    let exact = metric.predicted.filter(|_| holds).map(|it| Interval { estimate: it.0, half_width: 0.0 });
    exact.or(Interval::of(metric).filter(|_| !metric.unreliable))
}

/// Whether one value surely exceeds another.
pub(super) fn is_above(one: &MetricResult, other: &MetricResult) -> bool {
    let gap = |(one, other): (Interval, Interval)| {
        one.estimate - one.half_width - other.estimate - other.half_width
    };
    known(one).zip(known(other)).is_some_and(|pair| gap(pair) > 1e-9 * pair.0.estimate.abs())
}

/// A point or a series by name. A variant's may be any words, which quotes set off from the sentence.
fn named(point: &PointResult, across: Option<&str>) -> String {
    labels::joined(
        [
            point.variant.as_ref().map(|name| format!("“{name}”")).unwrap_or_default(),
            series::name(None, &point.values, across),
        ],
        ", ",
    )
}

/// In rising order, or nothing if a stable point's value cannot be trusted.
fn ranked<'a>(points: &[&'a PointResult], name: &str) -> Option<Vec<Reading<'a>>> {
    let reading =
        |&point: &&'a PointResult| Some(Reading { point, value: known(metrics::find(point, name)?)? });
    let mut readings: Vec<_> =
        points.iter().filter(|point| point.stable).map(reading).collect::<Option<_>>()?;
    readings.sort_by(|a, b| a.value.estimate.total_cmp(&b.value.estimate));
    Some(readings).filter(|readings| !readings.is_empty())
}

/// Those that cannot be told from the lowest.
fn leaders<'a, 'r>(ranked: &'r [Reading<'a>]) -> impl Iterator<Item = &'r Reading<'a>> {
    let Interval { estimate, half_width } = ranked[0].value;
    let ceiling = estimate + half_width + 1e-9 * estimate.abs();
    ranked.iter().filter(move |reading| reading.value.estimate - reading.value.half_width <= ceiling)
}

/// A metric's value with its unit, exact if theory has it.
pub(super) fn amount(scenario: &ScenarioResult, name: &str, metric: &MetricResult) -> Option<String> {
    let doubted =
        || Interval::of(metric).map(|interval| format!("about {}", significant(interval.estimate, 3)));
    let value = known(metric).map(written).or_else(doubted)?;
    Some(labels::joined([value, titles::unit(scenario, name).unwrap_or_default()], " "))
}

fn written(value: Interval) -> String {
    if value.half_width == 0.0 { significant(value.estimate, 4) } else { value.to_string() }
}

/// A sentence on one metric over all points.
pub(super) fn sentence(scenario: &ScenarioResult, name: &str) -> Option<String> {
    let across = series::key_across(scenario, None);
    let words = labels::capitalised(&titles::words(scenario, name));
    match across.filter(|_| series::split(scenario, across).len() > 1) {
        Some(key) => Some(labels::joined(
            [
                format!("{words} {}.", leads(scenario, key, name)?),
                trough(scenario, key, name).unwrap_or_default(),
            ],
            " ",
        )),
        None => Some(format!("{words} {}.", range(scenario, name)?)),
    }
}

/// The lowest point of all, if it lies inside the sweep. At an end it is what anyone would expect.
fn trough(scenario: &ScenarioResult, key: &str, name: &str) -> Option<String> {
    let ranked =
        ranked(&scenario.points.iter().collect::<Vec<_>>(), name).filter(|it| leaders(it).count() == 1)?;
    let place = |reading: &Reading| reading.point.values.get(key)?.as_f64();
    let (lowest, at) = (ranked[0].point, place(&ranked[0])?);
    let is_inside =
        ranked.iter().any(|it| place(it) < Some(at)) && ranked.iter().any(|it| place(it) > Some(at));
    let amount = amount(scenario, name, metrics::find(lowest, name)?)?;
    is_inside.then(|| format!("Its least is {amount}, with {}.", named(lowest, None)))
}

/// "is lowest with A, at 2.1, and highest with B, at 7".
fn range(scenario: &ScenarioResult, name: &str) -> Option<String> {
    let ranked = ranked(&scenario.points.iter().collect::<Vec<_>>(), name).filter(|it| it.len() > 1)?;
    let amount = |reading: &Reading| amount(scenario, name, metrics::find(reading.point, name)?);
    let (lowest, highest) = (&ranked[0], ranked.last()?);
    let rivals = leaders(&ranked).count() - 1;
    if rivals + 1 == ranked.len() {
        let is_exact = ranked.iter().all(|reading| reading.value.half_width == 0.0);
        let noise = if is_exact { "" } else { ", within noise" };
        return Some(format!("is the same throughout{noise}: {}", amount(lowest)?));
    }
    let tie = match rivals {
        0 => String::new(),
        1 => format!(", which cannot be told from {}", named(ranked[1].point, None)),
        _ => format!(", which cannot be told from {rivals} others"),
    };
    let with =
        |reading: &Reading| Some(format!("with {} ({})", named(reading.point, None), amount(reading)?));
    Some(format!("is lowest {}{tie}, and highest {}", with(lowest)?, with(highest)?))
}

/// "is lowest with A at load 0.1 to 0.5; with B at load 0.7".
fn leads(scenario: &ScenarioResult, key: &str, name: &str) -> Option<String> {
    let mut leads = Vec::new();
    for (value, points) in series::by_value(scenario, key) {
        if points.iter().all(|point| !point.stable) {
            continue;
        }
        let leader = ranked(&points, name).and_then(|ranked| {
            let names = leaders(&ranked).map(|it| named(it.point, Some(key)));
            let mut names: Vec<_> = names.collect();
            names.sort();
            (names.len() <= 2 && names.len() < points.len()).then(|| names.join(" or "))
        });
        leads.push((value, leader));
    }
    let stretches: Vec<_> = leads.chunk_by(|a, b| a.1 == b.1).collect();
    let key = labels::key(key, &[]);
    let stretch = |stretch: &&[(String, Option<String>)]| {
        let (first, last) = (&stretch[0].0, &stretch[stretch.len() - 1].0);
        let place = match stretch.len() {
            _ if stretches.len() == 1 => format!("every {key} of the sweep"),
            1 => format!("{key} {first}"),
            2 => format!("{key} {first} and {last}"),
            _ => format!("{key} {first} to {last}"),
        };
        Some(format!("with {} at {place}", stretch[0].1.as_ref()?))
    };
    let told: Vec<_> = stretches.iter().filter_map(stretch).collect();
    let rest = if told.len() < stretches.len() { "; elsewhere none is clearly lowest" } else { "" };
    (1..=MOST_STRETCHES).contains(&told.len()).then(|| format!("is lowest {}{rest}", told.join("; ")))
}
