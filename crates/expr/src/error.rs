//! What is wrong with an expression, and the wording that all messages share.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

const MOST_LISTED: usize = 16;

/// Why an expression cannot be read or has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What is wrong.
    pub cause: String,
    /// What to change.
    pub remedy: String,
    /// The part of the text at fault.
    pub place: Option<Place>,
}

/// A part of an expression's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The whole text, which may be that of a definition that the expression uses.
    pub text: Arc<str>,
    /// The bytes within it.
    pub span: Range<usize>,
}

impl Error {
    /// An error that has no place yet.
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into(), place: None }
    }

    /// Gives it a place, unless it has a more exact one.
    pub(crate) fn at(mut self, place: &Place) -> Self {
        self.place.get_or_insert_with(|| place.clone());
        self
    }
}

impl Place {
    pub(crate) fn quoted(&self) -> String {
        format!("`{}`", excerpt(&self.text[self.span.clone()]))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}

/// Replaces, one for one, the characters that would steer a terminal or reorder the line.
pub fn harmless(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    };
    text.chars().map(replace).collect()
}

/// The start of a user's text, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => harmless(&text[..end]) + "…",
        None => harmless(text),
    }
}

/// The first few names, quoted.
pub fn listed<S: AsRef<str>>(names: &[S]) -> String {
    let quoted: Vec<_> =
        names.iter().take(MOST_LISTED).map(|n| format!("`{}`", excerpt(n.as_ref()))).collect();
    quoted.join(", ") + if names.len() > MOST_LISTED { ", …" } else { "" }
}
