//! Reads a node as the type that its key calls for.

use wattq_model::ModelError;

use crate::error::{Checked, Fault, Kind, Problem, excerpt};
use crate::expression::Expression;
use crate::node::{Entries, Item, Node};
use crate::params::Params;
use crate::suggest::instead_of;

impl Node {
    pub fn out_of_range(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.origin.fault(Kind::Range, Problem::new(cause, remedy))
    }

    pub fn malformed(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.origin.fault(Kind::Form, Problem::new(cause, remedy))
    }

    pub fn misplaced(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Fault {
        self.origin.fault(Kind::Key, Problem::new(cause, remedy))
    }

    /// Places the model's complaint at the key that it names, or as near to it as was written.
    pub fn blame(&self, error: ModelError) -> Fault {
        self.follow(error.key.split('.')).0.out_of_range(error.cause, error.remedy)
    }

    fn expected(&self, what: &str, remedy: &str) -> Fault {
        let found = match self.item {
            Item::Integer(_) | Item::Float(_) => "a number",
            Item::Boolean(_) => "true or false",
            Item::Text(_) => "text",
            Item::List(_) => "a list",
            Item::Table(_) => "a table",
        };
        self.malformed(format!("expected {what}, found {found}"), remedy)
    }

    pub fn entries(&self) -> Checked<&Entries> {
        match &self.item {
            Item::Table(entries) => Ok(entries),
            _ => Err(self.expected("a table", "write it as { key = value }, or under one [heading]")),
        }
    }

    /// Checks that this is a table, and has no keys but these.
    pub fn allow(&self, known: &[&str]) -> Checked<()> {
        match self.entries()?.iter().find(|(key, _)| !known.contains(&&***key)) {
            Some((key, node)) => {
                Err(node.misplaced(format!("unknown key `{}`", excerpt(key)), instead_of(key, known)))
            }
            None => Ok(()),
        }
    }

    pub fn require(&self, key: &str, example: &str) -> Checked<&Self> {
        self.get(key)
            .ok_or_else(|| self.malformed(format!("`{key}` is missing"), format!("add {key} = {example}")))
    }

    /// Checks that a list or table has at most this many entries.
    pub fn at_most(&self, limit: usize) -> Checked<&Self> {
        let count = self.entries().map_or(self.each().len(), Entries::len);
        if count > limit {
            return Err(
                self.malformed(format!("{count} entries are above the limit of {limit}"), "use fewer")
            );
        }
        Ok(self)
    }

    pub fn text(&self) -> Checked<&str> {
        match &self.item {
            Item::Text(text) => Ok(&text.text),
            _ => Err(self.expected("text", "put it in quotes")),
        }
    }

    pub fn boolean(&self) -> Checked<bool> {
        match self.item {
            Item::Boolean(flag) => Ok(flag),
            _ => Err(self.expected("true or false", "write true or false, without quotes")),
        }
    }

    /// What the named option stands for, whatever the letter case.
    pub fn choice<T: Copy>(&self, options: &[(&str, T)]) -> Checked<T> {
        let name = self.text()?.trim();
        let found = options.iter().find(|(option, _)| option.eq_ignore_ascii_case(name));
        found.map(|&(_, meaning)| meaning).ok_or_else(|| {
            let remedy = instead_of(name, options.iter().map(|(option, _)| option));
            self.malformed(format!("`{}` is not known", excerpt(name)), remedy)
        })
    }

    pub fn expression(&self) -> Checked<&Expression> {
        match &self.item {
            Item::Text(text) => text.expression().map_err(|problem| self.origin.fault(Kind::Form, problem)),
            _ => Err(self.expected("an expression", "put it in quotes")),
        }
    }

    /// A number or an expression over params. It may be infinite, and is never NaN.
    pub fn number(&self, params: &Params<'_>) -> Checked<f64> {
        let number = match &self.item {
            Item::Integer(integer) => *integer as f64,
            Item::Float(float) => *float,
            Item::Text(_) => {
                let expression = self.expression()?;
                let value = |name: &String| params.get(name).ok_or_else(|| params.unknown(self, name));
                expression.evaluate(&expression.names().iter().map(value).collect::<Checked<Vec<_>>>()?)
            }
            _ => return Err(self.expected("a number", "write a number, or an expression in quotes")),
        };
        if number.is_nan() {
            let remedy = "look for 0 / 0, inf - inf, or the root or logarithm of a negative number";
            return Err(self.out_of_range("the result is not a number (NaN)", remedy));
        }
        Ok(number)
    }

    pub fn numbers(&self, params: &Params<'_>) -> Checked<Vec<f64>> {
        self.each().iter().map(|node| node.number(params)).collect()
    }

    pub fn number_or(&self, key: &str, default: f64, params: &Params<'_>) -> Checked<f64> {
        self.get(key).map_or(Ok(default), |node| node.number(params))
    }

    /// A whole number from `least` to `most`.
    pub fn whole(&self, least: u64, most: u64, params: &Params<'_>) -> Checked<u64> {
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
        Ok(if let Item::Integer(exact) = self.item { exact as u64 } else { number.round() as u64 })
    }

    pub fn count(&self, least: usize, most: usize, params: &Params<'_>) -> Checked<usize> {
        Ok(self.whole(least as u64, most as u64, params)? as usize)
    }
}
