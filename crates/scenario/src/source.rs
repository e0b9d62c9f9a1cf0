//! The text of a scenario: decoding it, parsing it, and pointing into it.

use std::ops::Range;
use std::sync::Arc;

use encoding_rs::UTF_8;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
use wattq_logs::{guess_code_page, marked_encoding};

use crate::error::{Checked, Fault, Kind, Origin, Place, Problem, ScenarioError, excerpt};
use crate::limits;
use crate::node::{Item, Node};

/// How much of a long line is shown on each side of the marker.
const SHOWN: usize = 60;

#[derive(Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    /// Says which code page was assumed, if one was.
    pub note: Option<String>,
}

impl Source {
    pub fn decode(bytes: &[u8], name: &str) -> Result<Self, ScenarioError> {
        if bytes.len() > limits::SCENARIO_BYTES {
            let cause = format!("the file is larger than the limit of {} MiB", limits::SCENARIO_BYTES >> 20);
            let remedy = "keep data in a table, and name it under `trace` or `empirical`";
            return Err(ScenarioError::about(name, &cause, remedy));
        }
        let known = marked_encoding(bytes).or(str::from_utf8(bytes).is_ok().then_some(UTF_8));
        if let Some(line) = known.is_none().then(|| stray_byte_line(bytes)).flatten() {
            let cause = "the file is UTF-8, but this line has a letter from another encoding";
            return Err(ScenarioError::about(&format!("{name}:{line}"), cause, "type that letter again"));
        }
        let encoding = known.unwrap_or_else(|| guess_code_page(bytes));
        let note = known.is_none().then(|| {
            format!(
                "the scenario is not UTF-8 and was read as {}; save it as UTF-8 if names look wrong",
                encoding.name()
            )
        });
        let text = encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { name: name.to_owned(), text, note })
    }

    pub fn parse(&self) -> Checked<Node> {
        let table = DeTable::parse(&self.text).map_err(|error| self.syntax_fault(&error))?;
        let converter = Converter { text: &self.text, flag: None };
        Ok(Node { origin: Origin::new("", Place::Nowhere), item: converter.table(table.get_ref(), "")? })
    }

    fn syntax_fault(&self, error: &toml::de::Error) -> Fault {
        let span = error.span().unwrap_or(0..0);
        let line = &self.text[self.line_around(span.start)];
        let remedy = if line.starts_with("```") {
            "remove the code fence"
        } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
            "replace the no-break space on this line with a plain one"
        } else if line.contains(['“', '”', '‘', '’']) {
            "replace the curly quotes with straight ones"
        } else if error.message().contains("duplicate") {
            "give each key and table once; several stations are written [[station]]"
        } else if line.contains('\\') {
            "write a path with forward slashes, or in single quotes"
        } else if !line.split('=').next().unwrap_or("").is_ascii() {
            "put a key with letters beyond ASCII in quotes: \"λ\" = 0.5"
        } else {
            "write `key = value`, with a decimal point in numbers, and names and expressions in quotes"
        };
        let problem = Problem::new(format!("this is not valid TOML: {}", error.message()), remedy);
        Origin::new("", Place::File { key: span.clone(), value: span }).fault(Kind::Form, problem)
    }

    fn line_around(&self, offset: usize) -> Range<usize> {
        let offset = self.text.floor_char_boundary(offset);
        let start = self.text[..offset].rfind('\n').map_or(0, |end| end + 1);
        start..self.text[offset..].find('\n').map_or(self.text.len(), |length| offset + length)
    }

    /// Puts a fault into words. `context` tells under which overrides it arose.
    pub fn explain(&self, fault: &Fault, context: &[String]) -> ScenarioError {
        let Fault { origin, kind, problem, part } = fault;
        let message = if origin.key.is_empty() || *kind == Kind::Key {
            problem.cause.clone()
        } else {
            format!("`{}`: {}", excerpt(&origin.key), problem.cause)
        };
        let mut lines = match &origin.place {
            Place::File { key, .. } if *kind == Kind::Key => self.marked_line(key, &message),
            Place::File { value, .. } => {
                let span = part.as_ref().and_then(|part| self.span_of(part, value));
                self.marked_line(span.as_ref().unwrap_or(value), &message)
            }
            Place::Flag(flag) => vec![format!("{}: --set {}: {message}", self.name, excerpt(flag))],
            Place::Nowhere => vec![format!("{}: {message}", self.name)],
        };
        if !context.is_empty() {
            lines.push(format!("  with: {}", context.join(", ")));
        }
        lines.push(format!("  remedy: {}", problem.remedy));
        ScenarioError::new(&lines)
    }

    /// Where a part of an expression stands: within `value`, or else in a definition that the value uses.
    fn span_of(&self, part: &wattq_expr::Place, value: &Range<usize>) -> Option<Range<usize>> {
        let within = self.text.get(value.clone())?.find(&*part.text).map(|offset| value.start + offset);
        let is_quoted = |offset: &usize| self.text[..*offset].trim_end().ends_with(['"', '\'']);
        let start = within
            .or_else(|| self.text.match_indices(&*part.text).map(|(offset, _)| offset).find(is_quoted))?;
        Some(start + part.span.start..start + part.span.end)
    }

    fn marked_line(&self, span: &Range<usize>, message: &str) -> Vec<String> {
        let start = self.text.floor_char_boundary(span.start);
        let line = self.line_around(start);
        let number = (self.text[..start].matches('\n').count() + 1).to_string();
        let column = self.text[line.start..start].chars().count();
        let end = self.text.floor_char_boundary(span.end).clamp(start, line.end);
        let width = self.text[start..end].chars().count().clamp(1, SHOWN);
        let hidden = column.saturating_sub(SHOWN);
        let shown: String = self.text[line].chars().skip(hidden).take(2 * SHOWN).collect();
        vec![
            format!("{}:{number}:{}: {message}", self.name, column + 1),
            format!("  {number} | {shown}"),
            format!("  {} | {}{}", " ".repeat(number.len()), " ".repeat(column - hidden), "^".repeat(width)),
        ]
    }
}

