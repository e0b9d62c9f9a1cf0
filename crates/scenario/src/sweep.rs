//! The points of a scenario.

use indexmap::IndexMap;
use serde_json::Value;

use crate::error::{Checked, excerpt};
use crate::goal::Range;
use crate::limits;
use crate::node::{Entries, Node, number_value};
use crate::overrides::SEARCHES;
use crate::params::Params;
use crate::path::{Path, varied_path};
use crate::range::range;
use crate::suggest::instead_of;

/// One variant at one combination of swept values. The default is the scenario as written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The variant's name.
    pub variant: Option<String>,
    /// The value of each swept key.
    pub values: IndexMap<String, Value>,
}

pub(crate) fn variants(root: &Node) -> &[Node] {
    root.get("variant").map_or(&[], Node::each)
}

/// What a variant overrides.
pub(crate) fn changes(variant: &Node) -> impl Iterator<Item = (&str, &Node)> {
    let entries = variant.entries().into_iter().flatten().map(|(key, node)| (&**key, node));
    entries.filter(|(key, _)| !["name", "description"].contains(key))
}

pub(crate) fn variant_of<'a>(root: &'a Node, point: &Point) -> Checked<Option<&'a Node>> {
    let Some(name) = &point.variant else { return Ok(None) };
    let named = |variant: &&Node| variant.get("name").is_some_and(|n| n.text().is_ok_and(|n| n == name));
    let missing = || root.malformed(format!("there is no variant `{}`", excerpt(name)), "add a [[variant]]");
    variants(root).iter().find(named).map(Some).ok_or_else(missing)
}

/// Every variant at every combination of swept values, the last key changing fastest.
pub(crate) fn points(root: &Node) -> Checked<Vec<Point>> {
    let mut points = variant_points(root)?;
    let Some(sweep) = root.get("sweep") else { return Ok(points) };
    let params = Params::evaluate(root)?;
    let (mut axes, mut paths, mut total) = (Vec::new(), Vec::new(), points.len());
    let mut point_bytes = points.iter().flat_map(|point| &point.variant).map(String::len).max().unwrap_or(0);
    for (key, node) in sweep.at_most(limits::VARIED_KEYS)?.entries()? {
        let path = varied_path(root, key, &node.origin)?;
        if paths.contains(&path) {
            return Err(node.misplaced(format!("`{key}` is swept twice"), "remove one"));
        }
        paths.push(path);
        let values = swept_values(key, node, &params)?;
        total = total.saturating_mul(values.len());
        if total > limits::POINTS {
            let cause = format!("it brings the points to {total}, above the limit of {}", limits::POINTS);
            return Err(node.malformed(cause, "sweep fewer values, or split the scenario"));
        }
        point_bytes += key.len() + values.iter().map(|value| value.to_string().len()).max().unwrap_or(0);
        if total.saturating_mul(point_bytes) > limits::SWEEP_BYTES {
            let cause =
                format!("the points' values are above the limit of {} MiB in all", limits::SWEEP_BYTES >> 20);
            return Err(node.malformed(cause, "give long values in variants, or sweep fewer"));
        }
        axes.push((key, values));
    }
    for (key, values) in axes {
        let with = |point: &Point, value: &Value| {
            let mut point = point.clone();
            point.values.insert(key.to_string(), value.clone());
            point
        };
        points = points.iter().flat_map(|point| values.iter().map(|value| with(point, value))).collect();
    }
    Ok(points)
}

fn variant_points(root: &Node) -> Checked<Vec<Point>> {
    root.get("variant").map(|variants| variants.at_most(limits::ENTRIES)).transpose()?;
    let mut points = Vec::new();
    for variant in variants(root) {
        let name = variant.require("name", "\"deep sleep\"")?;
        let point = Point { variant: Some(name.text()?.to_owned()), ..Point::default() };
        if points.contains(&point) {
            return Err(name.malformed("two variants have this name", "rename one"));
        }
        points.push(point);
    }
    Ok(if points.is_empty() { vec![Point::default()] } else { points })
}

fn swept_values(key: &str, node: &Node, params: &Params<'_>) -> Checked<Vec<Value>> {
    match range(key, node, params)? {
        Range::Listed(values) => Ok(values),
        Range::Integer { from, to } if to - from < limits::POINTS as i64 => {
            Ok((from..=to).map(|value| number_value(value as f64)).collect())
        }
        _ => Err(node.malformed("the range does not say which values to take", "add `step` or `points`")),
    }
}

/// The paths of all that the sweep, a variant or a search changes.
pub(crate) fn varied_paths(root: &Node) -> Vec<Path> {
    let searched = SEARCHES.iter().filter_map(|search| root.get(search)?.get("over"));
    let tables = variants(root).iter().chain(root.get("sweep")).chain(searched);
    let keys = tables.filter_map(|table| table.entries().ok()).flat_map(Entries::iter);
    keys.filter_map(|(key, node)| varied_path(root, key, &node.origin).ok()).collect()
}

/// The variant that `[compare]` names.
pub(crate) fn baseline(root: &Node, points: &[Point]) -> Checked<Option<String>> {
    let Some(table) = root.get("compare") else { return Ok(None) };
    let node = table.require("baseline", "\"always on\"")?;
    let (name, mut known) =
        (node.text()?, points.iter().filter_map(|point| point.variant.as_deref()).collect::<Vec<_>>());
    known.dedup();
    if known.contains(&name) {
        return Ok(Some(name.to_owned()));
    }
    let remedy = if known.is_empty() {
        "add a [[variant]] for each design".to_owned()
    } else {
        instead_of(name, known)
    };
    Err(node.malformed(format!("there is no variant `{}`", excerpt(name)), remedy))
}
