//! Fills in the keys that a query leaves open, with the columns and units that are most likely meant.

use wattq_expr::Expression;

use crate::cell::Pattern;
use crate::error::{LogError, Result};
use crate::format::Table;
use crate::format_name::Format;
use crate::guess;
use crate::query::{Purpose, Query};
use crate::source::Source;
use crate::wanted::Wanted;
use crate::words::{excerpt, listed};

/// Words in the name of a column that measures work, not time.
const WORK: [&str; 9] =
    ["tokens", "bytes", "generated", "output", "length", "kb", "mb", "cycles", "instructions"];

pub(super) struct Completed {
    pub query: Query,
    pub format: Format,
    /// Whether the table has a column for each minute.
    pub is_wide: bool,
    /// Whether the sizes are in a unit of work, so that a speed must turn them into times.
    pub is_work: bool,
    pub notes: Vec<String>,
}

pub(super) fn complete(query: &Query) -> Result<Completed> {
    let (source, wanted) = (Source::of(query)?, Wanted::new(query, Purpose::Jobs, &|_| None)?);
    let table = Table::open(&source, &wanted)?;
    let (header, mut query, mut notes) = (&table.header, query.clone(), Vec::new());
    let is_wide = table.numbered_columns().is_some() && query.time.is_empty();
    let mut time: Vec<usize> = query.time.iter().filter_map(|name| header.any(&[name])).collect();
    let guesses_time = query.time.is_empty() && table.conventions.time.is_none() && !is_wide;
    if guesses_time {
        time = guess::time_columns(&table).ok_or_else(|| {
            let cause = format!("no column looks like times; it has {}", listed(header.names()));
            LogError::new(
                cause,
                "name one with `time`, and describe its spelling with `time_format` if need be",
            )
        })?;
        query.time = time.iter().map(|&column| header.label(column)).collect();
    }
    if let ([column], None) = (&time[..], &query.time_format) {
        query.time_format = clock_pattern(&table, *column).map(str::to_owned);
    }
    let scale =
        if let ([column], None) = (&time[..], query.time_scale) { seconds_in(&table, *column) } else { None };
    query.time_scale = query.time_scale.or(scale);

    let mut size = query.value.as_ref().and_then(|name| header.any(&[name]));
    if query.value.is_none() && table.conventions.size.is_none() && !is_wide {
        // The first name of an expression such as `end - duration` is a time too, but the others may be sizes.
        let leading =
            |text: &String| header.find(&Expression::parse(text).ok()?.names().first()?.text).ok()?;
        let times: Vec<usize> = time.iter().copied().chain(query.time.iter().filter_map(leading)).collect();
        query.value = guess::size(&table, &times);
        let column = query.value.as_ref().and_then(|name| header.any(&[name]));
        size = column;
        let is_bare = |&column: &usize| {
            table.nature(column).number().is_some() && guess::unit(&table, column).is_none()
        };
        let bare = column
            .filter(is_bare)
            .filter(|&column| table.format != Format::AccessLog && !header.has_word(column, &WORK));
        if let Some(name) = bare.map(|column| header.operand(column)) {
            let unit = if scale.is_some() {
                "the unit of the times"
            } else {
                "seconds, or the unit of times that are plain numbers"
            };
            notes.push(format!(
                "`{}` names no unit, and was taken to be in {unit}; if not, convert it in `size`",
                excerpt(&name)
            ));
        }
        // A difference of two plain numbers is in their unit too.
        let is_plain_difference = column.is_none()
            && guess::start_and_end(&table).is_some_and(|(start, end)| {
                table.nature(start).number().is_some()
                    && query.value == Some(format!("{} - {}", header.operand(end), header.operand(start)))
            });
        if let Some((text, scale)) = query.value.as_ref().zip(scale) {
            let operand = bare
                .map(|column| header.operand(column))
                .or(is_plain_difference.then(|| format!("({text})")));
            query.value = operand.map(|operand| format!("{operand} * {scale:e}")).or(query.value);
        }
    }
    let is_work = size.is_some_and(|column| header.has_word(column, &WORK));

    // nginx stamps a request's end, and so does a column of that name.
    let duration = size
        .map(|column| header.operand(column))
        .filter(|_| scale.is_none())
        .or(query.value.clone())
        .filter(|_| !is_work);
    if let Some(column) = table.request_time().filter(|_| query.time.is_empty()) {
        query.time = vec![format!("time - {}", header.operand(column))];
    } else if let (&[column], Some(duration), true) = (&time[..], duration, guesses_time)
        && guess::is_end(&table, column)
    {
        let factor = query.time_scale.take().map_or(String::new(), |scale| format!(" * {scale:e}"));
        let duration =
            if duration.contains(['+', '-']) && size.is_none() { format!("({duration})") } else { duration };
        query.time = vec![format!("{}{factor} - {duration}", header.operand(column))];
    }
    Ok(Completed { query, format: table.format, is_wide, is_work, notes })
}

/// The pattern of clock times that are typed as digits, if a leading zero shows that they are no plain numbers.
fn clock_pattern(table: &Table<'_>, column: usize) -> Option<&'static str> {
    let fits = |pattern: &&str| {
        let is_clock = |cell: &str| {
            cell.len() == pattern.len() && Pattern::new(pattern).is_ok_and(|pattern| pattern.fits(cell))
        };
        table.sampled(column).all(is_clock)
    };
    ["%H%M", "%H%M%S"]
        .into_iter()
        .find(fits)
        .filter(|_| table.sampled(column).any(|cell| cell.starts_with('0')))
}

/// The seconds in the unit of a column of numbers, if its size or its name shows that it is not the second.
fn seconds_in(table: &Table<'_>, column: usize) -> Option<f64> {
    let typical = table.nature(column).number().filter(|_| !table.holds_moments(column))?;
    // The years from 2001 to 2065, in units since 1970.
    let by_size = [1e-3, 1e-6, 1e-9].into_iter().find(|unit| (1e9..3e9).contains(&(typical * unit)));
    by_size.or(guess::unit(table, column).map(|(_, seconds)| seconds).filter(|&seconds| seconds != 1.0))
}
