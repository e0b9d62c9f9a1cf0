//! The W3C extended log, as IIS writes it. `#Fields:` names the columns, and may come again with others.

use std::ops::Range;

use super::conventions::{Conventions, Stamp};
use super::splitter::Splitter;
use crate::bytes::Lines;
use crate::error::Result;
use crate::header::Header;
use crate::limits;
use crate::record::Record;
use crate::words::excerpt;

const FIELDS: &str = "#Fields:";

pub(super) fn is_shown_by(lines: &[String]) -> bool {
    let directives = lines.iter().take_while(|line| line.starts_with('#'));
    directives.filter_map(|line| line.strip_prefix(FIELDS)).any(|names| !names.contains(','))
}

/// The columns of the first rows, and of as many more as it takes to satisfy `suffices`.
pub(super) fn header(mut lines: Lines<'_>, suffices: impl Fn(&Header) -> bool) -> Result<Header> {
    let (mut names, mut line, mut is_checked) = (Vec::<String>::new(), String::new(), false);
    while lines.append_to(&mut line)? && names.len() < limits::HEADER_ROWS {
        for name in line.strip_prefix(FIELDS).unwrap_or("").split_whitespace().take(limits::HEADER_ROWS) {
            if !names.iter().any(|known| known == name) {
                names.push(name.to_owned());
                is_checked = false;
            }
        }
        line.clear();
        if lines.number() >= limits::HEADER_ROWS as u64
            && !std::mem::replace(&mut is_checked, true)
            && suffices(&Header::new(&names))
        {
            break;
        }
    }
    Ok(Header::new(names))
}

pub(super) fn conventions(header: &Header, sample: &[Record]) -> Conventions {
    let taken = header.any(&["time-taken"]);
    // IIS writes whole milliseconds. The W3C's draft, which CloudFront follows, has seconds with a fraction.
    let is_seconds = taken.is_some_and(|column| sample.iter().any(|row| row.cell(column).contains('.')));
    let columns = [["date", "time"], ["date-local", "time-local"]].into_iter().find_map(|[date, time]| {
        Some(header.any(&[date]).into_iter().chain([header.any(&[time])?]).collect())
    });
    let time_note = "it has no time-taken, so the ends of requests stand for their arrivals";
    Conventions {
        time: columns.map(|columns| Stamp { columns, ticks: 1, is_end: taken.is_some() }),
        size: taken.map(|_| if is_seconds { "`time-taken`" } else { "`time-taken` / 1000" }.to_owned()),
        time_note: taken.is_none().then(|| time_note.to_owned()),
        note: is_seconds
            .then(|| "time-taken has decimals, so it is in seconds, not in IIS's milliseconds".to_owned()),
        ..Conventions::default()
    }
}

pub(super) struct Entries {
    names: Vec<String>,
    /// The column of each field that the last `#Fields:` named.
    columns: Vec<Option<usize>>,
    fields: Vec<Range<usize>>,
}

impl Entries {
    pub fn new(header: &Header) -> Self {
        Self { names: header.names().to_vec(), columns: Vec::new(), fields: Vec::new() }
    }
}

/// The fields of a line, with the words between two quotes as one.
fn quoted_fields(record: &Record) -> Vec<Range<usize>> {
    let mut words = record.spans.iter().cloned();
    let is_quote = |place: usize| record.text.as_bytes()[place] == b'"';
    let next = || {
        let first = words.next()?;
        if !is_quote(first.start) {
            return Some(first);
        }
        let closes = |word: &Range<usize>| word.end > first.start + 1 && is_quote(word.end - 1);
        let last = Some(first.clone()).filter(closes).or_else(|| words.find(closes))?;
        Some(first.start + 1..last.end - 1)
    };
    std::iter::from_fn(next).collect()
}

impl Splitter for Entries {
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool> {
        while record.spans.is_empty() {
            record.text.clear();
            if !lines.append_to(&mut record.text)? {
                return Ok(false);
            }
            if let Some(fields) = record.text.strip_prefix(FIELDS) {
                let column = |field| self.names.iter().position(|name| name == field);
                self.columns = fields.split_whitespace().take(limits::HEADER_ROWS).map(column).collect();
            } else if !record.text.starts_with('#') {
                record.split_at_spaces();
            }
        }
        record.row = lines.number();
        if record.text.contains('"') {
            // IIS itself quotes nothing, and a client may send a lone quote.
            let joined = Some(quoted_fields(record)).filter(|fields| fields.len() == self.columns.len());
            record.spans = joined.unwrap_or(std::mem::take(&mut record.spans));
        }
        if record.spans.len() != self.columns.len() {
            let (row, text, found) = (record.row, excerpt(&record.text), record.spans.len());
            let cause = format!(
                "row {row}, `{text}`, has {found} fields, but `#Fields:` names {}",
                self.columns.len()
            );
            record.reject(cause, "correct the row, or set missing = \"skip\" to leave it out");
        }
        std::mem::swap(&mut self.fields, &mut record.spans);
        record.spans.clear();
        record.spans.resize(self.names.len(), 0..0);
        for (field, column) in self.fields.iter().zip(&self.columns) {
            if let &Some(column) = column {
                record.spans[column] = field.clone();
            }
        }
        Ok(true)
    }
}
