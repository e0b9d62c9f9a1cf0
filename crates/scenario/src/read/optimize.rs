//! The `[optimize]` table.

use super::metrics::Scope;
use crate::error::{Checked, Kind};
use crate::expression::Expression;
use crate::node::Node;
use crate::overrides::varied_path;
use crate::params::Params;
use crate::range::range;
use crate::{Case, Constraint, Goal, Variable, limits};

fn table(root: &Node) -> Checked<&Node> {
    let remedy = "add one, with minimize = \"response_time * power\" and the ranges under [optimize.over]";
    let table = root.get("optimize").ok_or_else(|| root.malformed("there is no [optimize] table", remedy))?;
    if let Some(node) = table.get("maximize").or(table.get("maximise")) {
        let remedy = "minimise the negative, as in minimize = \"-throughput\"";
        return Err(node.misplaced("an objective can only be minimised", remedy));
    }
    table.allow(&["minimize", "subject_to", "over"])?;
    Ok(table)
}

pub(crate) fn variables(root: &Node, params: &Params<'_>) -> Checked<Vec<Variable>> {
    let over = table(root)?.require("over", "{ \"station.idle_timer\" = { from = 0, to = 60 } }")?;
    if over.at_most(limits::VARIED_KEYS)?.entries()?.is_empty() {
        return Err(over.malformed(
            "there is nothing to vary",
            "add a line like k = { from = 1, to = 9, integer = true }",
        ));
    }
    let swept = root.get("sweep").and_then(|sweep| sweep.entries().ok()).into_iter().flatten();
    let mut paths =
        swept.map(|(key, node)| varied_path(root, key, &node.origin)).collect::<Checked<Vec<_>>>()?;
    let mut variables = Vec::new();
    for (key, node) in over.entries()? {
        let path = varied_path(root, key, &node.origin)?;
        if paths.contains(&path) {
            return Err(
                node.misplaced(format!("`{key}` is already swept or optimised"), "vary it in one place")
            );
        }
        paths.push(path);
        variables.push(Variable { key: key.to_string(), range: range(key, node, params)? });
    }
    Ok(variables)
}

pub(crate) fn goal(root: &Node, params: &Params<'_>, case: &Case) -> Checked<Goal> {
    read_goal(table(root)?, &mut Scope::of_case(case, params))
}

/// Adds the metrics that the goal names to the measure.
pub(super) fn measure_goal(root: &Node, scope: &mut Scope<'_>) -> Checked<()> {
    if root.get("optimize").is_some() {
        read_goal(table(root)?, scope)?;
    }
    Ok(())
}

fn read_goal(table: &Node, scope: &mut Scope<'_>) -> Checked<Goal> {
    let minimize = table.require("minimize", "\"response_time * power\"")?;
    let objective = scope.formula(minimize.expression()?, minimize)?;
    let nodes = table.get("subject_to").map(|list| list.at_most(limits::ENTRIES)).transpose()?;
    let constraints = nodes.map_or(&[][..], Node::each).iter().map(|node| constraint(node, scope));
    Ok(Goal {
        minimize: minimize.text()?.to_owned(),
        objective,
        constraints: constraints.collect::<Checked<_>>()?,
    })
}

fn constraint(node: &Node, scope: &mut Scope<'_>) -> Checked<Constraint> {
    const SIGNS: [char; 4] = ['<', '≤', '>', '≥'];
    let text = node.text()?;
    let Some((left, right)) = text.split_once(SIGNS).filter(|(_, right)| !right.contains(SIGNS)) else {
        return Err(
            node.malformed("a constraint needs one <= or >=", "write it like \"response_time_p99 <= 12\"")
        );
    };
    let mut side = |text: &str| {
        let expression = Expression::parse(text).map_err(|problem| node.origin.fault(Kind::Form, problem))?;
        scope.formula(&expression, node)
    };
    Ok(Constraint {
        text: text.to_owned(),
        left: side(left)?,
        right: side(right.strip_prefix('=').unwrap_or(right))?,
        at_most: text.contains(&SIGNS[..2]),
    })
}
