//! A time, kept to the last digit until the first is subtracted.

use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::datetime::DateTime;
use super::number::Number;
use crate::error::{LogError, Result};

pub(crate) const DAY: i64 = 86_400;

/// A time in two parts, since one float cannot hold nanoseconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Instant {
    pub whole: i64,
    pub fraction: f64,
}

/// How the times of a file are written. All must be of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    /// Also a time since the start, such as `25:00:00`.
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

    pub fn has_date(self) -> bool {
        matches!(self, Self::Zoned | Self::Unzoned)
    }
}

impl Instant {
    pub fn of(value: f64) -> Result<Self> {
        if value.abs() <= 9e18 {
            return Ok(Self { whole: value.floor() as i64, fraction: value - value.floor() });
        }
        Err(LogError::new("is too large for a time", "subtract the first time from all"))
    }

    pub(super) fn of_number(number: &Number<'_>) -> Result<Self> {
        let rounded = Self::of(number.value)?;
        let (whole, fraction) = number.plain.split_at(number.plain.find('.').unwrap_or(number.plain.len()));
        let is_decimal = !number.plain.bytes().any(|byte| matches!(byte, b'-' | b'e' | b'E'));
        Ok(match whole.parse() {
            Ok(whole) if is_decimal => Self { whole, fraction: fraction.parse().unwrap_or(0.0) },
            _ => rounded,
        })
    }

    /// The instant of a date-time whose date has been settled.
    pub(super) fn of_date_time(
        written: &DateTime,
        date: Option<Date>,
        zone: Option<&TimeZone>,
    ) -> Result<(Self, Kind)> {
        let civil = date.unwrap_or(Date::constant(1970, 1, 1)).to_datetime(written.time);
        let (offset, kind) = match (date, written.offset, zone) {
            (None, offset, _) => (offset.unwrap_or(Offset::UTC), Kind::TimeOfDay),
            (_, Some(offset), _) => (offset, Kind::Zoned),
            (_, None, None) => (Offset::UTC, Kind::Unzoned),
            (_, None, Some(zone)) => match zone.to_ambiguous_timestamp(civil).offset() {
                AmbiguousOffset::Unambiguous { offset } => (offset, Kind::Zoned),
                _ => {
                    let cause = "is skipped or repeated when the clocks change in that `time_zone`";
                    return Err(LogError::new(cause, "add the offset to such times, like 02:30:00+01:00"));
                }
            },
        };
        let stamp = offset.to_timestamp(civil.date().at(civil.hour(), civil.minute(), civil.second(), 0));
        let whole = stamp.map_err(|_| LogError::new("is too far off", "correct the year"))?.as_second();
        Ok((Self { whole, fraction: f64::from(written.time.subsec_nanosecond()) / 1e9 }, kind))
    }

    pub fn since(self, start: Self) -> f64 {
        let whole =
            self.whole.checked_sub(start.whole).map_or(self.whole as f64 - start.whole as f64, |d| d as f64);
        whole + (self.fraction - start.fraction)
    }

    /// The same time in a unit that is `ticks` times as long.
    pub fn divided(self, ticks: i64) -> Self {
        let fraction = (self.whole.rem_euclid(ticks) as f64 + self.fraction) / ticks as f64;
        Self { whole: self.whole.div_euclid(ticks), fraction }
    }

    pub fn earlier_by(self, seconds: f64) -> Result<Self> {
        let shift = Self::of(self.fraction - seconds)?;
        Ok(Self { whole: self.whole.saturating_add(shift.whole), fraction: shift.fraction })
    }
}
