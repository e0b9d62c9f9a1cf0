//! `arrivals.profile`: a rate that changes with the time.

use std::sync::Arc;

use wattq_expr::{Error, Meaning, Name, Names, Program};
use wattq_model::{Profile, RateCurve};

use super::reader::Reader;
use crate::error::Checked;
use crate::node::{Item, Node};
use crate::params::Params;

pub(super) fn profile(node: &Node, reader: &mut Reader<'_>) -> Checked<Profile> {
    let params = reader.params;
    let own_keys = ["period", "rates", "rate"];
    let has_file = node.get("file").is_some();
    if let Some((key, stray)) =
        node.entries()?.iter().find(|(key, _)| own_keys.contains(&&***key) == has_file)
    {
        let cause = format!("`{key}` {} `file`", if has_file { "cannot stand beside" } else { "needs" });
        return Err(
            stray.misplaced(cause, "give `period` with `rates` or `rate`, or else counts from a `file`")
        );
    }
    if has_file {
        return Ok(reader.noting(reader.tables.profile(node, params)?));
    }
    let period = node.require("period", "24")?.number(params)?;
    let profile = match (node.get("rates"), node.get("rate")) {
        (Some(rates), None) => Profile::even(period, &rates.numbers(params)?),
        (None, Some(rate)) if matches!(rate.item, Item::Text(_)) => {
            let program = rate.program(&mut WithTime(params))?;
            program.check_constants().map_err(|error| rate.origin.valueless(error))?;
            if program.slots().is_empty() && rate.names()?.contains(&"t") {
                reader
                    .note("the profile's rate is constant, since `t` is a param; write `time` for the time");
            }
            Profile::curved(period, Arc::new(Curve(program)))
        }
        (None, Some(rate)) => Profile::even(period, &[rate.number(params)?]),
        (Some(_), Some(rate)) => return Err(rate.misplaced("`rates` and `rate` conflict", "keep one")),
        (None, None) => {
            let remedy = "add rates = [1, 3, 2], or rate = \"10 + 8 * sin(2 * pi * t / 24)\"";
            return Err(node.malformed("the profile has no rate", remedy));
        }
    };
    profile.map_err(|error| node.blame(error))
}

/// The params, and the time in slot 0.
struct WithTime<'a>(&'a Params<'a>);

impl Names for WithTime<'_> {
    fn meaning(&mut self, name: &Name, _: Option<&str>) -> Result<Option<Meaning>, Error> {
        let time = ["t", "time"].contains(&name.text.as_str()).then_some(Meaning::Input(0));
        Ok(self.0.get(&name.text).map(Meaning::Number).or(time))
    }

    fn unknown(&self, name: &Name) -> Error {
        let mut error = self.0.unknown(name);
        error.cause += ", and is not the time, `t`";
        error
    }

    fn defines(&self, name: &str) -> bool {
        self.0.defines(name)
    }
}

struct Curve(Program);

impl RateCurve for Curve {
    fn at(&self, time: f64) -> f64 {
        self.0.evaluate(&|_| time).unwrap_or(f64::NAN)
    }

    fn bounds(&self, from: f64, to: f64) -> (f64, f64) {
        self.0.bounds(from, to)
    }

    fn identity(&self) -> String {
        self.0.canonical(&|_| "t".to_owned())
    }
}
