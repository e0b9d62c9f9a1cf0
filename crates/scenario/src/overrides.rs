//! Changes a value by its key, as `--set`, sweeps, variants and the optimiser do.

use std::sync::Arc;

use crate::error::{Checked, Kind, Problem, excerpt};
use crate::node::{Entries, Item, Node, Origin, Place};
use crate::range::RANGE_KEYS;
use crate::read::SECTIONS;
use crate::source::flag_value;
use crate::suggest::instead_of;

const LONGEST_PATH: usize = 8;

/// Keys of which a table has only one, so that setting one removes the others.
const ALTERNATIVES: [(&str, &[&str]); 2] =
    [("arrivals", &["rate", "interarrival", "trace"]), ("run", &["jobs", "precision"])];

/// The steps from the root to what a key names: a param if there is one of that name, else a dotted path.
pub(crate) fn path_of<'a>(root: &Node, key: &'a str, origin: &Arc<Origin>) -> Checked<Vec<&'a str>> {
    let params = root.get("params").and_then(|params| params.entries().ok());
    let name = key.strip_prefix("params.").unwrap_or(key);
    if params.is_some_and(|params| params.contains_key(name)) {
        return Ok(vec!["params", name]);
    }
    let mut path: Vec<&str> = key.split('.').collect();
    if name != key || !SECTIONS.contains(&path[0]) || path.len() > LONGEST_PATH || path.contains(&"") {
        let params = params.into_iter().flat_map(|params| params.keys().map(|name| name.to_string()));
        let remedy = match crate::read::home_of(key) {
            Some(section) => format!("did you mean `{section}.{key}`?"),
            None if name.contains('.') => instead_of(path[0], SECTIONS),
            None => instead_of(name, params),
        };
        let cause = format!("`{}` is neither in [params] nor a path like `station.setup`", excerpt(key));
        return Err(origin.fault(Kind::Key, Problem::new(cause, remedy)));
    }
    // These tables have whole paths as their keys.
    let (head, has_ranges) = match path[..] {
        ["sweep", ..] => (1, true),
        ["optimize", "over", ..] => (2, true),
        ["variant", _, ..] => (2, false),
        _ => return Ok(path),
    };
    if path.len() > head {
        let last =
            path.pop_if(|last| has_ranges && RANGE_KEYS.contains(last) && key.matches('.').count() > head);
        let start: usize = path[..head].iter().map(|step| step.len() + 1).sum();
        path.truncate(head);
        path.push(&key[start..key.len() - last.map_or(0, |last| last.len() + 1)]);
        path.extend(last);
    }
    Ok(path)
}

/// The path of a key that differs between points, which cannot be one that lays the points out.
pub(crate) fn varied_path<'a>(root: &Node, key: &'a str, origin: &Arc<Origin>) -> Checked<Vec<&'a str>> {
    let path = path_of(root, key, origin)?;
    if ["name", "description", "sweep", "variant"].contains(&path[0]) || path == ["params"] {
        let cause = format!("`{}` cannot differ between points", excerpt(key));
        return Err(origin.fault(Kind::Key, Problem::new(cause, "vary a param, or a key of the system")));
    }
    Ok(path)
}

/// Whether changing what one path names can change what the other names.
pub(crate) fn overlap(one: &[&str], other: &[&str]) -> bool {
    let is_index = |step: &&&str| step.parse::<usize>().is_ok();
    let names = |path: &'_ [&'_ str]| -> Vec<String> {
        path.iter().filter(|step| !is_index(step)).map(|step| (*step).to_owned()).collect()
    };
    let same_entry = one.iter().filter(is_index).zip(other.iter().filter(is_index)).all(|(a, b)| a == b);
    same_entry && names(one).iter().zip(names(other)).all(|(a, b)| *a == b)
}

pub(crate) fn apply(root: &mut Node, path: &[&str], value: Node) -> Checked<()> {
    for (section, keys) in ALTERNATIVES {
        if let [first, key, ..] = path
            && *first == section
            && keys.contains(key)
            && let Some(entries) = root.entries_mut().and_then(|root| root.get_mut(section)?.entries_mut())
        {
            entries.retain(|other, _| **other == **key || !keys.contains(&&**other));
        }
    }
    set(root, "", path, &value)
}

fn set(node: &mut Node, name: &str, path: &[&str], value: &Node) -> Checked<()> {
    let Some((&step, rest)) = path.split_first() else {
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
    let Some(entries) = node.entries_mut() else { return Ok(()) };
    let blank = || Node { origin: value.origin.clone(), item: Item::table([]) };
    set(entries.entry(step.into()).or_insert_with(blank), step, rest, value)
}

/// Applies one `KEY=VALUE`, and returns the path of the key. A swept key that is set is no longer swept.
pub(crate) fn apply_flag<'a>(root: &mut Node, flag: &'a str) -> Checked<Vec<&'a str>> {
    let Some((key, text)) = flag.split_once('=').filter(|(_, text)| !text.trim().is_empty()) else {
        let problem = Problem::new("there is no value", "write KEY=VALUE, such as run.seed=7");
        return Err(Origin::new("", Place::Flag(flag.into())).fault(Kind::Form, problem));
    };
    let value = flag_value(flag, key.trim(), text.trim())?;
    let path = path_of(root, key.trim(), &value.origin)?;
    let before = root.clone();
    if let Some(sweep) = root.entries_mut().and_then(|root| root.get_mut("sweep")?.entries_mut()) {
        sweep.retain(|key, node| !path_of(&before, key, &node.origin).is_ok_and(|swept| swept == path));
    }
    apply(root, &path, value)?;
    Ok(path)
}

/// Makes `station.setup = 1` mean `"station.setup" = 1` in the tables that override by key.
pub(crate) fn join_dotted_keys(root: &mut Node) -> Checked<()> {
    let Some(sections) = root.entries_mut() else { return Ok(()) };
    for (name, section) in sections {
        let (tables, has_ranges) = match &**name {
            "variant" => (section.each_mut(), false),
            "sweep" => (section.each_mut(), true),
            "optimize" => match section.entries_mut().and_then(|entries| entries.get_mut("over")) {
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
        let is_range = has_ranges && RANGE_KEYS.iter().any(|key| node.get(key).is_some());
        let path = format!("{prefix}{key}");
        if node.is_table() && !node.origin.braced && !key.contains('.') && !is_range {
            join_into(joined, &format!("{path}."), node.entries()?, has_ranges)?;
        } else if joined.insert(path.as_str().into(), node.clone()).is_some() {
            return Err(node.misplaced(format!("`{}` is given twice", excerpt(&path)), "remove one"));
        }
    }
    Ok(())
}
