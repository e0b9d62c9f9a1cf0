//! Date-times that a `time_format` describes.

use jiff::civil::Time;
use jiff::fmt::strtime;
use jiff::tz::Offset;

use super::datetime::{DateTime, WrittenDate};

/// A strftime pattern.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pattern {
    text: String,
    /// How many digits it takes, if it is digits alone.
    digits: Option<usize>,
}

impl Pattern {
    /// Fails with the reason if the text is no pattern.
    pub fn new(text: &str) -> Result<Self, String> {
        // Python writes the point before a fraction itself, and so does not make the fraction optional.
        let text = text.replace("%S.%f", "%S%.f").replace("%L", "%3f");
        let example = jiff::Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
        strtime::format(&text, &example).map_err(|error| error.to_string())?;
        if !text.contains('%') {
            return Err("it has no field".to_owned());
        }
        let width = |field: &[u8]| match field {
            b"%Y" => Some(4),
            b"%j" => Some(3),
            b"%y" | b"%m" | b"%d" | b"%H" | b"%M" | b"%S" => Some(2),
            _ => None,
        };
        Ok(Self { digits: text.as_bytes().chunks(2).map(width).sum(), text })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn fits(&self, text: &str) -> bool {
        self.parse(text).is_some()
    }

    pub(super) fn parse(&self, text: &str) -> Option<DateTime> {
        // A spreadsheet drops leading zeros, and `130` would otherwise be read as 13:00.
        let fields = match self.digits {
            Some(width) if text.len() < width && !text.is_empty() => {
                strtime::parse(&self.text, format!("{text:0>width$}"))
            }
            _ => strtime::parse(&self.text, text),
        };
        let fields = fields.ok()?;
        if let Some(stamp) = fields.timestamp() {
            let civil = Offset::UTC.to_datetime(stamp);
            let date = Some(WrittenDate::Certain(civil.date()));
            return Some(DateTime { date, time: civil.time(), offset: Some(Offset::UTC) });
        }
        let date = match (fields.year().or(fields.iso_week_year()), fields.month(), fields.day()) {
            (Some(_), ..) => Some(WrittenDate::Certain(fields.to_date().ok()?)),
            (None, Some(month), Some(day)) => Some(WrittenDate::Yearless(month, day)),
            (None, None, None) if fields.day_of_year().is_none() => None,
            _ => return None,
        };
        let time = match fields.hour() {
            Some(_) => fields.to_time().ok()?,
            None => Time::new(
                0,
                fields.minute().unwrap_or(0),
                fields.second().unwrap_or(0),
                fields.subsec_nanosecond().unwrap_or(0),
            )
            .ok()?,
        };
        Some(DateTime { date, time, offset: fields.offset() })
    }
}
