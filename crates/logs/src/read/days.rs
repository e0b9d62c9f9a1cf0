//! Notices when times of day alone are from several days.

use crate::cell::{DAY, Instant, Nature};
use crate::error::{LogError, Result};
use crate::format::Table;
use crate::record::Record;
use crate::words::{excerpt, time_value};

/// Rows a little out of order are usual. A fall of more than this is more likely a new day.
const LONG_FALL: f64 = 3600.0;

#[derive(Default)]
pub(super) struct Days {
    /// The column that holds the dates, and the value of `time` that would use it.
    pub dates: Option<(usize, String)>,
    last: Option<Instant>,
    last_date: String,
    rows: u64,
    date_changes: u64,
    /// The first rows at which the date changes, the time falls with it, falls far, and falls by half a day.
    change: Option<u64>,
    fall_with_change: Option<u64>,
    long_fall: Option<u64>,
    midnight: Option<u64>,
}

impl Days {
    pub fn new(table: &Table<'_>, stamp: &[usize]) -> Self {
        let dates = if let &[time] = stamp { date_column(table, time) } else { None };
        let time = |date| time_value(&[date, stamp[0]].map(|column| table.header.label(column)));
        Self { dates: dates.map(|date| (date, time(date))), ..Self::default() }
    }

    pub fn see(&mut self, stamp: Instant, record: &Record) {
        let fall = self.last.replace(stamp).map_or(0.0, |last| last.since(stamp));
        let date = self.dates.as_ref().map_or("", |&(column, _)| record.cell(column));
        let changes = !date.is_empty() && !self.last_date.is_empty() && date != self.last_date;
        if !date.is_empty() {
            date.clone_into(&mut self.last_date);
        }
        self.rows += 1;
        self.date_changes += u64::from(changes);
        let first_at = |first: &mut Option<u64>, holds: bool| *first = first.or(holds.then_some(record.row));
        first_at(&mut self.change, changes);
        first_at(&mut self.fall_with_change, changes && fall > 0.0);
        first_at(&mut self.long_fall, fall > LONG_FALL);
        first_at(&mut self.midnight, fall > (DAY / 2) as f64);
    }

    pub fn finish(&self, table: &Table<'_>) -> Result<Option<String>> {
        let remedy = match &self.dates {
            Some((_, time)) => format!("set time = {time}"),
            None => "add dates to the times, or name their column too, as in time = [\"Date\", \"Time\"]"
                .to_owned(),
        };
        if let Some(row) = self.midnight {
            let cause = format!("the time of day in row {row} is ambiguous: it may be on the next day");
            return Err(LogError::new(cause, remedy));
        }
        let Some(((column, _), row)) = self.dates.as_ref().zip(self.fall_with_change.or(self.change)) else {
            return Ok(self.long_fall.filter(|_| self.dates.is_none()).map(|row| {
                format!("the time of day falls in row {row}, yet all rows were taken to be of one day; if they are not, {remedy}")
            }));
        };
        let cause = format!(
            "`{}` changes in row {row}, and times of day alone fold all days into one",
            excerpt(&table.header.names()[*column])
        );
        // A date that changes from row to row, such as a date of birth, may have nothing to do with the times.
        if self.fall_with_change.is_some() && 2 * self.date_changes < self.rows {
            return Err(LogError::new(cause, format!("{remedy}, or keep one day with `where`")));
        }
        Ok(Some(format!("{cause}; if it is their date, {remedy}")))
    }
}

/// The column of dates that is nearest to a column of times of day.
fn date_column(table: &Table<'_>, time: usize) -> Option<usize> {
    let is_midnight = |cell: &str| cell.ends_with("00:00:00") || cell.ends_with(" 0:00");
    let holds_dates = |column: &usize| match table.nature(*column) {
        Nature::Date => true,
        Nature::DateTime => table.sampled(*column).all(is_midnight),
        _ => table.header.has_word(*column, &["date", "day", "datum"]),
    };
    let is_clock = table.nature(time) == Nature::TimeOfDay || table.spelling.time_format.is_some();
    let others = (0..table.header.width()).filter(|&column| is_clock && column != time);
    others.filter(holds_dates).min_by_key(|&column| column.abs_diff(time))
}
