//! Distributions: a bare number, or a family with one of its sets of keys.

use wattq_model::Distribution;

use super::families::{Build, FAMILIES, Form, KEY_HINTS, SPREADS};
use super::files::EMPIRICAL;
use super::reader::Reader;
use crate::error::{Checked, Fault, excerpt};
use crate::keys::check_one_level;
use crate::node::Node;
use crate::own_family::OwnFamily;

const MOST_PHASES: usize = 1_000_000;

impl Reader<'_> {
    pub(super) fn distribution(&mut self, node: &Node) -> Checked<Distribution> {
        if !node.is_table() {
            return Distribution::constant(node.number(self.params)?).map_err(|error| node.blame(error));
        }
        let (params, family) = (self.params, node.require("dist", "\"exponential\"")?);
        let name = family.text()?.trim();
        if let Some(own) = self.own_families.iter().find(|own| own.name.eq_ignore_ascii_case(name)) {
            return self.own_distribution(node, own);
        }
        let (keys, build) = form_of(node, family)?;
        let value = |index: usize| node.require(keys[index], "1");
        let numbers = || keys.iter().map(|key| self.parameter(node, key)).collect::<Checked<Vec<_>>>();
        let built = match build {
            Build::Numbers(build) => build(&numbers()?),
            Build::Lists(build) => build(&value(0)?.numbers(params)?, &value(1)?.numbers(params)?),
            Build::Erlang => {
                Distribution::erlang(value(0)?.count(1, MOST_PHASES, params)?, value(1)?.number(params)?)
            }
            Build::Normal(build) => {
                let numbers = numbers()?;
                build(&numbers).inspect(|law| self.note_cut(node, numbers[0], law.mean()))
            }
            Build::Empirical => {
                check_one_level(node, &EMPIRICAL)?;
                Ok(self.noting(self.tables.empirical(node, params)?))
            }
        };
        built.map_err(|error| node.blame(error))
    }

    fn parameter(&self, node: &Node, key: &str) -> Checked<f64> {
        let spread = SPREADS.iter().find_map(|(name, to_scv)| Some((node.get(name)?, to_scv)));
        match spread.filter(|_| key == "scv") {
            Some((spread, to_scv)) => Ok(to_scv(spread.number(self.params)?, self.parameter(node, "mean")?)),
            None => node.require(key, "1")?.number(self.params),
        }
    }

    fn note_cut(&mut self, node: &Node, stated: f64, mean: f64) {
        if mean > 1.01 * stated {
            self.note(format!(
                "`{}`: draws below 0 are drawn again, which raises the mean by {:.1}%; `gamma` or `lognormal` keep it",
                excerpt(&node.origin.key),
                100.0 * (mean / stated - 1.0)
            ));
        }
    }

    fn own_distribution(&self, node: &Node, own: &OwnFamily) -> Checked<Distribution> {
        node.allow(&own.keys.iter().map(String::as_str).chain(["dist"]).collect::<Vec<_>>())?;
        let values = own.keys.iter().map(|key| node.require(key, "1")?.number(self.params));
        (own.build)(&values.collect::<Checked<Vec<_>>>()?).map_err(|error| node.blame(error))
    }
}

/// The names under which a form's key may be given.
pub(crate) fn spellings(key: &'static str) -> impl Iterator<Item = &'static str> {
    [key].into_iter().chain(SPREADS.iter().map(|&(name, _)| name).filter(move |_| key == "scv"))
}

fn form_of(node: &Node, family: &Node) -> Checked<Form> {
    let forms = FAMILIES.read(family)?;
    let given = node.entries()?.len() - 1;
    let is_given = |key: &&'static str| spellings(key).any(|key| node.get(key).is_some());
    let fits = |(keys, build): &&Form| {
        matches!(build, Build::Empirical) || (keys.len() == given && keys.iter().all(is_given))
    };
    forms
        .iter()
        .find(fits)
        .copied()
        .ok_or_else(|| misfit(node, family.text().unwrap_or("").trim(), forms, given))
}

fn misfit(node: &Node, family: &str, forms: &[Form], given: usize) -> Fault {
    let ways: Vec<String> = forms.iter().map(|(keys, _)| format!("`{}`", keys.join("` and `"))).collect();
    let remedy = format!("give {}", ways.join(", or "));
    let known: Vec<&str> =
        forms.iter().flat_map(|(keys, _)| keys.iter().copied()).flat_map(spellings).chain(["dist"]).collect();
    let Err(mut fault) = node.allow(&known) else {
        let fault =
            if given > forms[0].0.len() { "too many keys" } else { "keys are missing or do not go together" };
        return node.malformed(format!("{fault} for `{family}`"), remedy);
    };
    let is_family = |name: &str| FAMILIES.find(name).is_some_and(|other| std::ptr::eq(other, forms));
    let applies = |&&(name, key, _): &&(&str, &str, &str)| {
        node.get(key).is_some() && (is_family(name) || name.is_empty() && known.contains(&"max"))
    };
    if let Some((.., hint)) = KEY_HINTS.iter().find(applies) {
        fault.problem.remedy = (*hint).to_owned();
    } else if !fault.problem.remedy.ends_with('?') {
        fault.problem.remedy = remedy;
    }
    fault
}
