//! Cuts the text into signs, words and numbers.

use std::sync::Arc;

use crate::error::{Error, Place, excerpt};

/// Whether an expression can refer to something of this name without backticks.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && text != "inf"
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Whether a name can have this letter after its first.
pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a Arc<str>,
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a Arc<str>) -> Self {
        Self { text, rest: text }
    }

    /// What is left, after any spaces.
    pub fn ahead(&self) -> &'a str {
        self.rest.trim_start()
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        self.text.len() - self.ahead().len()
    }

    /// The text from `start` to the end of what has been taken.
    pub fn since(&self, start: usize) -> Place {
        Place { text: self.text.clone(), span: start..(self.text.len() - self.rest.len()).max(start) }
    }

    pub fn take(&mut self, sign: &str) -> bool {
        self.ahead().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_any<T: Copy>(&mut self, signs: &[(&str, T)]) -> Option<T> {
        signs.iter().find(|(sign, _)| self.take(sign)).map(|&(_, meaning)| meaning)
    }

    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !accept(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    pub fn take_keyword(&mut self, keyword: &str) -> bool {
        self.ahead().strip_prefix(keyword).is_some_and(|rest| !rest.starts_with(continues_name))
            && self.take(keyword)
    }

    /// A name with its dots, or nothing.
    pub fn word(&mut self) -> &'a str {
        let start = self.ahead();
        self.rest = start;
        self.take_while(continues_name);
        while let Some(rest) = self.rest.strip_prefix('.').filter(|rest| rest.starts_with(continues_name)) {
            self.rest = rest.trim_start_matches(continues_name);
        }
        &start[..start.len() - self.rest.len()]
    }

    pub fn number(&mut self) -> Result<f64, Error> {
        let (offset, start) = (self.offset(), self.ahead());
        self.rest = start.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '_');
        let exponent =
            self.rest.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())) {
            self.rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        let text = start[..start.len() - self.rest.len()].replace('_', "");
        text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let place = self.since(offset);
            Error::new(format!("{} is not a number", place.quoted()), "write it like 1.5 or 2e-3").at(&place)
        })
    }

    pub fn close(&mut self, bracket: &str) -> Result<(), Error> {
        if self.take(bracket) { Ok(()) } else { Err(self.expected(&format!("a closing {bracket}"))) }
    }

    pub fn expected(&self, what: &str) -> Error {
        let rest = self.ahead().trim_end();
        let remedy = match rest.chars().next() {
            Some('*') => "write a power with ^",
            Some(',') => "write decimals with a point, and no commas between thousands",
            Some('<' | '>' | '≤' | '≥') => "join two comparisons with `and`: 0 < x and x < 1",
            Some('=') => "compare with ==",
            Some('&' | '|') => "write `and`, `or`, or abs(x)",
            Some('!') => "write factorial(n), or `not`",
            Some(c) if c == '(' || starts_name(c) => {
                "write a product with *, and units as ns, us, ms, s, min, h, d or %"
            }
            _ => "use numbers, names, + - * / ^ and matching round brackets",
        };
        let place = if rest.is_empty() { "the end".to_owned() } else { format!("`{}`", excerpt(rest)) };
        let span = self.offset()..self.offset() + rest.len();
        Error::new(format!("the expression needs {what} at {place}"), remedy)
            .at(&Place { text: self.text.clone(), span })
    }
}
