//! JSON lines: an object on each line.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::json_keys::Key;
use super::splitter::Splitter;
use crate::bytes::Lines;
use crate::error::Result;
use crate::header::Header;
use crate::record::Record;
use crate::words::excerpt;

/// Picks the wanted keys out of one object. They are those of `paths`, from byte `skipped` on.
struct Picker<'a> {
    paths: &'a [(String, usize)],
    skipped: usize,
    record: &'a mut Record,
}

impl<'de> DeserializeSeed<'de> for Picker<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> std::result::Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

/// Where an object is expected, any other value leaves its cells empty.
macro_rules! pass_over {
    ($($method:ident($($kind:ty)?)),*) => {
        $(fn $method<E>(self $(, _: $kind)?) -> std::result::Result<(), E> {
            Ok(())
        })*
    };
}

impl<'de> Visitor<'de> for Picker<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        let Self { paths, skipped, record } = self;
        while let Some(Key(key)) = map.next_key()? {
            let key = key.as_bytes();
            let rest = |(path, _): &'_ (String, usize)| path.as_bytes()[skipped..].starts_with(key);
            // Most keys are not wanted, and differ from the few that are in their first letter.
            let first = match paths.len() {
                ..=8 => {
                    paths.iter().position(|path| path.0.as_bytes().get(skipped) == key.first() && rest(path))
                }
                _ => Some(paths.partition_point(|(path, _)| &path.as_bytes()[skipped..] < key)),
            };
            let alike = &paths[first.unwrap_or(paths.len())..];
            let alike = &alike[..alike.partition_point(rest)];
            let next = |(path, _): &(String, usize)| path.as_bytes().get(skipped + key.len()).copied();
            let inside = &alike[alike.partition_point(|path| next(path) < Some(b'.'))
                ..alike.partition_point(|path| next(path) <= Some(b'.'))];
            let inner = Picker { paths: inside, skipped: skipped + key.len() + 1, record };
            match alike.first().filter(|path| next(path).is_none()) {
                Some(&(_, column)) => match map.next_value::<&RawValue>()?.get() {
                    object if object.starts_with('{') => {
                        _ = inner.deserialize(&mut serde_json::Deserializer::from_str(object))
                    }
                    value => record.spans[column] = record.store(&unquoted(value)),
                },
                None if inside.is_empty() => _ = map.next_value::<IgnoredAny>()?,
                None => map.next_value_seed(inner)?,
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<(), A::Error> {
        IgnoredAny.visit_seq(list).map(drop)
    }

    pass_over!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );
}

/// Picks some keys out of each line.
pub(super) struct Objects {
    /// The wanted paths in order, each with its column.
    paths: Vec<(String, usize)>,
    width: usize,
    line: String,
}

impl Objects {
    pub fn new(header: &Header, columns: &[usize]) -> Self {
        let mut paths: Vec<_> =
            columns.iter().map(|&column| (header.names()[column].clone(), column)).collect();
        paths.sort();
        paths.dedup();
        let width = columns.iter().max().map_or(0, |last| last + 1);
        Self { paths, width, line: String::new() }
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
        let mut parser = serde_json::Deserializer::from_str(&self.line);
        let walked = parser
            .deserialize_map(Picker { paths: &self.paths, skipped: 0, record })
            .and_then(|()| parser.end());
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