/// The line of the first invalid byte, in text that is otherwise UTF-8 and that any code page would garble.
fn stray_byte_line(bytes: &[u8]) -> Option<usize> {
    let letters =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    let strays = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    let start = bytes.utf8_chunks().next()?.valid();
    (letters > 2 * strays).then(|| start.replace("\r\n", "\n").matches(['\r', '\n']).count() + 1)
}

/// The value of a `--set`: TOML if it reads as that, and else text, so that names need no quotes.
pub(crate) fn flag_value(flag: &str, key: &str, text: &str) -> Checked<Node> {
    let origin = Origin::new(key, Place::Flag(flag.into()));
    match DeValue::parse(text) {
        Ok(value) if !["name", "description"].contains(&key) || value.get_ref().is_str() => {
            Converter { text, flag: Some(flag.into()) }.node(&value, key.to_owned(), 0..0)
        }
        Err(error) if text.starts_with(['[', '{', '"', '\'']) => {
            let cause = format!("this is not a TOML value: {}", error.message());
            let remedy = "quote names inside lists and tables, and the whole for the shell: 'KEY=[\"ps\"]'";
            Err(origin.fault(Kind::Form, Problem::new(cause, remedy)))
        }
        _ => Ok(Node { origin, item: Item::text(text) }),
    }
}

struct Converter<'a> {
    text: &'a str,
    flag: Option<Arc<str>>,
}

impl Converter<'_> {
    fn table(&self, table: &DeTable<'_>, path: &str) -> Checked<Item> {
        let entries = table.iter().map(|(key, value)| {
            let name: &str = key.get_ref();
            let path = if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
            Ok((name.into(), self.node(value, path, key.span())?))
        });
        Ok(Item::Table(Arc::new(entries.collect::<Checked<_>>()?)))
    }

    fn node(&self, value: &Spanned<DeValue<'_>>, key: String, key_span: Range<usize>) -> Checked<Node> {
        let written = self.text.get(value.span()).unwrap_or("");
        let place = self.flag.clone().map_or(Place::File { key: key_span, value: value.span() }, Place::Flag);
        let origin = Arc::new(Origin { key, place, braced: written.starts_with('{') });
        let fault = |cause: &str, remedy: &str| origin.fault(Kind::Form, Problem::new(cause, remedy));
        if origin.key.len() > limits::KEY_LENGTH {
            return Err(fault(
                &format!("the key is longer than the limit of {}", limits::KEY_LENGTH),
                "shorten it",
            ));
        }
        let item = match value.get_ref() {
            DeValue::String(text) => Item::text(text),
            DeValue::Datetime(_) => Item::text(written),
            DeValue::Boolean(flag) => Item::Boolean(*flag),
            DeValue::Integer(integer) => {
                Item::Integer(i64::from_str_radix(integer.as_str(), integer.radix()).map_err(|_| {
                    fault("the integer is too large", "stay below 2^63, or write it like 1e20")
                })?)
            }
            DeValue::Float(float) => match float.as_str().parse::<f64>() {
                Ok(number) if number.is_finite() || written.ends_with("inf") => Item::Float(number),
                Ok(number) if number.is_infinite() => {
                    return Err(fault("the number is too large", "use `inf`"));
                }
                _ => return Err(fault("NaN is not a number", "use a number")),
            },
            DeValue::Array(values) => {
                let entry = |(index, value)| {
                    self.node(value, format!("{}.{index}", origin.key), Spanned::span(value))
                };
                Item::List(Arc::new(values.iter().enumerate().map(entry).collect::<Checked<_>>()?))
            }
            DeValue::Table(table) => self.table(table, &origin.key)?,
        };
        Ok(Node { origin, item })
    }
}
