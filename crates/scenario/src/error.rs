//! What is wrong with a scenario: where, why, and what to change.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub(crate) use wattq_expr::excerpt;
use wattq_expr::harmless;

/// Bad input. It displays as the place, the line with a marker, the cause and a remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ScenarioError(String);

impl ScenarioError {
    pub(crate) fn new(lines: &[String]) -> Self {
        Self(lines.iter().map(|line| harmless(line)).collect::<Vec<_>>().join("\n"))
    }

    pub(crate) fn about(place: &str, cause: &str, remedy: &str) -> Self {
        Self::new(&[format!("{place}: {cause}"), format!("  remedy: {remedy}")])
    }
}

impl fmt::Display for ScenarioError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ScenarioError {}

/// A cause and a remedy that have no place yet.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub cause: String,
    pub remedy: String,
}

impl Problem {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }
}

/// A problem with the part of the scenario that it belongs to.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub origin: Arc<Origin>,
    pub kind: Kind,
    pub problem: Problem,
    /// The part of an expression to mark in place of the whole value.
    pub part: Option<wattq_expr::Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The key should not be there.
    Key,
    /// The value is wrong whatever the params are.
    Form,
    /// The value is out of range, which for a candidate of a search only means infeasible.
    Range,
}

pub(crate) type Checked<T> = Result<T, Fault>;

/// Where a value was written.
#[derive(Debug)]
pub(crate) struct Origin {
    /// The dotted path under which the value was written.
    pub key: String,
    pub place: Place,
    /// Whether it is a table in braces, which an override takes as one value.
    pub braced: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Place {
    File { key: Range<usize>, value: Range<usize> },
    Flag(Arc<str>),
    Nowhere,
}

impl Origin {
    pub fn new(key: &str, place: Place) -> Arc<Self> {
        Arc::new(Self { key: key.to_owned(), place, braced: true })
    }

    pub fn fault(self: &Arc<Self>, kind: Kind, problem: Problem) -> Fault {
        Fault { origin: self.clone(), kind, problem, part: None }
    }

    /// An expression that cannot be read, or names something unknown.
    pub fn unreadable(self: &Arc<Self>, error: wattq_expr::Error) -> Fault {
        self.fault(Kind::Form, Problem::new(error.cause, error.remedy))
    }

    /// An expression that has no value here.
    pub fn valueless(self: &Arc<Self>, error: wattq_expr::Error) -> Fault {
        Fault { part: error.place, ..self.fault(Kind::Range, Problem::new(error.cause, error.remedy)) }
    }
}
