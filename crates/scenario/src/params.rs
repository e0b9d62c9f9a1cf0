//! The values of `[params]`, and numbers that are written in terms of them.

use wattq_expr::{Error, Meaning, Name, Names, Program, is_name};

use crate::error::{Checked, Fault, excerpt};
use crate::limits;
use crate::node::{Entries, Item, Node};
use crate::suggest::instead_of;

#[derive(Debug, Default)]
pub(crate) struct Params<'a> {
    entries: Option<&'a Entries>,
    values: Vec<f64>,
}

impl<'a> Params<'a> {
    /// Params may refer to each other in any order.
    pub fn evaluate(root: &'a Node) -> Checked<Self> {
        let Some(table) = root.get("params") else { return Ok(Self::default()) };
        let entries = table.at_most(limits::ENTRIES)?.entries()?;
        let mut params = Self { entries: Some(entries), values: vec![f64::NAN; entries.len()] };
        for index in dependency_order(entries, Node::names)? {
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
}

impl Names for &Params<'_> {
    fn meaning(&mut self, name: &Name, _: Option<&str>) -> Result<Option<Meaning>, Error> {
        Ok(self.get(&name.text).map(Meaning::Number))
    }

    fn unknown(&self, name: &Name) -> Error {
        Error::new(
            format!("`{}` is not in [params]", excerpt(&name.text)),
            instead_of(&name.text, self.names()),
        )
    }

    fn defines(&self, name: &str) -> bool {
        self.get(name).is_some()
    }
}

impl Node {
    /// A number or an expression over params. It may be infinite, and is never NaN.
    pub fn number(&self, mut params: &Params<'_>) -> Checked<f64> {
        match &self.item {
            Item::Integer(integer) => Ok(*integer as f64),
            Item::Float(float) if float.is_nan() => Err(self.not_a_number()),
            Item::Float(float) => Ok(*float),
            Item::Text(_) => self.value_of(&self.program(&mut params)?),
            _ => Err(self.expected("a number", "write a number, or an expression in quotes")),
        }
    }

    pub fn program(&self, names: &mut dyn Names) -> Checked<Program> {
        Program::compile(self.expression()?, names).map_err(|error| self.origin.unreadable(error))
    }

    /// The value of this node's program, which has no inputs.
    pub fn value_of(&self, program: &Program) -> Checked<f64> {
        let number = program.evaluate(&|_| f64::NAN).map_err(|error| self.origin.valueless(error))?;
        if number.is_nan() { Err(self.not_a_number()) } else { Ok(number) }
    }

    fn not_a_number(&self) -> Fault {
        let remedy = "look for 0 / 0, inf - inf, or the root or logarithm of a negative number";
        self.out_of_range("the result is not a number (NaN)", remedy)
    }

    pub fn numbers(&self, params: &Params<'_>) -> Checked<Vec<f64>> {
        self.each().iter().map(|node| node.number(params)).collect()
    }

    pub fn number_or(&self, key: &str, default: f64, params: &Params<'_>) -> Checked<f64> {
        self.get(key).map_or(Ok(default), |node| node.number(params))
    }

    /// A number above 0 and below 1.
    pub fn share(&self, params: &Params<'_>) -> Checked<f64> {
        let number = self.number(params)?;
        if number > 0.0 && number < 1.0 {
            return Ok(number);
        }
        let remedy = "write a share: 0.05 for 5%, 0.95 for 95%, or \"95%\"";
        Err(self.out_of_range(format!("{number} is not between 0 and 1"), remedy))
    }

    /// A whole number from `least` to `most`.
    pub fn whole(&self, least: u64, most: u64, params: &Params<'_>) -> Checked<u64> {
        let number = self.integer(least as i64, most as i64, params)?;
        Ok(number as u64)
    }

    pub fn integer(&self, least: i64, most: i64, params: &Params<'_>) -> Checked<i64> {
        let number = self.number(params)?;
        // An expression such as 0.1 * 30 misses its whole number by a last bit.
        if (number - number.round()).abs() > 1e-9 {
            let remedy = "use a whole number; floor(...) and ceil(...) round an expression";
            return Err(self.out_of_range(format!("{number} is not a whole number"), remedy));
        }
        if !(least as f64..=most as f64).contains(&number.round()) {
            let side =
                if number > most as f64 { format!("above the limit of {most}") } else { "too small".into() };
            let shown = if number.abs() < 1e18 { number.to_string() } else { format!("{number:e}") };
            return Err(self.out_of_range(format!("{shown} is {side}"), format!("use {least} to {most}")));
        }
        Ok(if let Item::Integer(exact) = self.item { exact } else { number.round() as i64 })
    }

    pub fn count(&self, least: usize, most: usize, params: &Params<'_>) -> Checked<usize> {
        Ok(self.whole(least as u64, most as u64, params)? as usize)
    }
}

pub(crate) fn check_name(name: &str, node: &Node) -> Checked<()> {
    if is_name(name) {
        return Ok(());
    }
    let remedy = "use letters, digits and _, start with a letter, and avoid `inf`";
    Err(node.misplaced(format!("`{}` cannot be used in an expression", excerpt(name)), remedy))
}

/// Orders named expressions so that each comes after those whose names it `uses`.
pub(crate) fn dependency_order<'a>(
    entries: &'a Entries,
    uses: impl Fn(&'a Node) -> Checked<Vec<&'a str>>,
) -> Checked<Vec<usize>> {
    entries.iter().try_for_each(|(name, node)| check_name(name, node))?;
    let needs = |node| Ok(uses(node)?.into_iter().filter_map(|name| entries.get_index_of(name)).collect());
    let needs = entries.values().map(needs).collect::<Checked<Vec<Vec<usize>>>>()?;
    let mut order = Vec::with_capacity(entries.len());
    let mut placed = vec![false; entries.len()];
    // The chain of entries being placed, each with how many of its needs have been looked at.
    let mut chain: Vec<(usize, usize)> = Vec::new();
    for first in 0..entries.len() {
        chain.extend((!placed[first]).then_some((first, 0)));
        while let Some((index, seen)) = chain.pop() {
            let Some(&used) = needs[index].get(seen) else {
                placed[index] = true;
                order.push(index);
                continue;
            };
            chain.push((index, seen + 1));
            if let Some(start) = chain.iter().position(|&(link, _)| link == used) {
                let links = chain[start..].iter().map(|&(link, _)| link).chain([used]);
                let cycle: Vec<&str> = links.filter_map(|link| Some(&**entries.get_index(link)?.0)).collect();
                let cause = format!("it is defined by itself, in the cycle {}", excerpt(&cycle.join(" -> ")));
                return Err(entries[index].malformed(cause, "give one of these a number"));
            }
            chain.extend((!placed[used]).then_some((used, 0)));
        }
    }
    Ok(order)
}
