//! The keys by which `--set`, sweeps, variants and searches name a value.

use std::sync::Arc;

use crate::error::{Checked, Kind, Origin, Problem, excerpt};
use crate::keys::{Described, home_of};
use crate::node::Node;
use crate::range::is_range_key;
use crate::read::ROOT;
use crate::suggest::instead_of;

const LONGEST_PATH: usize = 8;

/// The steps from the root. A class or station that is named stands as its place.
pub(crate) type Path = Vec<String>;

/// The path that a key names: a param if there is one of that name, else a dotted path.
pub(crate) fn path_of(root: &Node, key: &str, origin: &Arc<Origin>) -> Checked<Path> {
    let params = root.get("params").and_then(|params| params.entries().ok());
    let name = key.strip_prefix("params.").unwrap_or(key);
    if params.is_some_and(|params| params.contains_key(name)) {
        return Ok(vec!["params".to_owned(), name.to_owned()]);
    }
    let sections: &dyn Described = &ROOT;
    let mut steps: Vec<&str> = key.split('.').collect();
    if name != key || sections.named(steps[0]).is_none() || steps.len() > LONGEST_PATH || steps.contains(&"")
    {
        let params = params.into_iter().flat_map(|params| params.keys().map(|name| name.to_string()));
        let owner = ["class", "station"]
            .into_iter()
            .find(|section| names_in(root, section).contains(&Some(steps[0])));
        let remedy = match home_of(key, sections).or(owner) {
            Some(section) => format!("did you mean `{section}.{}`?", excerpt(key)),
            None if name.contains('.') => instead_of(steps[0], sections.keys().map(|key| key.name)),
            None => instead_of(name, params),
        };
        let cause = format!("`{}` is neither in [params] nor a path like `station.setup`", excerpt(key));
        return Err(origin.fault(Kind::Key, Problem::new(cause, remedy)));
    }
    // These tables have whole paths as their keys.
    let whole = match steps[..] {
        ["sweep", ..] => Some((1, true)),
        ["optimize" | "refute", "over", ..] => Some((2, true)),
        ["variant", _, ..] => Some((2, false)),
        _ => None,
    };
    if let Some((head, has_ranges)) = whole.filter(|&(head, _)| steps.len() > head) {
        let last = steps.pop_if(|last| has_ranges && is_range_key(last) && key.matches('.').count() > head);
        let start: usize = steps[..head].iter().map(|step| step.len() + 1).sum();
        steps.truncate(head);
        steps.push(&key[start..key.len() - last.map_or(0, |last| last.len() + 1)]);
        steps.extend(last);
    }
    let mut path: Path = steps.iter().map(|&step| step.to_owned()).collect();
    if let [section @ ("class" | "station"), name, _, ..] = steps[..] {
        let is_key = sections.named(section).and_then(|key| key.shape.table()?.named(name)).is_some();
        if !is_key && name.parse::<usize>().is_err() {
            path[1] = place_of(root, section, name).map_err(|problem| origin.fault(Kind::Key, problem))?;
        }
    }
    Ok(path)
}

fn names_in<'a>(root: &'a Node, section: &str) -> Vec<Option<&'a str>> {
    root.get(section).map_or(&[][..], Node::each).iter().map(|entry| entry.get("name")?.text().ok()).collect()
}

/// The place of a named entry. A name that is not found stays, if it may be a mistyped key or a variant's own entry.
fn place_of(root: &Node, section: &str, name: &str) -> Result<String, Problem> {
    let names = names_in(root, section);
    let is_replaced =
        || root.get("variant").is_some_and(|all| all.each().iter().any(|it| it.get(section).is_some()));
    match names.iter().position(|known| *known == Some(name)) {
        Some(place) => Ok(place.to_string()),
        None if names.iter().all(Option::is_none) || is_replaced() => Ok(name.to_owned()),
        None => {
            let cause = format!("`{}` is neither a key nor the name of a {section}", excerpt(name));
            Err(Problem::new(cause, instead_of(name, names.iter().flatten())))
        }
    }
}

/// The path of a key that differs between points, which cannot be one that lays the points out.
pub(crate) fn varied_path(root: &Node, key: &str, origin: &Arc<Origin>) -> Checked<Path> {
    let path = path_of(root, key, origin)?;
    if ["name", "description", "sweep", "variant", "compare", "plot"].contains(&path[0].as_str())
        || path == ["params"]
    {
        let cause = format!("`{}` cannot differ between points", excerpt(key));
        return Err(origin.fault(Kind::Key, Problem::new(cause, "vary a param, or a key of the system")));
    }
    Ok(path)
}

/// A path's names, and its places in lists.
pub(crate) fn split<S: AsRef<str>>(path: &[S]) -> (Vec<&str>, Vec<&str>) {
    path.iter().map(S::as_ref).partition(|step| step.parse::<usize>().is_err())
}

/// Whether two lists agree as far as both go.
pub(crate) fn agree(one: &[&str], other: &[&str]) -> bool {
    one.iter().zip(other).all(|(a, b)| a == b)
}

/// Whether changing what one path names can change what the other names.
pub(crate) fn overlap(one: &[String], other: &[&str]) -> bool {
    let ((names, places), (other_names, other_places)) = (split(one), split(other));
    agree(&names, &other_names) && agree(&places, &other_places)
}
