//! Tables with a delimiter between their cells, quoted as in RFC 4180.

use super::splitter::Splitter;
use crate::bytes::{Lines, too_long};
use crate::error::{LogError, Result};
use crate::limits;
use crate::record::Record;
use crate::words::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// A byte, in a format that knows no quotes.
    Bare(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

impl Delimiter {
    pub fn byte(self) -> Option<u8> {
        if let Self::Byte(byte) | Self::Bare(byte) = self { Some(byte) } else { None }
    }

    fn is(self, byte: u8) -> bool {
        self.byte().map_or(byte == b' ' || byte == b'\t', |own| own == byte)
    }

    fn is_padding(self, byte: u8) -> bool {
        (byte == b' ' || byte == b'\t') && !self.is(byte)
    }

    /// Reads the cells of a line, with further lines if a quote is open.
    fn split_quoted(self, lines: &mut Lines<'_>, record: &mut Record) -> Result<()> {
        let (mut start, mut escaped) = (0, Vec::new());
        while start <= record.text.len() && record.spans.len() <= limits::COLUMNS {
            if self == Self::Spaces {
                start = skipped(start, &record.text, |byte| self.is(byte));
                if start == record.text.len() {
                    break;
                }
            }
            let opening = skipped(start, &record.text, |byte| self.is_padding(byte));
            let mut rest = start;
            // Only a quote that begins its cell may run on to the next line.
            if record.text.as_bytes().get(opening) == Some(&b'"')
                && let Some((closing, has_escapes)) = closing_quote(opening, opening == start, lines, record)?
            {
                rest = skipped(closing + 1, &record.text, |byte| self.is_padding(byte));
                if record.text.as_bytes().get(rest).is_none_or(|&byte| self.is(byte)) {
                    escaped.extend(has_escapes.then_some(record.spans.len()));
                    record.spans.push(opening + 1..closing);
                    start = rest + 1;
                    continue;
                }
            }
            // A cell such as `"1"2` keeps its quotes, and so is no number.
            let end = skipped(rest, &record.text, |byte| !self.is(byte));
            record.spans.push(start..end);
            start = end + 1;
        }
        for column in escaped {
            let cell = record.text[record.spans[column].clone()].replace("\"\"", "\"");
            record.spans[column] = record.store(&cell);
        }
        Ok(())
    }
}

/// The first place from `from` on whose byte is not to be skipped.
fn skipped(from: usize, text: &str, skip: impl Fn(u8) -> bool) -> usize {
    from + text.as_bytes()[from..].iter().take_while(|&&byte| skip(byte)).count()
}

/// The place of the quote that closes the one at `opening`, and whether doubled quotes lie between.
fn closing_quote(
    opening: usize,
    may_run_on: bool,
    lines: &mut Lines<'_>,
    record: &mut Record,
) -> Result<Option<(usize, bool)>> {
    let (mut from, mut has_escapes) = (opening + 1, false);
    loop {
        match memchr::memchr(b'"', &record.text.as_bytes()[from..]).map(|found| from + found) {
            Some(quote) if record.text.as_bytes().get(quote + 1) == Some(&b'"') => {
                (from, has_escapes) = (quote + 2, true);
            }
            Some(quote) => return Ok(Some((quote, has_escapes))),
            None if !may_run_on => return Ok(None),
            None => {
                from = record.text.len();
                record.text.push('\n');
                record.oddity = Some("has a quoted cell of several lines, which count as one row");
                if from > limits::LINE_BYTES || !lines.append_to(&mut record.text)? {
                    let cause = format!("a quote in row {} is never closed", record.row);
                    return Err(LogError::new(cause, "close or remove it"));
                }
            }
        }
    }
}

impl Splitter for Delimiter {
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool> {
        if !lines.append_to(&mut record.text)? {
            return Ok(false);
        }
        record.row = lines.number();
        let has_quotes =
            !matches!(self, Self::Bare(_)) && memchr::memchr(b'"', record.text.as_bytes()).is_some();
        match self.byte() {
            _ if has_quotes => self.split_quoted(lines, record)?,
            Some(delimiter) => record.split_at(delimiter),
            None => record.split_at_spaces(),
        }
        if record.spans.len() > limits::COLUMNS {
            let cause = format!("row {} has more cells than the limit of {}", record.row, limits::COLUMNS);
            return Err(LogError::new(cause, too_long().remedy));
        }
        Ok(true)
    }
}

/// The rows of data in a table, each checked against the header.
#[derive(Clone, Debug)]
pub(super) struct Body {
    pub delimiter: Delimiter,
    /// The line on which the header ends, or that above the first row of data.
    pub after: u64,
    /// The columns of the header, and how many of them come before the empty names at its end.
    pub width: usize,
    pub named: usize,
    /// Whether rows may be of any width, as the words of a message make them.
    pub is_ragged: bool,
    /// The cells in the first row of data, which may end with a delimiter that the header lacks.
    pub first_width: Option<usize>,
}

impl Splitter for Body {
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool> {
        loop {
            if !self.delimiter.split(lines, record)? {
                return Ok(false);
            }
            if lines.number() > self.after && !record.is_blank() {
                break;
            }
            record.clear();
        }
        let cells = record.spans.len();
        let first_width = *self.first_width.get_or_insert(cells);
        if self.is_ragged {
            let oddity = "has another number of cells than most; columns were counted from the left";
            record.oddity = record.oddity.or((cells != self.width).then_some(oddity));
        } else if cells > self.width
            && (cells > first_width || record.cells().skip(self.width).any(|cell| !cell.is_empty()))
        {
            let delimiter = char::from(self.delimiter.byte().unwrap_or(b' ')).to_string();
            let text = excerpt(&record.cells().collect::<Vec<_>>().join(&delimiter));
            let cause = format!(
                "row {}, `{text}`, has {cells} cells, but the table has {} columns",
                record.row, self.width
            );
            record.reject(cause, "put quotes around cells that hold the delimiter, or name every column");
        } else if cells < self.named {
            record
                .oddity
                .get_or_insert("has fewer cells than the header; those missing were taken to be the last");
        }
        Ok(true)
    }
}
