//! What is wrong with a scenario: where, why, and what to change.

use std::fmt;
use std::sync::Arc;

use crate::node::Origin;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The key should not be there.
    Key,
    /// The value is wrong whatever the params are.
    Form,
    /// The value is out of range, which for a candidate of the optimiser only means infeasible.
    Range,
}

pub(crate) type Checked<T> = Result<T, Fault>;

/// Replaces, one for one, the characters that would steer a terminal or reorder the line.
pub(crate) fn harmless(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// The start of a user's text, for quoting in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => harmless(&text[..end]) + "…",
        None => harmless(text),
    }
}
