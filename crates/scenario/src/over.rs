//! `[optimize.over]` and `[refute.over]`: what a search varies.

use crate::error::{Checked, Fault};
use crate::goal::{SearchSpace, Variable};
use crate::limits;
use crate::node::Node;
use crate::params::Params;
use crate::path::varied_path;
use crate::range::range;

pub(crate) fn missing(root: &Node, search: &str) -> Fault {
    let remedy = match search {
        "optimize" => {
            "add one, with minimize = \"response_time * power\" and the ranges under [optimize.over]"
        }
        _ => {
            "add [refute.over], with lines such as lambda = { from = 0.1, to = 0.9 } and \"jobs.size\" = \"any\""
        }
    };
    root.malformed(format!("there is no [{search}] table"), remedy)
}

pub(crate) fn space(root: &Node, search: &str, params: &Params<'_>) -> Checked<SearchSpace> {
    let table = root.get(search).ok_or_else(|| missing(root, search))?;
    let over = table.require("over", "{ \"station.idle_timer\" = { from = 0, to = 60 } }")?;
    if over.at_most(limits::VARIED_KEYS)?.entries()?.is_empty() {
        return Err(over.malformed(
            "there is nothing to vary",
            "add a line like k = { from = 1, to = 9, integer = true }",
        ));
    }
    // A counterexample may lie anywhere, so its search takes a key over from the sweep.
    let swept = root
        .get("sweep")
        .filter(|_| search == "optimize")
        .and_then(|sweep| sweep.entries().ok())
        .into_iter()
        .flatten();
    let mut paths =
        swept.map(|(key, node)| varied_path(root, key, &node.origin)).collect::<Checked<Vec<_>>>()?;
    let mut space = SearchSpace { variables: Vec::new(), shapes: Vec::new() };
    for (key, node) in over.entries()? {
        let path = varied_path(root, key, &node.origin)?;
        if paths.contains(&path) {
            return Err(
                node.misplaced(format!("`{key}` is already swept or optimised"), "vary it in one place")
            );
        }
        paths.push(path);
        if search == "refute"
            && node.text().is_ok_and(|text| text.trim() == "any")
            && params.get("any").is_none()
        {
            space.shapes.push(key.to_string());
        } else {
            space.variables.push(Variable { key: key.to_string(), range: range(key, node, params)? });
        }
    }
    Ok(space)
}
