//! Supplies the year that syslog leaves out, from the order of the rows.

use jiff::civil::Date;

use super::habit::{Stop, bad};

const COMMON: i16 = 2001;
const LEAP: i16 = 2004;

#[derive(Default)]
pub(super) struct Years {
    /// Which year of the log, from 0, has shown a 29 February.
    leap: Option<i16>,
    /// The year of the log that the last row was in, and its month.
    last: Option<(i16, i8)>,
    range: Option<(Date, Date)>,
    new_year_row: Option<u64>,
}

impl Years {
    /// Forgets the rows, and keeps what they showed of leap years.
    pub fn restart(&mut self) {
        *self = Self { leap: self.leap, ..Self::default() };
    }

    pub fn date(&mut self, month: i8, day: i8, row: u64) -> Result<Option<Date>, Stop> {
        let (mut year, last_month) = self.last.unwrap_or((0, month));
        // Rows a little out of order may step back over New Year, but only from January to December.
        let step = i16::from(last_month - month > 6) - i16::from(month - last_month == 11);
        year = year.saturating_add(step);
        if step != 0 {
            self.new_year_row.get_or_insert(row);
        }
        self.last = Some((year, month));
        let first = self.leap.map_or(COMMON, |leap| LEAP.saturating_sub(leap));
        match Date::new(first.saturating_add(year), month, day) {
            Ok(date) => {
                let (earliest, latest) = self.range.unwrap_or((date, date));
                self.range = Some((earliest.min(date), latest.max(date)));
                Ok(Some(date))
            }
            Err(_) if (month, day) != (2, 29) => Ok(None),
            Err(_) if self.leap.replace(year).is_none() => Err(Stop::Again),
            Err(_) => Err(bad("is a second 29 February within four years", "add the year to the dates")),
        }
    }

    /// What was assumed, if the missing year changes any gap.
    pub fn note(&self, has_zone: bool) -> Option<String> {
        let (earliest, latest) = self.range?;
        let has_february = |year| {
            Date::new(year, 3, 1).is_ok_and(|march| earliest < march && march <= latest)
                && self.leap.is_none()
        };
        let assumed = [
            self.new_year_row.map(|row| format!("a new year was taken to begin at row {row}")),
            (earliest.year()..=latest.year())
                .any(has_february)
                .then(|| "February was given 28 days".to_owned()),
            (has_zone || (latest - earliest).get_days() > 1)
                .then(|| "the clocks were taken never to change".to_owned()),
        ];
        let assumed: Vec<_> = assumed.into_iter().flatten().collect();
        (!assumed.is_empty()).then(|| {
            format!("the dates have no year, so {}; add the year if that is wrong", assumed.join(", and "))
        })
    }
}
