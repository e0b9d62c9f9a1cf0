//! JSON lines: an object on each line. A nested key is named by its path, with dots.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::splitter::Splitter;
use crate::bytes::Lines;
use crate::error::Result;
use crate::header::Header;
use crate::limits;
use crate::record::Record;
use crate::words::excerpt;

#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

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

/// Calls `visit` with each path and value. It answers whether to look inside an object.
fn walk(
    object: &str,
    path: &mut String,
    depth: usize,
    visit: &mut impl FnMut(&str, &str) -> bool,
) -> serde_json::Result<()> {
    let length = path.len();
    let mut parser = serde_json::Deserializer::from_str(object);
    let entries = Entries(|key: &str, value: &str| {
        path.truncate(length);
        path.push_str(key);
        if visit(path, value) && value.starts_with('{') && depth < limits::JSON_DEPTH {
            path.push('.');
            // The value has been checked as part of its line.
            _ = walk(value, path, depth + 1, visit);
        }
    });
    parser.deserialize_map(entries)?;
    parser.end()
}

pub(super) fn is_object(line: &str) -> bool {
    walk(line, &mut String::new(), 1, &mut |_, _| false).is_ok()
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
            true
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

/// Picks some keys out of each line.
pub(super) struct Objects {
    /// The wanted paths in order, each with its column.
    paths: Vec<(String, usize)>,
    width: usize,
    line: String,
    path: String,
}

impl Objects {
    pub fn new(header: &Header, columns: &[usize]) -> Self {
        let mut paths: Vec<_> =
            columns.iter().map(|&column| (header.names()[column].clone(), column)).collect();
        paths.sort();
        let width = columns.iter().max().map_or(0, |last| last + 1);
        Self { paths, width, line: String::new(), path: String::new() }
    }
}

impl Splitter for Objects {
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool> {
        self.line.clear();
        while self.line.trim_start().is_empty() {
            if !lines.append_to(&mut self.line)? {
                return Ok(false);
            }
        }
        record.row = lines.number();
        record.spans.resize(self.width, 0..0);
        self.path.clear();
        let paths = &self.paths;
        let walked = walk(&self.line, &mut self.path, 1, &mut |path, value| {
            if value.starts_with('{') {
                return paths
                    .get(paths.partition_point(|(own, _)| own.as_str() < path))
                    .is_some_and(|(own, _)| own.starts_with(path));
            }
            let found = if paths.len() <= 8 {
                paths.iter().position(|(own, _)| own == path)
            } else {
                paths.binary_search_by(|(own, _)| own.as_str().cmp(path)).ok()
            };
            if let Some(index) = found {
                record.spans[paths[index].1] = record.store(&unquoted(value));
            }
            false
        });
        if let Err(error) = walked {
            let cause = format!(
                "row {}, `{}`, is no JSON object: it fails at character {}",
                record.row,
                excerpt(&self.line),
                error.column()
            );
            record.reject(cause, "put one object on each line, as jq -c does, or set missing = \"skip\" to leave out other lines");
        }
        Ok(true)
    }
}

fn unquoted(value: &str) -> Cow<'_, str> {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(text) if text.contains('\\') => serde_json::from_str(value).map_or(text.into(), Cow::Owned),
        Some(text) => text.into(),
        None if value == "null" => "".into(),
        None => value.into(),
    }
}
