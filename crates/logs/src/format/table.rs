//! A log whose format and columns are known, from which rows can be read any number of times.

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use super::conventions::Conventions;
use super::delimited::Delimiter;
use super::splitter::Splitter;
use super::syntax::{Syntax, first_lines, refuse_documents, special_syntax};
use super::{access_log, iis, jmeter, json_keys, jsonl, k6, named, sacct, swf};
use crate::bytes::{self, Lines, likely_encodings};
use crate::cell::{Mark, Spelling};
use crate::error::{LogError, Result};
use crate::format_name::Format;
use crate::header::Header;
use crate::limits;
use crate::record::Record;
use crate::source::Source;
use crate::wanted::Wanted;

/// The cells and the bytes of the first rows that are kept, to judge the columns by.
const SAMPLE: usize = 1 << 20;

pub(crate) struct Table<'a> {
    pub source: &'a Source,
    pub format: Format,
    pub header: Header,
    /// The first rows.
    pub sample: Vec<Record>,
    pub conventions: Conventions,
    pub spelling: Spelling,
    pub notes: Vec<String>,
    encoding: &'static Encoding,
    syntax: Syntax,
}

pub(crate) struct Rows {
    lines: Lines<'static>,
    splitter: Box<dyn Splitter>,
}

impl Rows {
    pub fn next(&mut self, record: &mut Record) -> Result<bool> {
        record.clear();
        self.splitter.split(&mut self.lines, record)
    }
}

impl<'a> Table<'a> {
    pub fn open(source: &'a Source, wanted: &Wanted) -> Result<Self> {
        let head = bytes::head(&source.path)?;
        let encoding = likely_encodings(&head, source.encoding)[0];
        let lines = first_lines(&head, encoding);
        if source.format != Some(Format::Csv) {
            refuse_documents(&lines)?;
            sacct::refuse_fixed_widths(&lines)?;
        }
        let delimited = || -> Result<Self> {
            let layout = named::find(&head, source, wanted)?;
            let mut table = Self::new(
                source,
                Format::Csv,
                layout.header,
                layout.encoding,
                Syntax::Delimited(layout.body),
            );
            table.notes.extend(layout.note);
            Ok(table)
        };
        let mut table = match special_syntax(source.format, &lines) {
            None => delimited()?,
            Some((format, syntax)) => {
                let all_lines = || Ok::<_, LogError>(Lines::new(bytes::unpacked(&source.path)?, encoding));
                let suffices = |header: &Header| wanted.missing(header).is_empty();
                let header = match syntax {
                    Syntax::Json => json_keys::header(all_lines()?, suffices)?,
                    Syntax::Iis => iis::header(all_lines()?, suffices)?,
                    Syntax::Swf => swf::header(),
                    _ => access_log::header(&lines),
                };
                if suffices(&header) {
                    Self::new(source, format, header, encoding, syntax)
                } else {
                    let remedy = "use one of these names, in backticks if an expression needs one with signs, or set `format`";
                    let error = wanted.no_column(&header, &format!("read as {}, it", format.name()), remedy);
                    // Names that the format lacks may be in a header that someone added.
                    let may_be_table =
                        source.format.is_none() && matches!(format, Format::Swf | Format::AccessLog);
                    may_be_table
                        .then(|| {
                            delimited().ok().filter(|table: &Self| wanted.missing(&table.header).is_empty())
                        })
                        .flatten()
                        .ok_or(error)?
                }
            }
        };
        if !wanted.missing(&table.header).is_empty() {
            let remedy = "count columns from $1; if the file was misread, set `delimiter`";
            return Err(wanted.no_column(&table.header, "it", remedy));
        }
        table.adopt_conventions(&lines, wanted)?;
        Ok(table)
    }

    fn new(
        source: &'a Source,
        format: Format,
        header: Header,
        encoding: &'static Encoding,
        syntax: Syntax,
    ) -> Self {
        let (spelling, conventions) = (source.spelling.clone(), Conventions::default());
        Self {
            source,
            format,
            header,
            sample: Vec::new(),
            conventions,
            spelling,
            notes: Vec::new(),
            encoding,
            syntax,
        }
    }

