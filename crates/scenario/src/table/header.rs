//! Finds the encoding, the delimiter and the header: those under which a row has the wanted columns.

use std::io::Read;

use csv::ByteRecord;
use encoding_rs::{self as pages, Encoding};
use unicode_normalization::UnicodeNormalization;

use super::format::Format;
use super::open::{Rows, cell, guess_code_page, marked_encoding, unpacked, unreadable};
use crate::error::{Checked, Problem, excerpt};
use crate::limits;
use crate::node::Node;
use crate::params::Params;
use crate::suggest::{instead_of, listed};

/// The header must lie within this many bytes of the start.
const HEAD: u64 = 1 << 18;
const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The columns that a scenario asks for.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Wanted {
    time: Option<String>,
    /// The whole text of `size` or `column`, which may be a column's name however it reads as an expression.
    value: Option<String>,
    /// Its names if it is an expression, each with whether it is a param.
    names: Option<Vec<(String, bool)>>,
    /// Why it is no expression.
    syntax: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    pub encoding: &'static Encoding,
    pub delimiter: u8,
    pub header_row: u64,
    pub header: Vec<String>,
    /// Rows above the header that are not empty.
    pub title_rows: usize,
    pub time: Option<usize>,
    pub value: Meaning,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Meaning {
    Column(usize),
    /// The column for each name of the expression; none for a param.
    Names(Vec<Option<usize>>),
}

impl Wanted {
    pub fn new(time: Option<&str>, value: Option<&Node>, params: &Params<'_>) -> Checked<Self> {
        let text = value.map(Node::text).transpose()?;
        let names = value.map_or(Ok(&[][..]), |node| node.expression().map(|expression| expression.names()));
        let with_role = |name: &String| (name.trim_start_matches('`').to_owned(), params.get(name).is_some());
        Ok(Self {
            time: time.map(str::to_owned),
            value: text.map(str::to_owned),
            syntax: names.as_ref().err().map(|fault| fault.problem.cause.clone()),
            names: names.ok().map(|names| names.iter().map(with_role).collect()),
        })
    }

    /// The first few names that must be columns and that the row lacks.
    fn missing(&self, row: &Row) -> Vec<&str> {
        let whole = self.value.as_deref().filter(|value| self.names.is_none() || row.has(value));
        let names = self.names.iter().flatten().filter(|(_, is_param)| whole.is_none() && !is_param);
        let needed =
            self.time.as_deref().into_iter().chain(whole).chain(names.map(|(name, _)| name.as_str()));
        needed.filter(|name| !row.has(name)).take(8).collect()
    }

    fn locate(&self, row: &Row) -> Result<(Option<usize>, Meaning), Problem> {
        let time = self.time.as_deref().map(|name| row.column(name)).transpose()?;
        let names = self.names.as_deref().unwrap_or_default();
        let whole = self.value.as_deref().filter(|value| row.has(value));
        let in_doubt = |(name, is_param): &&(String, bool)| {
            *is_param && row.has(name) && (whole.is_none() || names.len() == 1)
        };
        if let Some((name, _)) = names.iter().find(in_doubt) {
            let remedy = "rename the param, or put the name in backticks if you mean the column";
            return Err(Problem::new(format!("`{name}` is both a column and a param"), remedy));
        }
        if let Some(whole) = whole {
            return Ok((time, Meaning::Column(row.column(whole)?)));
        }
        let column = |(name, is_param): &(String, bool)| (!is_param).then(|| row.column(name)).transpose();
        let columns: Vec<_> = names.iter().map(column).collect::<Result<_, _>>()?;
        if time.is_none() && columns.iter().all(Option::is_none) {
            return Err(Problem::new(
                "`column` names no column",
                format!("use one of {}", listed(&row.cells)),
            ));
        }
        Ok((time, Meaning::Names(columns)))
    }
}

/// A row that might be the header.
struct Row {
    cells: Vec<String>,
    folded: Vec<String>,
}

/// A name without the differences of letter case, spacing and how accents are stored.
fn fold(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").nfkc().collect::<String>().to_lowercase()
}

impl Row {
    fn new(record: &ByteRecord) -> Self {
        let cells: Vec<String> = record.iter().map(|bytes| cell(bytes).to_owned()).collect();
        let mut folded: Vec<String> = cells.iter().map(|cell| fold(cell)).collect();
        // Some tools write the header as a comment.
        if let Some(first) = folded.first_mut().filter(|first| first.len() > 1) {
            *first = first.trim_start_matches(['#', ' ']).to_owned();
        }
        Self { cells, folded }
    }

    fn has(&self, name: &str) -> bool {
        self.folded.contains(&fold(name)) || self.cells.iter().any(|cell| cell == name)
    }

    fn column(&self, name: &str) -> Result<usize, Problem> {
        let places =
            |names: &[String], name: &str| (0..names.len()).filter(|&i| names[i] == name).collect::<Vec<_>>();
        match (&places(&self.cells, name)[..], &places(&self.folded, &fold(name))[..]) {
            (&[column], _) | (_, &[column]) => Ok(column),
            _ => Err(Problem::new(
                format!("several columns are named `{}`", excerpt(name)),
                "rename all but one",
            )),
        }
    }
}

pub(super) fn find(format: &Format, wanted: &Wanted) -> Result<Layout, Problem> {
    let mut head = Vec::new();
    unpacked(&format.path)?.take(HEAD).read_to_end(&mut head).map_err(unreadable)?;
    let delimiters = format.delimiter.as_ref().map_or(&DELIMITERS[..], std::slice::from_ref);
    // The row that comes closest, to name in the error: fewest names missing, then most cells.
    let mut nearest: Option<(Vec<&str>, Row, u64)> = None;
    for encoding in encodings(&head, format) {
        let mut layouts = Vec::new();
        for &delimiter in delimiters {
            let mut rows = Rows::new(&head[..], encoding, delimiter);
            let (mut record, mut title_rows) = (ByteRecord::new(), 0);
            while let Some(line) = rows.next(&mut record)?.filter(|&line| line <= limits::HEADER_ROWS as u64)
            {
                let row = Row::new(&record);
                if row.cells.iter().all(String::is_empty) {
                    continue;
                }
                title_rows += 1;
                if format.header_row.is_some_and(|asked| asked != line) {
                    continue;
                }
                let missing = wanted.missing(&row);
                if missing.is_empty() {
                    // A title may be a column's name alone, so a wider row below it goes first.
                    let is_wide = row.cells.len() > 1;
                    layouts.push((line, row, delimiter, title_rows - 1));
                    if is_wide {
                        break;
                    }
                    continue;
                }
                let is_nearer = |(fewest, best, _): &(Vec<&str>, Row, u64)| {
                    (missing.len(), best.cells.len()) < (fewest.len(), row.cells.len())
                };
                if nearest.as_ref().is_none_or(is_nearer) {
                    nearest = Some((missing, row, line));
                }
            }
        }
        layouts.sort_by_key(|(line, row, ..)| (row.cells.len() == 1, *line, usize::MAX - row.cells.len()));
        if let Some((header_row, row, delimiter, title_rows)) = layouts.into_iter().next() {
            let (time, value) = wanted.locate(&row)?;
            // With one column, a comma can only be part of a number.
            let delimiter = format.delimiter.unwrap_or(if row.cells.len() == 1 { b'\t' } else { delimiter });
            return Ok(Layout {
                encoding,
                delimiter,
                header_row,
                header: row.cells,
                title_rows,
                time,
                value,
            });
        }
    }
    Err(match nearest {
        Some((missing, row, line)) => no_column(missing[0], &row, line, wanted),
        None if format.header_row.is_some() => {
            Problem::new("the row that `header_row` names is empty", "count from 1")
        }
        None => Problem::new("the file is empty", "give it a header and at least one row"),
    })
}

fn no_column(name: &str, row: &Row, line: u64, wanted: &Wanted) -> Problem {
    let mut cause = format!("there is no column `{}`; row {line} has {}", excerpt(name), listed(&row.cells));
    if let Some(syntax) = wanted.syntax.as_ref().filter(|_| wanted.value.as_deref() == Some(name)) {
        cause += &format!("; and {syntax}");
    }
    let time = wanted.time.as_deref().map(fold);
    let nearest = instead_of(name, row.cells.iter().filter(|cell| Some(fold(cell)) != time));
    let remedy = if nearest.ends_with('?') {
        nearest
    } else {
        "use a name from the header, in backticks if an expression needs one with spaces; if the file has no \
         header, add one; if it was misread, set `delimiter`, `encoding` or `header_row`"
            .to_owned()
    };
    Problem::new(cause, remedy)
}

/// The encodings to try. Among code pages, the one in which the wanted names appear is the right one.
fn encodings(head: &[u8], format: &Format) -> Vec<&'static Encoding> {
    let is_utf8 = str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
    if let Some(known) = format.encoding.or(marked_encoding(head)).or(is_utf8.then_some(pages::UTF_8)) {
        return vec![known];
    }
    let windows = (1250..=1258).filter_map(|page| Encoding::for_label(format!("windows-{page}").as_bytes()));
    let others = [pages::WINDOWS_874, pages::SHIFT_JIS, pages::GBK, pages::EUC_KR, pages::BIG5, pages::UTF_8];
    [guess_code_page(head)].into_iter().chain(windows).chain(others).collect()
}
