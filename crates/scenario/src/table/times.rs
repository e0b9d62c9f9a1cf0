//! The column of arrival times: numbers or date-times, kept to the last digit until the first is subtracted.

use jiff::civil::Date;
use jiff::tz::{Offset, TimeZone};

use super::datetime::{DateTime, parse_compact};
use super::number::Number;
use crate::error::Problem;

const DAY: i64 = 86_400;

/// A time in two parts, since one float cannot hold nanoseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Instant {
    whole: i64,
    fraction: f64,
}

impl Instant {
    pub fn of_number(number: &Number<'_>) -> Result<Self, Problem> {
        if number.value.abs() > 9e18 {
            return Err(Problem::new("is too large for a time", "subtract the first time from all"));
        }
        let (whole, fraction) = number.plain.split_at(number.plain.find('.').unwrap_or(number.plain.len()));
        let is_decimal = !number.plain.bytes().any(|byte| b"-eE".contains(&byte));
        let (whole, fraction) = match whole.parse() {
            Ok(whole) if is_decimal => (whole, fraction.parse().unwrap_or(0.0)),
            _ => (number.value.floor() as i64, number.value - number.value.floor()),
        };
        Ok(Self { whole, fraction })
    }

    pub fn since(self, start: Self) -> f64 {
        let whole =
            self.whole.checked_sub(start.whole).map_or(self.whole as f64 - start.whole as f64, |d| d as f64);
        whole + (self.fraction - start.fraction)
    }
}

/// How the times of a file are written. All must be of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    TimeOfDay,
    Zoned,
    Unzoned,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::TimeOfDay => "a time of day",
            Self::Zoned => "a date-time with a zone",
            Self::Unzoned => "a date-time without a zone",
        }
    }

    /// What a reader should know about times of this kind that run from `first` to `last`.
    pub fn caution(self, first: Instant, last: Instant, has_time_scale: bool) -> Option<&'static str> {
        let span = last.since(first);
        let spells_date = |time: Instant| parse_compact(&time.whole.to_string()).is_some();
        match self {
            Self::Number if has_time_scale => None,
            Self::Number if spells_date(first) && spells_date(last) => Some(
                "the times look like dates without separators, and were taken as plain numbers; \
                 set date_order = \"ymd\" for dates, or time_scale = 1 to confirm",
            ),
            // Days since 1900, in the years from 2000 to 2050.
            Self::Number if first.whole > 36_526 && last.whole < 54_789 && span < 366.0 => Some(
                "the times look like a spreadsheet's day numbers, and were taken as they are; \
                 set time_scale = 86400 for seconds, or 1 to confirm",
            ),
            Self::Number if first.whole > 500_000_000_000 => Some(
                "the times look like milliseconds or less since 1970, and were taken as they are; \
                 set time_scale = 0.001 (or 1e-6, 1e-9) for seconds, or 1 to confirm",
            ),
            Self::Unzoned if span > DAY as f64 => Some(
                "the times name no zone and were read as UTC; set `time_zone` if the clocks may have changed, \
                 or time_zone = \"UTC\" to confirm",
            ),
            _ => None,
        }
    }
}

/// The instant of a date-time whose date has been settled.
pub(super) fn instant(
    written: &DateTime,
    date: Option<Date>,
    zone: Option<&TimeZone>,
) -> Result<(Instant, Kind), Problem> {
    let civil = date.unwrap_or(Date::constant(1970, 1, 1)).to_datetime(written.time);
    let (offset, kind) = match (date, written.offset, zone) {
        (None, offset, _) => (offset.unwrap_or(Offset::UTC), Kind::TimeOfDay),
        (_, Some(offset), _) => (offset, Kind::Zoned),
        (_, None, None) => (Offset::UTC, Kind::Unzoned),
        (_, None, Some(zone)) => match zone.to_ambiguous_timestamp(civil).offset() {
            jiff::tz::AmbiguousOffset::Unambiguous { offset } => (offset, Kind::Zoned),
            _ => {
                let cause = "is skipped or repeated when the clocks change in that `time_zone`";
                return Err(Problem::new(cause, "add the offset to such times, like 02:30:00+01:00"));
            }
        },
    };
    let stamp = offset.to_timestamp(civil.with().subsec_nanosecond(0).build().unwrap_or(civil));
    let whole = stamp.map_err(|_| Problem::new("is too far off", "correct the year"))?.as_second();
    Ok((Instant { whole, fraction: f64::from(written.time.subsec_nanosecond()) / 1e9 }, kind))
}

/// Whether a time of day lies so far before the one above it that midnight may have come between.
pub(super) fn passes_midnight(previous: Instant, next: Instant) -> bool {
    previous.since(next) > (DAY / 2) as f64
}
