//! Finds the encoding, the delimiter and the header of a table: those under which a row has the wanted columns.

use encoding_rs::Encoding;

use super::delimited::Delimiter;
use super::layout::{Layout, Rows};
use super::splitter::Splitter;
use super::unnamed;
use crate::bytes::{Lines, likely_encodings};
use crate::error::{LogError, Result};
use crate::header::Header;
use crate::limits;
use crate::record::Record;
use crate::source::Source;
use crate::wanted::Wanted;

const DELIMITERS: [Delimiter; 4] =
    [Delimiter::Byte(b','), Delimiter::Byte(b';'), Delimiter::Byte(b'\t'), Delimiter::Byte(b'|')];

fn first_rows(head: &[u8], encoding: &'static Encoding, mut delimiter: Delimiter) -> Rows {
    let (mut lines, mut record, mut rows) = (Lines::new(head, encoding), Record::default(), Vec::new());
    // An error here may come of the wrong delimiter or the cut end. If not, reading the rows meets it again.
    while delimiter.split(&mut lines, &mut record) == Ok(true) && lines.number() <= limits::HEADER_ROWS as u64
    {
        if !record.is_blank() {
            rows.push((record.clone(), lines.number()));
        }
        record.clear();
    }
    rows
}

/// The delimiter that the scenario gives. A space stands for any run of them, unless single ones leave empty cells.
fn given(head: &[u8], encoding: &'static Encoding, byte: u8) -> Delimiter {
    let is_even = |delimiter| {
        let rows = first_rows(head, encoding, delimiter);
        let whole =
            &rows[..rows.len().saturating_sub(usize::from(head.last() != Some(&b'\n') && rows.len() > 100))];
        whole.windows(2).all(|pair| pair[0].0.spans.len() == pair[1].0.spans.len())
    };
    let are_runs = byte == b' ' && (is_even(Delimiter::Spaces) || !is_even(Delimiter::Byte(byte)));
    if are_runs { Delimiter::Spaces } else { Delimiter::Byte(byte) }
}

pub(super) fn find(head: &[u8], source: &Source, wanted: &Wanted) -> Result<Layout> {
    // The row that comes closest, to name in the error: fewest names missing, then most cells.
    let mut nearest: Option<(usize, Header, u64)> = None;
    for encoding in likely_encodings(head, source.encoding) {
        let given = source.delimiter.map(|byte| given(head, encoding, byte));
        let rounds = match &given {
            Some(given) => vec![std::slice::from_ref(given)],
            None => vec![&DELIMITERS[..], &[Delimiter::Spaces]],
        };
        let split = |&delimiter: &Delimiter| (delimiter, first_rows(head, encoding, delimiter));
        if !wanted.needs_header() {
            let splits = rounds.concat().iter().map(split).collect();
            return unnamed::find(splits, encoding, source, wanted).ok_or_else(|| empty(source));
        }
        for (round, delimiters) in rounds.into_iter().enumerate() {
            let mut layouts = Vec::new();
            for (delimiter, rows) in delimiters.iter().map(split) {
                for (index, (record, line)) in rows.iter().enumerate() {
                    if source.header_row.is_some_and(|asked| asked != *line) {
                        continue;
                    }
                    let layout = Layout::under(&rows, index, encoding, delimiter, source);
                    let (missing, width) = (wanted.missing(&layout.header).len(), record.spans.len());
                    // The words of a title or of a longer name are no header, unless the rows below match them.
                    let next = rows.get(index + 1).map(|(next, _)| next.spans.len());
                    if round > 0 && next.is_none_or(|next| next < layout.header.width()) {
                        continue;
                    }
                    if missing == 0 {
                        layouts.push(layout);
                        // A title may be a column's name alone, so a wider row below it goes first.
                        if width > 1 {
                            break;
                        }
                    } else if nearest.as_ref().is_none_or(|(fewest, best, _)| {
                        missing < *fewest
                            || (missing == *fewest
                                && width > best.width()
                                && (round == 0 || best.width() == 1))
                    }) {
                        nearest = Some((missing, layout.header, *line));
                    }
                }
            }
            let rank =
                |layout: &Layout| (layout.body.width == 1, layout.body.after, usize::MAX - layout.body.width);
            if let Some(layout) = layouts.into_iter().min_by_key(rank) {
                return Ok(layout);
            }
        }
    }
    let Some((_, header, line)) = nearest else { return Err(empty(source)) };
    let remedy = "use a name from the header, in backticks if an expression needs one with spaces; if the file has no \
                  header, write $1, $2, ... for its columns; if it was misread, set `format`, `delimiter`, `encoding` or `header_row`";
    Err(wanted.no_column(&header, &format!("row {line}"), remedy))
}

fn empty(source: &Source) -> LogError {
    match source.header_row {
        Some(_) => LogError::new("the row that `header_row` names is empty", "count from 1"),
        None => LogError::new(
            "the file is empty, or a quote in its first row is never closed",
            "give it a header and at least one row",
        ),
    }
}
