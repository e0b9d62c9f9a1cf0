//! The points of a scenario, and the tree that holds at each.

use indexmap::IndexMap;
use serde_json::Value;

use crate::error::{Checked, excerpt};
use crate::node::{Entries, Node, Origin, Place, number_value};
use crate::overrides::{apply, varied_path};
use crate::params::Params;
use crate::range::{listed, range};
use crate::{Range, limits};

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

/// The scenario at a point, with a candidate of the optimiser applied last.
///
/// The sweep reaches into what the variant gives, but where both set the same key, the variant holds.
pub(crate) fn tree_at(root: &Node, point: &Point, candidate: &[(String, Value)]) -> Checked<Node> {
    let mut tree = root.clone();
    let mut fixed = Vec::new();
    for (key, node) in variant_of(root, point)?.into_iter().flat_map(changes) {
        let path = varied_path(root, key, &node.origin)?;
        apply(&mut tree, &path, node.clone())?;
        fixed.push((path, node));
    }
    let mut swept = Vec::new();
    for (key, value) in &point.values {
        let node = node_for(root.get("sweep"), key, value);
        swept.push((varied_path(root, key, &node.origin)?, node));
    }
    swept.sort_by_key(|(path, _)| path.len());
    for (path, node) in swept {
        apply(&mut tree, &path, node)?;
        for (inner, node) in fixed.iter().filter(|(inner, _)| inner.starts_with(&path)) {
            apply(&mut tree, inner, (*node).clone())?;
        }
    }
    for (key, value) in candidate {
        let node = node_for(tree.get("optimize").and_then(|optimize| optimize.get("over")), key, value);
        apply(&mut tree, &varied_path(root, key, &node.origin)?, node)?;
    }
    Ok(tree)
}

/// The value with its place in `table`, so that an error can point there.
fn node_for(table: Option<&Node>, key: &str, value: &Value) -> Node {
    /// Beyond this many, finding the very entry would slow a long sweep.
    const SEARCHED: usize = 100;
    let Some(values) = table.and_then(|table| table.get(key)) else {
        return Node::from_value(value, &Origin::new(key, Place::Nowhere));
    };
    let mut entries = values.each().iter().take(if value.is_number() { 0 } else { SEARCHED });
    let written = entries.find(|node| listed(key, node) == *value);
    written.cloned().unwrap_or_else(|| Node::from_value(value, &values.origin))
}

/// The paths of all that the sweep, a variant or the optimiser changes.
pub(crate) fn varied_paths(root: &Node) -> Vec<Vec<&str>> {
    let over = root.get("optimize").and_then(|optimize| optimize.get("over"));
    let tables = variants(root).iter().chain(root.get("sweep")).chain(over);
    let keys = tables.filter_map(|table| table.entries().ok()).flat_map(Entries::iter);
    keys.filter_map(|(key, node)| varied_path(root, key, &node.origin).ok()).collect()
}
