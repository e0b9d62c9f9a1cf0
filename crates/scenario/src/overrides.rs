//! Changes a value by its key, as `--set`, sweeps, variants and the optimiser do.

use std::sync::Arc;

use crate::alternatives::replaced_by;
use crate::error::{Checked, Kind, Origin, Place, Problem, excerpt};
use crate::node::{Entries, Item, Node};
use crate::path::{Path, path_of};
use crate::range::is_range_key;
use crate::source::flag_value;

/// The tables of searches, whose `over` has whole paths as its keys.
pub(crate) const SEARCHES: [&str; 2] = ["optimize", "refute"];

pub(crate) fn apply(root: &mut Node, path: &[String], value: &Node) -> Checked<()> {
    set(root, "", path, value)
}

fn set(node: &mut Node, name: &str, path: &[String], value: &Node) -> Checked<()> {
    let Some((step, rest)) = path.split_first() else {
        *node = value.clone();
        return Ok(());
    };
    if let Ok(index) = step.parse::<usize>() {
        let count = node.each().len();
        let Some(entry) = node.each_mut().get_mut(index) else {
            let cause = format!("`{name}` has no entry {index}");
            return Err(value.misplaced(cause, format!("count from 0; it has {count}")));
        };
        return set(entry, name, rest, value);
    }
    if matches!(node.item, Item::List(_)) && node.each().iter().any(Node::is_table) {
        return node.each_mut().iter_mut().try_for_each(|entry| set(entry, name, path, value));
    }
    if !node.is_table() {
        // A bare speed is short for { policy = "gated", value = ... }.
        let keeps_value = |policy: &str| ["static", "gated"].iter().any(|p| p.eq_ignore_ascii_case(policy));
        let kept =
            (name == "speed" && value.text().is_ok_and(keeps_value)).then(|| ("value".into(), node.clone()));
        *node = Node { origin: value.origin.clone(), item: Item::table(kept) };
    }
    replaced_by(name, step).into_iter().for_each(|key| remove(node, key));
    let Some(entries) = node.entries_mut() else { return Ok(()) };
    let blank = || Node { origin: value.origin.clone(), item: Item::table([]) };
    set(entries.entry(step.as_str().into()).or_insert_with(blank), step, rest, value)
}

fn remove(table: &mut Node, key: &str) {
    let Some(entries) = table.entries_mut() else { return };
    match key.split_once('.') {
        Some((inner, key)) => entries.get_mut(inner).into_iter().for_each(|inner| remove(inner, key)),
        None => _ = entries.shift_remove(key),
    }
}

/// Applies one `KEY=VALUE`, and returns the path of the key.
///
/// A swept key that is set is no longer swept, and a searched key that is swept is no longer searched.
pub(crate) fn apply_flag(root: &mut Node, flag: &str) -> Checked<Path> {
    let Some((key, text)) = flag.split_once('=').filter(|(_, text)| !text.trim().is_empty()) else {
        let problem = Problem::new("there is no value", "write KEY=VALUE, such as run.seed=7");
        return Err(Origin::new("", Place::Flag(flag.into())).fault(Kind::Form, problem));
    };
    let value = flag_value(flag, key.trim(), text.trim())?;
    let path = path_of(root, key.trim(), &value.origin)?;
    let before = root.clone();
    let stop_varying = |table: Option<&mut Node>, path: &Path| {
        if let Some(entries) = table.and_then(Node::entries_mut) {
            entries
                .retain(|key, node| !path_of(&before, key, &node.origin).is_ok_and(|varied| varied == *path));
        }
    };
    stop_varying(root.get_mut("sweep"), &path);
    if let Some(swept) =
        path.get(1).filter(|_| path[0] == "sweep").and_then(|key| path_of(&before, key, &value.origin).ok())
    {
        SEARCHES
            .iter()
            .for_each(|search| stop_varying(root.get_mut(search).and_then(|it| it.get_mut("over")), &swept));
    }
    apply(root, &path, &value)?;
    Ok(path)
}

/// Makes `station.setup = 1` mean `"station.setup" = 1` in the tables that override by key.
pub(crate) fn join_dotted_keys(root: &mut Node) -> Checked<()> {
    let Some(sections) = root.entries_mut() else { return Ok(()) };
    for (name, section) in sections {
        let (tables, has_ranges) = match &**name {
            "variant" => (section.each_mut(), false),
            "sweep" => (section.each_mut(), true),
            "optimize" | "refute" => match section.get_mut("over") {
                Some(over) => (over.each_mut(), true),
                None => continue,
            },
            _ => continue,
        };
        for table in tables {
            let mut joined = Entries::default();
            join_into(&mut joined, "", table.entries()?, has_ranges)?;
            table.item = Item::Table(Arc::new(joined));
        }
    }
    Ok(())
}

fn join_into(joined: &mut Entries, prefix: &str, entries: &Entries, has_ranges: bool) -> Checked<()> {
    for (key, node) in entries {
        let is_range =
            has_ranges && node.entries().is_ok_and(|inner| inner.keys().any(|key| is_range_key(key)));
        let path = format!("{prefix}{key}");
        if node.is_table() && !node.origin.braced && !key.contains('.') && !is_range {
            join_into(joined, &format!("{path}."), node.entries()?, has_ranges)?;
        } else if joined.insert(path.as_str().into(), node.clone()).is_some() {
            return Err(node.misplaced(format!("`{}` is given twice", excerpt(&path)), "remove one"));
        }
    }
    Ok(())
}
