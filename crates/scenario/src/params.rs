//! The values of `[params]`, which may refer to each other in any order.

use crate::error::{Checked, Fault, excerpt};
use crate::expression::is_name;
use crate::limits;
use crate::node::{Entries, Item, Node};
use crate::suggest::instead_of;

#[derive(Debug, Default)]
pub(crate) struct Params<'a> {
    entries: Option<&'a Entries>,
    values: Vec<f64>,
}

impl<'a> Params<'a> {
    pub fn evaluate(root: &'a Node) -> Checked<Self> {
        let Some(table) = root.get("params") else { return Ok(Self::default()) };
        let entries = table.at_most(limits::ENTRIES)?.entries()?;
        let mut params = Self { entries: Some(entries), values: vec![f64::NAN; entries.len()] };
        for index in dependency_order(entries)? {
            params.values[index] = entries[index].number(&params)?;
        }
        Ok(params)
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        Some(self.values[self.entries?.get_index_of(name)?])
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.into_iter().flat_map(|entries| entries.keys().map(|name| &**name))
    }

    pub fn unknown(&self, node: &Node, name: &str) -> Fault {
        node.malformed(format!("`{}` is not in [params]", excerpt(name)), instead_of(name, self.names()))
    }
}

/// Orders named expressions so that each comes after those that it uses.
pub(crate) fn dependency_order(entries: &Entries) -> Checked<Vec<usize>> {
    let mut order = Vec::with_capacity(entries.len());
    let mut placed = vec![false; entries.len()];
    // The chain of entries being placed, each with how many of its names have been looked at.
    let mut chain: Vec<(usize, usize)> = Vec::new();
    for (first, (name, node)) in entries.iter().enumerate() {
        if !is_name(name) {
            let remedy = "use letters, digits and _, start with a letter, and avoid `inf`";
            return Err(
                node.misplaced(format!("`{}` cannot be used in an expression", excerpt(name)), remedy)
            );
        }
        chain.extend((!placed[first]).then_some((first, 0)));
        while let Some((index, seen)) = chain.pop() {
            let node = &entries[index];
            let names = if matches!(node.item, Item::Text(_)) { node.expression()?.names() } else { &[] };
            let Some(name) = names.get(seen) else {
                placed[index] = true;
                order.push(index);
                continue;
            };
            chain.push((index, seen + 1));
            let Some(used) = entries.get_index_of(name.as_str()).filter(|&used| !placed[used]) else {
                continue;
            };
            if let Some(start) = chain.iter().position(|&(link, _)| link == used) {
                let links = chain[start..].iter().filter_map(|&(link, _)| entries.get_index(link));
                let cycle: Vec<&str> = links.map(|(key, _)| &**key).chain([name.as_str()]).collect();
                let cause = format!("it is defined by itself, in the cycle {}", excerpt(&cycle.join(" -> ")));
                return Err(node.malformed(cause, "give one of these a number"));
            }
            chain.push((used, 0));
        }
    }
    Ok(order)
}
