//! Distributions: a bare number, or a family with one of its sets of keys.

use wattq_model::{Distribution, ModelError};

use super::Reader;
use crate::error::Checked;
use crate::node::Node;

/// One way of stating a family: its keys, and what to do with their values.
type Form = (&'static [&'static str], Build);

#[derive(Clone, Copy)]
pub(crate) enum Build {
    Numbers(fn(&[f64]) -> Result<Distribution, ModelError>),
    Lists(fn(&[f64], &[f64]) -> Result<Distribution, ModelError>),
    Erlang,
    Empirical,
}

use Build::{Lists, Numbers};

pub(crate) const FAMILIES: [(&str, &[Form]); 14] = [
    (
        "deterministic",
        &[
            (&["value"], Numbers(|x| Distribution::constant(x[0]))),
            (&["mean"], Numbers(|x| Distribution::constant(x[0]))),
        ],
    ),
    (
        "exponential",
        &[
            (&["mean"], Numbers(|x| Distribution::exponential(x[0]))),
            (&["rate"], Numbers(|x| Distribution::exponential_with_rate(x[0]))),
        ],
    ),
    ("uniform", &[(&["min", "max"], Numbers(|x| Distribution::uniform(x[0], x[1])))]),
    ("erlang", &[(&["phases", "mean"], Build::Erlang)]),
    (
        "gamma",
        &[
            (&["shape", "mean"], Numbers(|x| Distribution::gamma(x[0], x[1]))),
            (&["mean", "scv"], Numbers(|x| Distribution::gamma_with_scv(x[0], x[1]))),
        ],
    ),
    (
        "hyperexponential",
        &[
            (&["probs", "rates"], Lists(Distribution::hyperexponential)),
            (&["mean", "scv"], Numbers(|x| Distribution::hyperexponential_with_scv(x[0], x[1]))),
        ],
    ),
    (
        "lognormal",
        &[
            (&["mean", "scv"], Numbers(|x| Distribution::lognormal_with_scv(x[0], x[1]))),
            (&["mu", "sigma"], Numbers(|x| Distribution::lognormal(x[0], x[1]))),
        ],
    ),
    (
        "weibull",
        &[
            (&["shape", "mean"], Numbers(|x| Distribution::weibull_with_mean(x[0], x[1]))),
            (&["shape", "scale"], Numbers(|x| Distribution::weibull(x[0], x[1]))),
        ],
    ),
    (
        "pareto",
        &[
            (&["shape", "mean"], Numbers(|x| Distribution::pareto_with_mean(x[0], x[1]))),
            (&["shape", "min"], Numbers(|x| Distribution::pareto(x[0], x[1]))),
        ],
    ),
    (
        "lomax",
        &[
            (&["shape", "mean"], Numbers(|x| Distribution::lomax_with_mean(x[0], x[1]))),
            (&["shape", "scale"], Numbers(|x| Distribution::lomax(x[0], x[1]))),
        ],
    ),
    (
        "bounded_pareto",
        &[(&["shape", "min", "max"], Numbers(|x| Distribution::bounded_pareto(x[0], x[1], x[2])))],
    ),
    ("discrete", &[(&["values", "probs"], Lists(Distribution::discrete))]),
    ("empirical", &[(&["file", "column"], Build::Empirical)]),
    ("geometric", &[(&["mean"], Numbers(|x| Distribution::geometric(x[0])))]),
];

impl Reader<'_> {
    pub(super) fn distribution(&mut self, node: &Node) -> Checked<Distribution> {
        if !node.is_table() {
            return Distribution::constant(node.number(self.params)?).map_err(|error| node.blame(error));
        }
        let params = self.params;
        let (keys, build) = form_of(node)?;
        let value = |index: usize| node.require(keys[index], "1");
        let built = match build {
            Numbers(build) => build(
                &(0..keys.len()).map(|index| value(index)?.number(params)).collect::<Checked<Vec<_>>>()?,
            ),
            Lists(build) => build(&value(0)?.numbers(params)?, &value(1)?.numbers(params)?),
            Build::Erlang => {
                Distribution::erlang(value(0)?.count(1, 1_000_000, params)?, value(1)?.number(params)?)
            }
            Build::Empirical => {
                let (distribution, notes) = self.tables.empirical(node, params)?;
                notes.into_iter().for_each(|note| self.note(note));
                Ok(distribution)
            }
        };
        built.map_err(|error| node.blame(error))
    }
}

fn form_of(node: &Node) -> Checked<Form> {
    let family = node.require("dist", "\"exponential\"")?;
    let forms = family.choice(&FAMILIES)?;
    let given = node.entries()?.len() - 1;
    let fits = |(keys, build): &&Form| {
        matches!(build, Build::Empirical)
            || (keys.len() == given && keys.iter().all(|key| node.get(key).is_some()))
    };
    if let Some(&form) = forms.iter().find(fits) {
        return Ok(form);
    }
    let ways: Vec<String> = forms.iter().map(|(keys, _)| format!("`{}`", keys.join("` and `"))).collect();
    let remedy = format!("give {}", ways.join(", or "));
    let known: Vec<&str> = forms.iter().flat_map(|(keys, _)| keys.iter().copied()).chain(["dist"]).collect();
    node.allow(&known).map_err(|mut fault| {
        if !fault.problem.remedy.ends_with('?') {
            fault.problem.remedy.clone_from(&remedy);
        }
        fault
    })?;
    let fault =
        if given > forms[0].0.len() { "too many keys" } else { "keys are missing or do not go together" };
    Err(node.malformed(format!("{fault} for `{}`", family.text()?.trim()), remedy))
}
