//! The columns that most likely hold times, sizes and counts, judged by their names and their first cells.

use crate::cell::Nature;
use crate::format::Table;
use crate::format_name::Format;

const ARRIVAL: [&str; 9] =
    ["arrival", "arrived", "arrive", "arrivals", "submit", "submitted", "received", "created", "enqueued"];
const START: [&str; 4] = ["start", "started", "begin", "began"];
const END: [&str; 7] = ["end", "ended", "finish", "finished", "completed", "completion", "stop"];
const TIME: [&str; 8] = ["timestamp", "ts", "time", "datetime", "date", "t", "stamp", "when"];
const DURATION: [&str; 8] = ["duration", "elapsed", "service", "runtime", "took", "taken", "dur", "exec"];
const WEAK_DURATION: [&str; 9] =
    ["latency", "run", "response", "request", "processing", "size", "work", "generated", "output"];
const COUNT: [&str; 14] = [
    "count",
    "counts",
    "n",
    "requests",
    "hits",
    "calls",
    "invocations",
    "arrivals",
    "visits",
    "events",
    "frequency",
    "freq",
    "occurrences",
    "jobs",
];
/// Words that name a unit, what turns it into seconds in an expression, and its seconds.
const UNITS: [(&[&str], &str, f64); 6] = [
    (&["s", "sec", "secs", "seconds"], "", 1.0),
    (&["ms", "msec", "milli", "millis", "milliseconds"], " / 1000", 1e-3),
    (&["us", "µs", "usec", "micros", "microseconds"], " / 1e6", 1e-6),
    (&["ns", "nanos", "nanoseconds"], " / 1e9", 1e-9),
    (&["min", "mins", "minutes"], " * 60", 60.0),
    (&["hours", "hrs"], " * 3600", 3600.0),
];
/// Columns further right are not looked at.
const MOST_COLUMNS: usize = 200;

fn columns(table: &Table<'_>) -> std::ops::Range<usize> {
    0..table.header.width().min(MOST_COLUMNS)
}

/// What turns a column into seconds, if its name has a unit.
pub(crate) fn unit(table: &Table<'_>, column: usize) -> Option<(&'static str, f64)> {
    UNITS
        .iter()
        .find(|(words, ..)| table.header.has_word(column, words))
        .map(|&(_, text, seconds)| (text, seconds))
}

fn is_identifier(table: &Table<'_>, column: usize) -> bool {
    let numbers = table.numbers(column);
    table.header.has_word(column, &["id", "index", "no", "status", "code", "port", "pid"])
        || (numbers.len() > 2 && numbers[0] <= 1.0 && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0))
}

/// The column of arrival times, or of their dates and their times of day.
pub(crate) fn time_columns(table: &Table<'_>) -> Option<Vec<usize>> {
    let has = |column, words: &[&str]| table.header.has_word(column, words);
    let score = |&column: &usize| {
        let rises = || {
            let numbers = table.numbers(column);
            let falls = numbers.windows(2).filter(|pair| pair[1] < pair[0]).count();
            4 * falls < numbers.len() && numbers.first() < numbers.last()
        };
        let named = [(&ARRIVAL[..], 4), (&START, 3), (&END, 1), (&TIME, 2)]
            .into_iter()
            .find(|(words, _)| has(column, words));
        let named = named.map_or(0, |(_, score)| score);
        match table.nature(column) {
            Nature::DateTime => 6 + named,
            _ if table.spelling.time_format.is_some() && table.holds_moments(column) => 6 + named,
            Nature::TimeOfDay if !has(column, &DURATION) => 4 + named,
            Nature::Date => 2,
            Nature::Number(_) if has(column, &DURATION) || has(column, &["response", "latency", "rate"]) => 0,
            Nature::Number(number) if named > 0 && (rises() || number > 1e8) => 4 + named,
            Nature::Number(_) if named > 2 || has(column, &["timestamp", "ts"]) => named.max(2),
            Nature::Number(_) if rises() && !is_identifier(table, column) => 1,
            _ => 0,
        }
    };
    let best = columns(table).rev().max_by_key(score).filter(|column| score(column) > 0)?;
    let dates = columns(table)
        .filter(|&column| table.nature(column) == Nature::Date && table.nature(best) == Nature::TimeOfDay);
    Some(dates.min_by_key(|&column| column.abs_diff(best)).into_iter().chain([best]).collect())
}

