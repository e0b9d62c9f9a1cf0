//! Writes out the defaults that results record.

use super::key::{Around, Default, Described};
use crate::error::{Origin, Place};
use crate::node::Node;

/// Fills a table and the tables in it. `is_varied` takes a dotted path within it.
pub(crate) fn fill_defaults(node: &mut Node, table: &dyn Described, is_varied: &dyn Fn(&str) -> bool) {
    let written = node.clone();
    let Some(entries) = node.entries_mut() else { return };
    for key in table.keys().filter(|key| !matches!(key.default, Default::Implied(_))) {
        if !entries.contains_key(key.name)
            && let Some(value) = key.default_value(&Around { table: &written, is_varied })
        {
            entries.insert(key.name.into(), Node::from_value(&value, &Origin::new(key.name, Place::Nowhere)));
        }
        if let (Some(value), Some(inner)) = (entries.get_mut(key.name), key.shape.table()) {
            let is_varied = |path: &str| is_varied(&format!("{}.{path}", key.name));
            value.each_mut().iter_mut().for_each(|node| fill_defaults(node, inner, &is_varied));
        }
    }
}
