//! The tree that holds at one point.

use serde_json::Value;

use crate::alternatives::displaces;
use crate::error::{Checked, Origin, Place, excerpt};
use crate::node::Node;
use crate::overrides::{SEARCHES, apply};
use crate::path::{Path, varied_path};
use crate::sweep::{Point, changes, variant_of};

/// The scenario at a point, with a candidate of a search applied last.
///
/// The sweep reaches into what the variant gives, but where both set the same key, the variant holds.
pub(crate) fn tree_at(root: &Node, point: &Point, candidate: &[(String, Value)]) -> Checked<Node> {
    let mut tree = root.clone();
    let mut fixed: Vec<(Path, &Node)> = Vec::new();
    for (key, node) in variant_of(root, point)?.into_iter().flat_map(changes) {
        let path = varied_path(&tree, key, &node.origin)?;
        if let Some((other, _)) = fixed.iter().find(|(other, _)| displaces(&path, other)) {
            let cause = format!("`{}` takes the place of `{}`", excerpt(key), excerpt(&other.join(".")));
            return Err(node.misplaced(cause, "keep one"));
        }
        apply(&mut tree, &path, node)?;
        fixed.push((path, node));
    }
    let mut swept = Vec::new();
    for (key, value) in &point.values {
        let node = node_for(root.get("sweep").and_then(|sweep| sweep.get(key)), key, value);
        swept.push((varied_path(&tree, key, &node.origin)?, node));
    }
    swept.sort_by_key(|(path, _)| path.len());
    for (path, node) in swept {
        apply(&mut tree, &path, &node)?;
        restore(&mut tree, &fixed, |inner| inner.starts_with(&path) || displaces(&path, inner))?;
    }
    for (key, value) in candidate {
        let node =
            node_for(SEARCHES.iter().find_map(|search| tree.get(search)?.get("over")?.get(key)), key, value);
        let path = varied_path(&tree, key, &node.origin)?;
        apply(&mut tree, &path, &node)?;
        restore(&mut tree, &fixed, |other| displaces(&path, other))?;
    }
    Ok(tree)
}

fn restore(tree: &mut Node, fixed: &[(Path, &Node)], is_lost: impl Fn(&Path) -> bool) -> Checked<()> {
    fixed.iter().filter(|(path, _)| is_lost(path)).try_for_each(|(path, node)| apply(tree, path, node))
}

/// The value with its place among the `values` that are written for the key, so that an error can point there.
fn node_for(values: Option<&Node>, key: &str, value: &Value) -> Node {
    /// Beyond this many, finding the very entry would slow a long sweep.
    const SEARCHED: usize = 100;
    let Some(values) = values else { return Node::from_value(value, &Origin::new(key, Place::Nowhere)) };
    let mut entries = values.each().iter().take(if value.is_number() { 0 } else { SEARCHED });
    let written = entries.find(|node| node.to_value() == *value);
    written.cloned().unwrap_or_else(|| Node::from_value(value, &values.origin))
}

/// Warnings for what the sweep, or one of the `set` paths, would change but for the variant.
pub(crate) fn overruled(root: &Node, point: &Point, set: &[Path]) -> Checked<Vec<String>> {
    let mut notes = Vec::new();
    for (key, node) in variant_of(root, point)?.into_iter().flat_map(changes) {
        let path = varied_path(root, key, &node.origin)?;
        let is_overruled = |other: &Path| *other == path || displaces(other, &path);
        let is_swept = point
            .values
            .keys()
            .any(|key| varied_path(root, key, &node.origin).is_ok_and(|it| is_overruled(&it)));
        let losers = [(set.iter().any(is_overruled), "--set"), (is_swept, "the sweep")];
        if let Some((_, loser)) = losers.into_iter().find(|(loses, _)| *loses) {
            notes.push(format!("the variant fixes `{}`, so {loser} does not change it", excerpt(key)));
        }
    }
    Ok(notes)
}
