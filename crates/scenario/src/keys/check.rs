//! Refuses keys that are not declared.

use super::key::Described;
use crate::error::{Checked, Fault, excerpt};
use crate::node::Node;
use crate::suggest::instead_of;

/// Checks the keys of a table and of the tables in it. `root` declares the whole scenario.
pub(crate) fn check_keys(node: &Node, table: &dyn Described, root: &dyn Described) -> Checked<()> {
    for (name, value) in node.entries()? {
        let key = table.named(name).ok_or_else(|| unknown(name, value, table, root))?;
        let Some(inner) = key.shape.table() else { continue };
        value
            .each()
            .iter()
            .filter(|node| node.is_table())
            .try_for_each(|node| check_keys(node, inner, root))?;
    }
    Ok(())
}

/// Checks a table's own keys only.
pub(crate) fn check_one_level(node: &Node, table: &dyn Described) -> Checked<()> {
    let stray = node.entries()?.iter().find(|(name, _)| table.named(name).is_none());
    stray.map_or(Ok(()), |(name, value)| Err(unknown(name, value, table, table)))
}

/// The heading under which a key belongs.
pub(crate) fn home_of(name: &str, root: &dyn Described) -> Option<&'static str> {
    let has_it = |table: &dyn Described| table.named(name).is_some();
    root.keys().find(|section| section.shape.table().is_some_and(has_it)).map(|section| section.name)
}

fn unknown(name: &str, value: &Node, table: &dyn Described, root: &dyn Described) -> Fault {
    let is_it = |other: &&str| other.eq_ignore_ascii_case(name);
    let is_titled = |other: &dyn Described| other.title() == table.title();
    let is_heading = is_titled(root) || root.keys().filter_map(|key| key.shape.table()).any(is_titled);
    let remedy = if let Some((_, hint)) = table.hints().iter().find(|(other, _)| is_it(other)) {
        (*hint).to_owned()
    } else if let Some(key) = table.keys().find(|key| key.also_called.iter().any(is_it)) {
        format!("did you mean `{}`?", key.name)
    } else if let Some(home) = home_of(name, root).filter(|_| is_heading) {
        format!("move it under [{home}]")
    } else {
        instead_of(name, table.keys().map(|key| key.name))
    };
    value.misplaced(format!("unknown key `{}`", excerpt(name)), remedy)
}
