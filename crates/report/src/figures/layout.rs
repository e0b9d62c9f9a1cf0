//! Chooses the key that goes across a sweep's figures; the other keys and the variants make the series.

use indexmap::IndexMap;
use serde_json::Value;
use wattq_results::{PointResult, ScenarioResult};

use super::{selection, sentences, spread};
use crate::labels::{self, distinct};
use crate::plot::{COLOURS, Scale, Series, Swatch};

const MOST_CHARTS: usize = 2;
const MOST_POINTS_IN_A_SERIES: usize = 60;

/// The points of one chart.
pub(super) struct Layout<'a> {
    /// What goes across.
    pub(super) key: String,
    pub(super) x: Scale,
    pub(super) curves: Vec<Curve<'a>>,
    /// Says what is left out.
    pub(super) note: String,
}

#[derive(Clone)]
pub(super) struct Curve<'a> {
    pub(super) name: String,
    pub(super) series: Series,
    pub(super) points: Vec<(f64, &'a PointResult)>,
}

impl<'a> Layout<'a> {
    /// As many layouts as it takes to give each series its own colour; none for a single point.
    pub(super) fn of(scenario: &'a ScenarioResult) -> Vec<Self> {
        let points = &scenario.points;
        if points.len() < 2 {
            return Vec::new();
        }
        let keys = distinct(points.iter().flat_map(|point| point.values.keys()).map(String::as_str));
        let across = key_across(points, &keys);
        let key = across.map_or("variant", |key| labels::key(key, &keys));
        let (key, (x, places)) = match numbered_variants(points).filter(|_| across.is_none()) {
            Some((key, numbers)) => (key, (Scale::suited_to(key, numbers.iter().copied()), numbers)),
            None => (key, places(points, across, key)),
        };

        let mut curves = IndexMap::<String, Vec<_>>::new();
        for (point, place) in points.iter().zip(places) {
            curves.entry(series_name(point, across)).or_default().push((place, point));
        }
        let longest = curves.values().map(Vec::len).max().unwrap_or(0);
        let all: Vec<_> = curves.into_iter().collect();
        let shown = spread(&all, MOST_CHARTS * COLOURS.len());
        let note = sentences([
            &selection(shown.len(), all.len(), "series"),
            &selection(MOST_POINTS_IN_A_SERIES, longest, "points in a series"),
        ]);
        let layout = |group: &[(String, Vec<(f64, &'a PointResult)>)]| {
            let curves = group.iter().enumerate().map(|(index, (name, points))| {
                let mut points = points.clone();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                if x.has_names() {
                    // Series that share a name's place stand side by side.
                    let shift = 0.7 * ((index as f64 + 0.5) / group.len() as f64 - 0.5);
                    points.iter_mut().for_each(|point| point.0 += shift);
                }
                Curve {
                    name: name.clone(),
                    series: Series(index),
                    points: spread(&points, MOST_POINTS_IN_A_SERIES),
                }
            });
            Self { key: key.to_owned(), x: x.clone(), curves: curves.collect(), note: note.clone() }
        };
        shown.chunks(shown.len().div_ceil(shown.len().div_ceil(COLOURS.len()))).map(layout).collect()
    }

    pub(super) fn legend(&self) -> Vec<(Swatch, String)> {
        let named = self.curves.iter().filter(|curve| !curve.name.is_empty());
        named.map(|curve| (Swatch::Symbol(curve.series), curve.name.clone())).collect()
    }
}

/// The key with the most values, preferring numbers. `None` stands for the variants.
fn key_across<'k>(points: &[PointResult], keys: &[&'k str]) -> Option<&'k str> {
    let merit = |key: &&str| {
        let values = || points.iter().filter_map(|point| point.values.get(*key));
        let count = distinct(values().map(Value::to_string)).len();
        (count > 2 && values().all(Value::is_number), count)
    };
    keys.iter().copied().rev().filter(|key| merit(key).1 > 1).max_by_key(merit)
}

/// A line through only two values would suggest that the metric is linear.
fn trace_a_curve(numbers: &[f64]) -> bool {
    distinct(numbers.iter().map(|number| number.to_bits())).len() > 2
}

/// Variants that are named "rho = 0.2", "rho = 0.4", ... are a sweep of that name.
fn numbered_variants(points: &[PointResult]) -> Option<(&str, Vec<f64>)> {
    let (key, _) = points[0].variant.as_ref()?.split_once(" = ")?;
    let number = |point: &PointResult| {
        let written = point.variant.as_ref()?.strip_prefix(key)?.strip_prefix(" = ")?;
        written.parse().ok().filter(|number: &f64| number.is_finite())
    };
    let numbers: Vec<_> = points.iter().map(number).collect::<Option<_>>()?;
    trace_a_curve(&numbers).then_some((key, numbers))
}

/// The horizontal scale, and each point's place on it.
fn places(points: &[PointResult], across: Option<&str>, label: &str) -> (Scale, Vec<f64>) {
    let value = |point: &PointResult| across.and_then(|key| point.values.get(key).cloned());
    let numbers: Option<Vec<_>> = points.iter().map(|point| value(point)?.as_f64()).collect();
    if let Some(numbers) = numbers.filter(|numbers| trace_a_curve(numbers)) {
        return (Scale::suited_to(label, numbers.iter().copied()), numbers);
    }
    let mut names = indexmap::IndexSet::new();
    let name = |point| value(point).map(|value| labels::value(&value)).or(point.variant.clone());
    let places =
        points.iter().map(|point| names.insert_full(name(point).unwrap_or_default()).0 as f64).collect();
    (Scale::names(label, names.into_iter().collect()), places)
}

fn series_name(point: &PointResult, across: Option<&str>) -> String {
    let Some(key) = across else { return String::new() };
    let mut others = point.values.clone();
    others.shift_remove(key);
    labels::joined([point.variant.clone().unwrap_or_default(), labels::assignments(&others)], ", ")
}
