//! The values that `[sweep]` or `[optimize.over]` gives a key: a list, a grid or an interval.

use serde_json::Value;

use crate::error::Checked;
use crate::goal::Range;
use crate::keys::Default::{Implied, None as Optional, Required};
use crate::keys::{Described, Key, Plain, Shape, check_one_level};
use crate::limits;
use crate::node::{Item, Node, number_value};
use crate::params::Params;

pub(crate) static RANGE: Plain = Plain(
    "range",
    &[&[
        Key::new("from", Shape::Number, Required("0"), "The first value.").also(&["min", "start"]),
        Key::new("to", Shape::Number, Required("1"), "The last value, if a step lands on it.")
            .also(&["max", "end"]),
        Key::new("step", Shape::Number, Optional, "The distance between values. It may be negative."),
        Key::new(
            "points",
            Shape::Whole(2, limits::POINTS as i64),
            Optional,
            "The number of values, with both ends.",
        ),
        Key::new("log", Shape::Flag, Implied("false"), "Spaces `points`, or searches, by a constant factor."),
        Key::new(
            "integer",
            Shape::Flag,
            Implied("false"),
            "Every whole number. Beside `step` or `points`, it rounds the values.",
        ),
    ]],
);

pub(crate) fn is_range_key(name: &str) -> bool {
    (&RANGE as &dyn Described).named(name).is_some()
}

/// The largest whole number that a variable may reach: all up to it are exact as floats.
const LARGEST_WHOLE: f64 = 1e15;

pub(crate) fn range(key: &str, node: &Node, params: &Params<'_>) -> Checked<Range> {
    match &node.item {
        Item::Table(_) => interval(node, params),
        Item::List(nodes) if nodes.is_empty() => {
            Err(node.malformed("the list is empty", "list at least one value"))
        }
        _ => Ok(Range::Listed(
            node.at_most(limits::POINTS)?.each().iter().map(|node| listed(key, node, params)).collect(),
        )),
    }
}

/// A listed value as results show it, where "1/3" and "10min" are numbers.
pub(crate) fn listed(key: &str, node: &Node, params: &Params<'_>) -> Value {
    const LABELS: [&str; 12] = [
        ".file",
        ".time",
        ".column",
        "trace.size",
        "trace.servers",
        ".name",
        ".next",
        ".where",
        ".class",
        ".cumulative",
        ".count",
        ".time_format",
    ];
    let is_label = LABELS.iter().any(|end| key.ends_with(end));
    let is_constant = matches!(node.item, Item::Text(_))
        && node.names().is_ok_and(|names| names.iter().all(|name| params.get(name).is_none()));
    let number = (is_constant && !is_label).then(|| node.number(params).ok()).flatten();
    number.map_or_else(|| node.to_value(), number_value)
}

fn interval(node: &Node, params: &Params<'_>) -> Checked<Range> {
    if node.get("dist").or(node.get("policy")).is_some() {
        return Err(
            node.malformed("expected a list or a range", "put the values in a list: [{ ... }, { ... }]")
        );
    }
    check_one_level(node, &RANGE)?;
    let bound = |key| {
        let bound = RANGE.required(node, key)?;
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
