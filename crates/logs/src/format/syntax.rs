//! Tells from a file's first lines how they split into cells.

use encoding_rs::Encoding;

use super::delimited::Body;
use super::{access_log, iis, json_keys, swf};
use crate::bytes::Lines;
use crate::error::{LogError, Result};
use crate::format_name::Format;
use crate::limits;

#[derive(Clone, Debug)]
pub(super) enum Syntax {
    Delimited(Body),
    Json,
    Swf,
    AccessLog,
    Iis,
}

/// The first lines that are not empty.
pub(super) fn first_lines(head: &[u8], encoding: &'static Encoding) -> Vec<String> {
    let (mut lines, mut line, mut found) = (Lines::new(head, encoding), String::new(), Vec::new());
    while found.len() < limits::HEADER_ROWS && lines.append_to(&mut line) == Ok(true) {
        found.extend(Some(std::mem::take(&mut line)).filter(|line| !line.trim().is_empty()));
    }
    found
}

/// The syntax of a file that is no table with a delimiter.
pub(super) fn special_syntax(format: Option<Format>, lines: &[String]) -> Option<(Format, Syntax)> {
    let objects = || lines.iter().take(20).filter(|line| json_keys::is_object(line)).count();
    let begins_as_json = || lines.first().is_some_and(|line| line.trim_start().starts_with("{\""));
    let is_json = || begins_as_json() || 2 * objects() > lines.len().min(20);
    let is = |own, is_shown: &dyn Fn() -> bool| format.map_or_else(is_shown, |format| format == own);
    if is(Format::Jsonl, &is_json) || (format == Some(Format::K6) && is_json()) {
        Some((Format::Jsonl, Syntax::Json))
    } else if is(Format::Iis, &|| iis::is_shown_by(lines)) {
        Some((Format::Iis, Syntax::Iis))
    } else if is(Format::Swf, &|| swf::is_shown_by(lines)) {
        Some((Format::Swf, Syntax::Swf))
    } else {
        is(Format::AccessLog, &|| access_log::is_shown_by(lines))
            .then_some((Format::AccessLog, Syntax::AccessLog))
    }
}

pub(super) fn refuse_documents(lines: &[String]) -> Result<()> {
    let start: String = lines.iter().take(2).flat_map(|line| line.trim().chars().take(20)).collect();
    if start.starts_with("[{") || lines.first().is_some_and(|line| line.trim() == "{") {
        let remedy = "put one object on each line: jq -c '.[]' does so for a list, and jq -c . for objects";
        return Err(LogError::new("it is a JSON document, not JSON lines", remedy));
    }
    if ["<?xml", "<!doctype", "<html"].iter().any(|mark| start.to_lowercase().starts_with(mark)) {
        let remedy = "export the table as CSV; in JMeter, set jmeter.save.saveservice.output_format=csv";
        return Err(LogError::new("it is XML or HTML, not a table", remedy));
    }
    Ok(())
}