/// The value of `time` that names those columns.
pub(crate) fn time(table: &Table<'_>) -> Option<Vec<String>> {
    Some(time_columns(table)?.into_iter().map(|column| table.header.label(column)).collect())
}

/// Whether a column is named for the end of a job.
pub(crate) fn is_end(table: &Table<'_>, column: usize) -> bool {
    table.header.has_word(column, &END)
}

/// The column that most likely holds sizes, outside `taken`, and whether its name says that it is a duration.
pub(crate) fn size_column(table: &Table<'_>, taken: &[usize]) -> Option<(usize, bool)> {
    if table.format == Format::AccessLog {
        // Apache's %D is the last field, as a rule.
        let last = table.header.width() - 1;
        let micros = (table.header.names()[last].starts_with("extra")
            && table.nature(last).number().is_some())
        .then_some(last);
        return table.request_time().or(micros).map(|column| (column, true));
    }
    let has = |column, words: &[&str]| table.header.has_word(column, words);
    let is_other_time = |column| {
        has(column, &ARRIVAL)
            || has(column, &START)
            || has(column, &END)
            || has(column, &["wait", "waiting", "queue"])
    };
    let score = |&column: &usize| match table.nature(column) {
        _ if taken.contains(&column) || is_other_time(column) => 0,
        Nature::Number(number) if !(0.0..1e11).contains(&number) || is_identifier(table, column) => 0,
        Nature::Number(_) | Nature::Duration | Nature::TimeOfDay if has(column, &DURATION) => 6,
        Nature::Duration => 5,
        Nature::Number(_) if unit(table, column).is_some() || has(column, &["time", "latency"]) => 4,
        Nature::TimeOfDay => 3,
        Nature::Number(_) if has(column, &WEAK_DURATION) => 2,
        Nature::Number(_) if !has(column, &COUNT) => 1,
        _ => 0,
    };
    columns(table)
        .rev()
        .max_by_key(score)
        .filter(|column| score(column) > 0)
        .map(|column| (column, score(&column) > 2))
}

/// The columns of each job's start and end.
pub(crate) fn start_and_end(table: &Table<'_>) -> Option<(usize, usize)> {
    let named = |words: &[&str]| {
        columns(table).find(|&column| table.header.has_word(column, words) && table.nature(column).is_data())
    };
    named(&START).zip(named(&END)).filter(|(start, end)| start != end)
}

/// An expression for the sizes in seconds, as far as the names tell.
pub(crate) fn size(table: &Table<'_>, taken: &[usize]) -> Option<String> {
    let operand = |column| table.header.operand(column);
    match (size_column(table, taken), start_and_end(table)) {
        (None | Some((_, false)), Some((start, end))) => {
            Some(format!("{} - {}", operand(end), operand(start)))
        }
        (Some((column, _)), _) => {
            let is_micros = table.format == Format::AccessLog && table.request_time().is_none();
            let factor = if is_micros {
                Some(" / 1e6")
            } else {
                unit(table, column).map(|(text, _)| text).filter(|_| table.nature(column).number().is_some())
            };
            Some(
                factor
                    .filter(|factor| !factor.is_empty())
                    .map_or_else(|| table.header.label(column), |factor| operand(column) + factor),
            )
        }
        (None, None) => None,
    }
}

/// A column of numbers that is named as counts are.
pub(crate) fn count(table: &Table<'_>) -> Option<usize> {
    columns(table).find(|&column| table.header.has_word(column, &COUNT) && holds_counts(table, column))
}

/// Whether a column has whole numbers that could count something.
pub(crate) fn holds_counts(table: &Table<'_>, column: usize) -> bool {
    let numbers = table.numbers(column);
    table.nature(column).number().is_some()
        && numbers.iter().all(|&number| number >= 0.0 && number.fract() == 0.0)
        && numbers.iter().any(|&number| number > 1.0)
        && !is_identifier(table, column)
}
