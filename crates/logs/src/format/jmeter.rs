//! The CSV results of JMeter: a row for each sample, written when it ends, in milliseconds.

use super::conventions::{Conventions, Stamp};
use crate::cell::Nature;
use crate::header::Header;
use crate::record::Record;

/// How a transaction controller's own row begins its `responseMessage`.
const TRANSACTION: &str = "Number of samples in transaction";

pub(super) fn is_shown_by(header: &Header) -> bool {
    ["timeStamp", "elapsed"].iter().all(|name| header.has(name))
        && (header.exact(&["timeStamp"]).is_some() && header.has("label")
            || header.any(&["responseCode", "threadName"]).is_some())
}

pub(super) fn conventions(header: &Header, sample: &[Record], filtered: &[usize]) -> Conventions {
    // Old versions write no header, and begin with these two.
    let by_place = |place| header.exact(&[place]);
    let (stamp, elapsed) =
        (header.any(&["timeStamp"]).or(by_place("$1")), header.any(&["elapsed"]).or(by_place("$2")));
    let time_note = stamp.zip(elapsed).filter(|&(stamp, elapsed)| stamps_ends(sample, stamp, elapsed)).map(|_| {
        "its rows are in the order of their stamps, not of their ends, as when sampleresult.timestamp.start=false; \
         if so, set time = \"(timeStamp - elapsed) / 1000\", or else \"timeStamp / 1000\" to confirm"
            .to_owned()
    });
    let transactions = header
        .any(&["responseMessage"])
        .map_or(0, |message| sample.iter().filter(|row| row.cell(message).starts_with(TRANSACTION)).count());
    let note = (0 < transactions && transactions < sample.len() && filtered.is_empty()).then(|| {
        "transactions have rows beside those of their samples, so their time counts twice; \
         keep one kind with `where`, by `label`"
            .to_owned()
    });
    Conventions {
        time: stamp.map(|column| Stamp { ticks: 1000, ..Stamp::start(column) }),
        size: elapsed.map(|column| format!("{} / 1000", header.operand(column))),
        time_note,
        note,
        ..Conventions::default()
    }
}

/// Rows are written as samples end. So if the stamps rise and stamp plus elapsed does not, they are the ends.
fn stamps_ends(sample: &[Record], stamp: usize, elapsed: usize) -> bool {
    let number = |row: &Record, column| Nature::of(row.cell(column)).number();
    let rows: Vec<(f64, f64)> =
        sample.iter().filter_map(|row| number(row, stamp).zip(number(row, elapsed))).collect();
    // Threads race to write, by a millisecond or two.
    let falls = |time: fn(&(f64, f64)) -> f64| {
        rows.windows(2).filter(|pair| time(&pair[1]) < time(&pair[0]) - 5.0).count()
    };
    falls(|row| row.0 + row.1) > 2 + 10 * falls(|row| row.0)
}
