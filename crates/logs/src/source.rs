//! The keys that settle how a file is written, checked.

use std::path::PathBuf;

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use crate::cell::{DateOrder, Mark, Pattern, Spelling, fixed_zone};
use crate::error::{LogError, Result};
use crate::format_name::Format;
use crate::query::Query;
use crate::words::{excerpt, listed, nearest};

pub(crate) struct Source {
    pub path: PathBuf,
    pub format: Option<Format>,
    pub skips_missing: bool,
    pub delimiter: Option<u8>,
    pub encoding: Option<&'static Encoding>,
    pub header_row: Option<u64>,
    pub spelling: Spelling,
}

impl Source {
    pub fn of(query: &Query) -> Result<Self> {
        let orders =
            [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst), ("ymd", DateOrder::YearFirst)];
        Ok(Self {
            path: query.path.clone(),
            format: choice("format", &query.format, Format::NAMES)?,
            skips_missing: choice("missing", &query.missing, &[("error", false), ("skip", true)])?
                == Some(true),
            delimiter: query.delimiter.as_deref().map(delimiter).transpose()?,
            encoding: query.encoding.as_deref().map(encoding).transpose()?,
            header_row: query.header_row,
            spelling: Spelling {
                decimal: choice("decimal", &query.decimal, &[(".", Mark::Point), (",", Mark::Comma)])?,
                date_order: choice("date_order", &query.date_order, &orders)?,
                time_zone: query.time_zone.as_deref().map(time_zone).transpose()?,
                time_format: query.time_format.as_deref().map(time_format).transpose()?,
                minutes_first: false,
            },
        })
    }
}

fn choice<T: Copy>(key: &'static str, given: &Option<String>, options: &[(&str, T)]) -> Result<Option<T>> {
    let Some(name) = given.as_deref().map(str::trim) else { return Ok(None) };
    if let Some(&(_, meaning)) = options.iter().find(|(option, _)| option.eq_ignore_ascii_case(name)) {
        return Ok(Some(meaning));
    }
    let names: Vec<&str> = options.iter().map(|&(option, _)| option).collect();
    let remedy =
        nearest(name, names.iter().copied()).unwrap_or_else(|| format!("use one of {}", listed(&names)));
    Err(LogError::new(format!("`{}` is not known", excerpt(name)), remedy).at(key))
}

fn delimiter(text: &str) -> Result<u8> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => {
            let remedy = "use \",\", \";\", \"|\", \" \" or \"tab\"";
            Err(LogError::new("a delimiter is one punctuation mark or space", remedy).at("delimiter"))
        }
    }
}

fn encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let remedy = "use a name like utf-8, utf-16le, windows-1252, gbk or shift_jis";
        LogError::new("the encoding is not known", remedy).at("encoding")
    })
}

fn time_zone(name: &str) -> Result<TimeZone> {
    fixed_zone(name.trim()).or_else(|| TimeZone::get(name.trim()).ok()).ok_or_else(|| {
        let remedy = "use a name like Europe/Berlin or UTC, or an offset like +02:00";
        LogError::new("the time zone is not known", remedy).at("time_zone")
    })
}

fn time_format(text: &str) -> Result<Pattern> {
    Pattern::new(text).map_err(|reason| {
        let remedy = "use strftime's fields, as in \"%H%M\" or \"%d.%m.%Y %H:%M:%S\"";
        LogError::new(format!("it is no strftime pattern: {reason}"), remedy).at("time_format")
    })
}
