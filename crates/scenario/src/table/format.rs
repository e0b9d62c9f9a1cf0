//! The keys that name a data file, and those that settle what it leaves open.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use jiff::tz::TimeZone;

use super::datetime::{DateOrder, fixed_zone};
use super::number::Mark;
use crate::error::Checked;
use crate::limits;
use crate::node::Node;
use crate::params::Params;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Format {
    /// The file as the scenario names it.
    pub name: String,
    pub path: PathBuf,
    pub delimiter: Option<u8>,
    pub decimal: Option<Mark>,
    pub encoding: Option<&'static Encoding>,
    pub header_row: Option<u64>,
    pub date_order: Option<DateOrder>,
    pub time_zone: Option<TimeZone>,
    pub has_time_scale: bool,
}

impl Format {
    pub const KEYS: [&str; 5] = ["file", "delimiter", "decimal", "encoding", "header_row"];

    pub fn read(node: &Node, folder: &Path, params: &Params<'_>) -> Checked<Self> {
        let name = node.require("file", "\"log.csv\"")?.text()?;
        let orders =
            [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst), ("ymd", DateOrder::YearFirst)];
        let header_row = node.get("header_row").map(|row| row.whole(1, limits::HEADER_ROWS as u64, params));
        Ok(Self {
            name: name.to_owned(),
            path: folder.join(name),
            delimiter: node.get("delimiter").map(delimiter).transpose()?,
            decimal: node
                .get("decimal")
                .map(|n| n.choice(&[(".", Mark::Point), (",", Mark::Comma)]))
                .transpose()?,
            encoding: node.get("encoding").map(encoding).transpose()?,
            header_row: header_row.transpose()?,
            date_order: node.get("date_order").map(|order| order.choice(&orders)).transpose()?,
            time_zone: node.get("time_zone").map(time_zone).transpose()?,
            has_time_scale: node.get("time_scale").is_some(),
        })
    }
}

fn delimiter(node: &Node) -> Checked<u8> {
    match node.text()?.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(node
            .malformed("a delimiter is one punctuation mark or space", "use \",\", \";\", \"|\" or \"tab\"")),
    }
}

fn encoding(node: &Node) -> Checked<&'static Encoding> {
    Encoding::for_label_no_replacement(node.text()?.as_bytes()).ok_or_else(|| {
        node.malformed(
            "the encoding is not known",
            "use a name like utf-8, utf-16le, windows-1252, gbk or shift_jis",
        )
    })
}

fn time_zone(node: &Node) -> Checked<TimeZone> {
    let name = node.text()?.trim();
    fixed_zone(name).or_else(|| TimeZone::get(name).ok()).ok_or_else(|| {
        node.malformed(
            "the time zone is not known",
            "use a name like Europe/Berlin or UTC, or an offset like +02:00",
        )
    })
}