    fn adopt_conventions(&mut self, lines: &[String], wanted: &Wanted) -> Result<()> {
        let asked = self.source.format;
        let is_sacct = asked.map_or_else(
            || sacct::is_shown_by(&self.header, self.delimiter(), lines),
            |f| f == Format::Sacct,
        );
        if let Syntax::Delimited(body) = &mut self.syntax
            && is_sacct
        {
            self.format = Format::Sacct;
            // sacct quotes nothing, but a spreadsheet that saved its output again may have.
            if body.delimiter == Delimiter::Byte(b'|')
                && !lines.first().is_some_and(|line| line.starts_with('"'))
            {
                body.delimiter = Delimiter::Bare(b'|');
            }
        }
        self.sample = self.first_rows()?;
        let (header, sample) = (&self.header, &self.sample);
        self.format = asked.unwrap_or(match self.format {
            Format::Csv | Format::Jsonl if k6::is_shown_by(header, sample) => Format::K6,
            Format::Csv if jmeter::is_shown_by(header) => Format::Jmeter,
            found => found,
        });
        let filtered = wanted.filtered(header);
        self.conventions = match self.format {
            Format::Csv | Format::Jsonl => Conventions::default(),
            Format::Swf => swf::conventions(),
            Format::Sacct => sacct::conventions(header),
            Format::AccessLog => access_log::conventions(header, sample),
            Format::Iis => iis::conventions(header, sample),
            Format::K6 => k6::conventions(header, sample, &filtered),
            Format::Jmeter => jmeter::conventions(header, sample, &filtered),
        };
        self.notes.extend(self.conventions.note.take());
        self.spelling.minutes_first = self.format == Format::Sacct;
        if self.delimiter().is_none() && self.format != Format::Csv {
            self.spelling.decimal.get_or_insert(Mark::Point);
        }
        if self.format == Format::Iis {
            self.spelling.time_zone.get_or_insert(TimeZone::UTC);
        }
        let screen = self.conventions.screen.as_ref();
        self.sample.retain(|row| screen.is_none_or(|screen| screen(row).is_none()));
        Ok(())
    }

    fn first_rows(&self) -> Result<Vec<Record>> {
        let mut rows = self.rows(&Vec::from_iter(0..self.header.width()))?;
        let (mut sample, mut record, mut size) = (Vec::new(), Record::default(), 0);
        // An error is met again, in its turn, when all rows are read.
        for _ in 0..limits::HEADER_ROWS {
            if size > SAMPLE || rows.next(&mut record) != Ok(true) {
                break;
            }
            size += record.text.len() + record.spans.len().max(self.header.width());
            sample.extend(record.flaw.is_none().then(|| record.clone()));
        }
        Ok(sample)
    }

    /// The rows from the top. Cells outside `columns` may be left empty.
    pub fn rows(&self, columns: &[usize]) -> Result<Rows> {
        let splitter: Box<dyn Splitter> = match &self.syntax {
            Syntax::Delimited(body) => Box::new(body.clone()),
            Syntax::Json => {
                Box::new(jsonl::Objects::new(&self.header, &[columns, &self.conventions.screened].concat()))
            }
            Syntax::Swf => Box::new(swf::Jobs),
            Syntax::AccessLog => Box::new(access_log::Requests::new()),
            Syntax::Iis => Box::new(iis::Entries::new(&self.header)),
        };
        Ok(Rows { lines: Lines::new(bytes::unpacked(&self.source.path)?, self.encoding), splitter })
    }

    pub fn delimiter(&self) -> Option<u8> {
        if let Syntax::Delimited(body) = &self.syntax { body.delimiter.byte() } else { None }
    }

    /// Whether people may have edited the file, and added units, totals or comments.
    pub fn is_sheet(&self) -> bool {
        matches!(self.syntax, Syntax::Delimited(_))
    }
}
