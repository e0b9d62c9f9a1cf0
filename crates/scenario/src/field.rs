//! Reads a node as the type that its key calls for.

use wattq_expr::Expression;
use wattq_model::ModelError;

use crate::error::{Checked, Fault, Kind, Problem, excerpt};
use crate::node::{Entries, Item, Node};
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

    pub fn expected(&self, what: &str, remedy: &str) -> Fault {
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

    pub fn expression(&self) -> Checked<&Expression> {
        match &self.item {
            Item::Text(text) => text.expression().map_err(|error| self.origin.unreadable(error)),
            _ => Err(self.expected("an expression", "put it in quotes")),
        }
    }

    /// The names in it, if it is text.
    pub fn names(&self) -> Checked<Vec<&str>> {
        let names = if matches!(self.item, Item::Text(_)) { self.expression()?.names() } else { &[] };
        Ok(names.iter().map(|name| name.text.as_str()).collect())
    }
}
