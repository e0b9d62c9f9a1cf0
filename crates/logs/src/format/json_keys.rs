//! Finds the keys of JSON lines. A nested key is named by its path, with dots.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::bytes::Lines;
use crate::error::Result;
use crate::header::Header;
use crate::limits;

#[derive(Deserialize)]
pub(super) struct Key<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// Hands each key of an object to a function, with the text of its value, so that no digit is lost.
struct Entries<F>(F);

impl<'a, F: FnMut(&str, &'a str)> Visitor<'a> for Entries<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> std::result::Result<(), A::Error> {
        while let Some((Key(key), value)) = map.next_entry::<Key<'a>, &'a RawValue>()? {
            self.0(&key, value.get());
        }
        Ok(())
    }
}

/// Calls `visit` with each path and value.
fn walk(
    object: &str,
    path: &mut String,
    depth: usize,
    visit: &mut impl FnMut(&str, &str),
) -> serde_json::Result<()> {
    let length = path.len();
    let mut parser = serde_json::Deserializer::from_str(object);
    let entries = Entries(|key: &str, value: &str| {
        path.truncate(length);
        path.push_str(key);
        visit(path, value);
        if value.starts_with('{') && depth < limits::JSON_DEPTH {
            path.push('.');
            // The value has been checked as part of its line.
            _ = walk(value, path, depth + 1, visit);
        }
    });
    parser.deserialize_map(entries)?;
    parser.end()
}

pub(super) fn is_object(line: &str) -> bool {
    walk(line, &mut String::new(), 1, &mut |_, _| ()).is_ok()
}

/// The keys of the first rows, and of as many more as it takes to satisfy `suffices`.
pub(super) fn header(mut lines: Lines<'_>, suffices: impl Fn(&Header) -> bool) -> Result<Header> {
    let (mut names, mut known, mut line) = (Vec::new(), HashSet::new(), String::new());
    let (mut next_look, mut bytes) = (limits::HEADER_ROWS as u64, 0);
    while lines.append_to(&mut line)? && names.len() < limits::COLUMNS && bytes < limits::LINE_BYTES {
        // A line that is no object is reported when the rows are read.
        _ = walk(&line, &mut String::new(), 1, &mut |path, value| {
            if !value.starts_with('{')
                && !known.contains(path)
                && names.len() < limits::COLUMNS
                && bytes < limits::LINE_BYTES
            {
                known.insert(path.to_owned());
                names.push(path.to_owned());
                bytes += path.len();
            }
        });
        line.clear();
        if lines.number() == next_look {
            next_look *= 2;
            if suffices(&Header::new(&names)) {
                break;
            }
        }
    }
    Ok(Header::new(names))
}
