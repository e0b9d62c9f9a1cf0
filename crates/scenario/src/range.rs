//! The values that `[sweep]` or `[optimize.over]` gives a key: a list, a grid or an interval.

use serde_json::Value;

use crate::error::Checked;
use crate::node::{Item, Node, number_value};
use crate::params::Params;
use crate::{Range, limits};

pub(crate) const RANGE_KEYS: [&str; 6] = ["from", "to", "step", "points", "log", "integer"];

/// The largest whole number that a variable may reach: all up to it are exact as floats.
const LARGEST_WHOLE: f64 = 1e15;

pub(crate) fn range(key: &str, node: &Node, params: &Params<'_>) -> Checked<Range> {
    match &node.item {
        Item::Table(_) => interval(node, params),
        Item::List(nodes) if nodes.is_empty() => {
            Err(node.malformed("the list is empty", "list at least one value"))
        }
        _ => Ok(Range::Listed(
            node.at_most(limits::POINTS)?.each().iter().map(|node| listed(key, node)).collect(),
        )),
    }
}

/// A listed value as results show it, where "1/3" is a number.
pub(crate) fn listed(key: &str, node: &Node) -> Value {
    let is_label = [".file", ".time", ".column", "trace.size", ".name"].iter().any(|end| key.ends_with(end));
    let is_constant =
        matches!(node.item, Item::Text(_)) && node.expression().is_ok_and(|e| e.names().is_empty());
    let number = (is_constant && !is_label).then(|| node.number(&Params::default()).ok()).flatten();
    number.map_or_else(|| node.to_value(), number_value)
}

fn interval(node: &Node, params: &Params<'_>) -> Checked<Range> {
    if node.get("dist").or(node.get("policy")).is_some() {
        return Err(
            node.malformed("expected a list or a range", "put the values in a list: [{ ... }, { ... }]")
        );
    }
    node.allow(&RANGE_KEYS)?;
    let bound = |key| {
        let bound = node.require(key, "1")?;
        let number = Some(bound.number(params)?).filter(|number| number.abs() <= 1e300);
        number.ok_or_else(|| bound.malformed("a range needs finite ends", "to try `inf`, list the values"))
    };
    let flag = |key| node.get(key).map_or(Ok(false), Node::boolean);
    let (from, to, log, integer) = (bound("from")?, bound("to")?, flag("log")?, flag("integer")?);
    if log && from.min(to) <= 0.0 {
        return Err(
            node.malformed("a logarithmic range must lie above 0", "raise its lower end, or remove `log`")
        );
    }
    let mut values = match (node.get("step"), node.get("points")) {
        (Some(_), Some(points)) => return Err(points.misplaced("`step` and `points` conflict", "keep one")),
        (Some(step), None) if log => return Err(step.misplaced("`step` and `log` conflict", "use `points`")),
        (Some(step), None) => stepped(from, to, step, params)?,
        (None, Some(points)) => spread(from, to, points.count(2, limits::POINTS, params)?, log),
        (None, None) => return continuum(node, from, to, log, integer),
    };
    if integer {
        values.iter_mut().for_each(|value| *value = value.round());
        values.dedup();
    }
    Ok(Range::Listed(values.into_iter().map(number_value).collect()))
}

fn continuum(node: &Node, from: f64, to: f64, log: bool, integer: bool) -> Checked<Range> {
    let (from, to) = if integer { (from.ceil(), to.floor()) } else { (from, to) };
    if from > to {
        Err(node.malformed("the range holds no value", "make `from` less than `to`"))
    } else if from == to {
        Ok(Range::Listed(vec![number_value(from)]))
    } else if !integer {
        Ok(Range::Continuous { from, to, log })
    } else if from.abs().max(to.abs()) > LARGEST_WHOLE {
        Err(node.malformed(format!("the range goes past the limit of {LARGEST_WHOLE:e}"), "narrow it"))
    } else {
        Ok(Range::Integer { from: from as i64, to: to as i64 })
    }
}

fn stepped(from: f64, to: f64, node: &Node, params: &Params<'_>) -> Checked<Vec<f64>> {
    let step = node.number(params)?;
    let steps = ((to - from) / step + 1e-9).floor();
    if step == 0.0 || step.is_infinite() || steps < 0.0 {
        let cause = format!("steps of {step} do not lead from {from} to {to}");
        return Err(node.malformed(cause, "use a finite step that is not 0, negative if the range falls"));
    }
    if steps >= limits::POINTS as f64 {
        let cause = format!("it gives more points than the limit of {}", limits::POINTS);
        return Err(node.malformed(cause, "use a larger step"));
    }
    let value = |index| tidy(from + index as f64 * step, from.abs().max(step.abs()));
    Ok((0..=steps as usize).map(value).collect())
}

fn spread(from: f64, to: f64, points: usize, log: bool) -> Vec<f64> {
    let value = |index: usize| {
        let share = index as f64 / (points - 1) as f64;
        match index {
            0 => from,
            _ if index == points - 1 => to,
            _ if log => tidy(libm::pow(from, 1.0 - share) * libm::pow(to, share), 0.0),
            _ => tidy(from + share * (to - from), from.abs()),
        }
    };
    (0..points).map(value).collect()
}

/// Rounds away the last bits of a sum whose terms are as large as `scale`, so that 0.1 + 0.2 is 0.3.
fn tidy(value: f64, scale: f64) -> f64 {
    if value == 0.0 || value.fract() == 0.0 {
        return value;
    }
    let decimals = 13.0 - libm::log10(value.abs().max(scale)).floor();
    format!("{value:.*}", decimals.max(0.0) as usize).parse().unwrap_or(value)
}
