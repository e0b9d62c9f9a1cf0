//! Warnings for settings that are valid but change nothing, since their results would look like an answer.

use std::collections::HashSet;

use indexmap::IndexSet;

use crate::error::excerpt;
use crate::expression::continues_name;
use crate::node::{Item, Node};
use crate::overrides::overlap;
use crate::sweep::varied_paths;

pub(crate) fn notes(root: &Node) -> Vec<String> {
    let varied = varied_paths(root);
    let mut words = HashSet::new();
    collect_words(root, &mut words);
    let unused = varied.iter().filter_map(|path| match path[..] {
        ["params", name] if !words.contains(name) => Some(name),
        _ => None,
    });
    let mut notes: IndexSet<_> = unused
        .map(|name| format!("varying `{}` has no effect, since no expression uses it", excerpt(name)))
        .collect();

    let is_varied = |key| varied.iter().any(|path| overlap(path, &["station", key]));
    let stations = root.get("station").map_or(&[][..], Node::each);
    let has_threshold = |station: &Node| {
        is_varied("wake_after") || station.get("wake_after").is_some_and(|count| count.to_value() != 1)
    };
    let may_sleep = is_varied("setup") || is_varied("idle_timer") || stations.iter().any(may_sleep);
    if !may_sleep && stations.iter().any(has_threshold) {
        let note = "`wake_after` has no effect, since no server switches off; give `setup` or `idle_timer`";
        notes.insert(note.to_owned());
    }
    notes.into_iter().collect()
}

fn may_sleep(station: &Node) -> bool {
    station.get("idle_timer").map_or(station.get("setup").is_some(), |timer| timer.to_value() != "inf")
}

/// Every word in a text that could be an expression.
fn collect_words<'a>(node: &'a Node, words: &mut HashSet<&'a str>) {
    match &node.item {
        Item::Text(text) => words.extend(text.text.split(|letter| !continues_name(letter))),
        Item::List(nodes) => nodes.iter().for_each(|node| collect_words(node, words)),
        Item::Table(entries) => {
            let is_prose = |key: &str, value: &Node| {
                ["name", "description"].contains(&key) && !value.origin.key.starts_with("params.")
            };
            let values = entries.iter().filter(|(key, value)| !is_prose(key, value));
            values.for_each(|(_, value)| collect_words(value, words));
        }
        _ => {}
    }
}
