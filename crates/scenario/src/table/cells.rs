//! Reads cells, and learns from them the decimal mark and the order of day and month.

use jiff::civil::Date;

use super::datetime::{self, DateOrder, WrittenDate};
use super::format::Format;
use super::number::{self, Mark, Number};
use super::times::{self, Instant, Kind};
use crate::error::{Problem, excerpt};

/// Why a cell was not read.
pub(super) enum Stop {
    /// The cause continues a sentence that begins with the cell.
    Bad(Problem),
    /// The cell shows that earlier ones were misread. The reader now knows better, and must start again.
    Again,
}

fn bad(cause: impl Into<String>, remedy: impl Into<String>) -> Stop {
    Stop::Bad(Problem::new(cause, remedy))
}

/// A habit of the file's writer, which is assumed until a cell or a key settles it.
struct Habit<T> {
    assumed: T,
    /// What settled it: a key, or a row.
    settled_by: Option<String>,
    /// The first cell that reads both ways, with its row.
    doubt: Option<(u64, String)>,
}

impl<T: Copy> Habit<T> {
    fn new(given: Option<T>, default: T, key: &str) -> Self {
        Self { assumed: given.unwrap_or(default), settled_by: given.map(|_| format!("`{key}`")), doubt: None }
    }

    /// Picks a cell's reading, of those under the assumed habit and the `other`, which differ.
    fn choose<R>(
        &mut self,
        readings: [Option<R>; 2],
        other: T,
        row: u64,
        text: &str,
    ) -> Result<Option<R>, Stop> {
        match readings {
            [None, None] => Ok(None),
            [Some(reading), Some(_)] => {
                self.doubt.get_or_insert_with(|| (row, excerpt(text)));
                Ok(Some(reading))
            }
            [Some(reading), None] => {
                self.settled_by.get_or_insert_with(|| format!("row {row}"));
                Ok(Some(reading))
            }
            [None, Some(reading)] => {
                if let Some(settled_by) = &self.settled_by {
                    let cause = format!("does not fit the way of writing that {settled_by} sets");
                    return Err(bad(
                        cause,
                        "use one decimal mark, and one order of day and month, in the whole file",
                    ));
                }
                (self.assumed, self.settled_by) = (other, Some(format!("row {row}")));
                if self.doubt.is_some() { Err(Stop::Again) } else { Ok(Some(reading)) }
            }
        }
    }

    fn open_doubt(&self) -> Option<&(u64, String)> {
        self.doubt.as_ref().filter(|_| self.settled_by.is_none())
    }
}

pub(super) struct Cells<'a> {
    format: &'a Format,
    mark: Habit<Mark>,
    order: Habit<DateOrder>,
    first_date: Option<WrittenDate>,
    has_several_dates: bool,
    /// The kind of the first time, and its row.
    pub kind: Option<(Kind, u64)>,
}

impl<'a> Cells<'a> {
    pub fn new(format: &'a Format) -> Self {
        Self {
            format,
            mark: Habit::new(format.decimal, Mark::Point, "decimal"),
            order: Habit::new(format.date_order, DateOrder::DayFirst, "date_order"),
            first_date: None,
            has_several_dates: false,
            kind: None,
        }
    }

    pub fn number(&mut self, text: &str, row: u64) -> Result<f64, Stop> {
        let number = self.try_number(text, row)?.map(|number| number.value);
        number.ok_or_else(|| bad("is not a finite number", "correct the cell, or remove the row"))
    }

    fn try_number<'t>(&mut self, text: &'t str, row: u64) -> Result<Option<Number<'t>>, Stop> {
        let mark = self.mark.assumed;
        let reading = number::parse(text, mark);
        if reading.is_some() && (self.mark.settled_by.is_some() || !text.contains(['.', ','])) {
            return Ok(reading);
        }
        self.mark.choose([reading, number::parse(text, mark.other())], mark.other(), row, text)
    }

    pub fn time(&mut self, text: &str, row: u64) -> Result<Instant, Stop> {
        let expects_number =
            self.kind.is_none_or(|(kind, _)| kind == Kind::Number) && self.compact(text).is_none();
        let date_time = if expects_number { None } else { self.date_time(text, row)? };
        let (instant, kind) = match date_time {
            Some(found) => found,
            None => match self.try_number(text, row)? {
                Some(number) => (Instant::of_number(&number).map_err(Stop::Bad)?, Kind::Number),
                None => self.date_time(text, row)?.ok_or_else(|| {
                    let remedy = "write it like 12.5 or 2024-01-31 09:30:00.25+01:00, or remove the row";
                    bad("is neither a number nor a date-time", remedy)
                })?,
            },
        };
        let (first, first_row) = *self.kind.get_or_insert((kind, row));
        if kind != first {
            let cause = format!("is {}, but row {first_row} has {}", kind.name(), first.name());
            return Err(bad(cause, "write all times alike; for date-times without a zone, set `time_zone`"));
        }
        Ok(instant)
    }

    /// Digits alone are a date-time only where `date_order` says so.
    fn compact(&self, text: &str) -> Option<datetime::DateTime> {
        (self.format.date_order == Some(DateOrder::YearFirst)).then(|| datetime::parse_compact(text))?
    }

    fn date_time(&mut self, text: &str, row: u64) -> Result<Option<(Instant, Kind)>, Stop> {
        let Some(written) = self.compact(text).or_else(|| datetime::parse(text)) else { return Ok(None) };
        let date = match written.date.map(|date| self.date(date, text, row)).transpose()? {
            Some(None) => return Ok(None),
            date => date.flatten(),
        };
        times::instant(&written, date, self.format.time_zone.as_ref()).map(Some).map_err(Stop::Bad)
    }

    fn date(&mut self, written: WrittenDate, text: &str, row: u64) -> Result<Option<Date>, Stop> {
        self.has_several_dates |= *self.first_date.get_or_insert(written) != written;
        if matches!(written, WrittenDate::Short(_)) && self.format.date_order.is_none() {
            return Err(bad(
                "does not show which number is the year",
                "set date_order = \"dmy\", \"mdy\" or \"ymd\"",
            ));
        }
        let order = self.order.assumed;
        let other = if order == DateOrder::DayFirst { DateOrder::MonthFirst } else { DateOrder::DayFirst };
        match [written.in_order(order), written.in_order(other)] {
            [one, another] if one == another => Ok(one),
            readings => self.order.choose(readings, other, row, text),
        }
    }

    /// Refuses a file that still reads two ways, or gives a note where one of them is far likelier.
    pub fn finish(&self, delimiter: u8) -> Result<Option<String>, Problem> {
        // Within one day, the order changes no gap between arrivals.
        if let Some((row, text)) = self.order.open_doubt().filter(|_| self.has_several_dates) {
            let cause =
                format!("in row {row}, `{text}` is ambiguous: no row shows whether day or month comes first");
            return Err(Problem::new(cause, "set date_order = \"dmy\" or \"mdy\" beside `file`"));
        }
        let Some((row, text)) = self.mark.open_doubt() else { return Ok(None) };
        if text.contains(',') || delimiter == b';' {
            let cause =
                format!("in row {row}, `{text}` is ambiguous: the mark may set off decimals or thousands");
            return Err(Problem::new(cause, "set decimal = \".\" or \",\" beside `file`"));
        }
        // Where commas part the cells, a point is the decimal mark.
        let note = || {
            format!(
                "`{text}` in row {row} was read with a decimal point; set decimal = \".\" to confirm, or \",\""
            )
        };
        Ok((delimiter != b',').then(note))
    }
}
