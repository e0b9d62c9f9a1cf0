//! Reads the chosen columns of every row below the header, and puts the rows in order of time.

use std::cmp::Ordering;

use csv::ByteRecord;
use wattq_model::Series;

use super::cells::{Cells, Stop};
use super::format::Format;
use super::header::Layout;
use super::open::{Rows, cell, unpacked};
use super::times::{Instant, Kind, passes_midnight};
use crate::error::{Problem, excerpt};
use crate::limits;

const TOTALS: [&str; 9] =
    ["total", "totals", "grand total", "sum", "average", "summe", "gesamt", "итого", "合计"];

/// All that determines what is read.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Selection {
    pub format: Format,
    pub layout: Layout,
    pub columns: Vec<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Columns {
    /// Times since the first.
    pub times: Option<Series>,
    pub names: Vec<String>,
    pub values: Vec<Vec<f64>>,
    /// Where in the file each row is.
    pub rows: Vec<u32>,
    pub notes: Vec<String>,
}

pub(super) fn read(selection: &Selection) -> Result<Columns, Problem> {
    let Selection { format, layout, columns } = selection;
    let mut cells = Cells::new(format);
    // Each habit is settled once, so this starts again at most twice.
    let mut pass = loop {
        let mut pass =
            Pass { selection, read: Columns::default(), times: Vec::new(), width: None, oddities: [None; 2] };
        pass.read.values = vec![Vec::new(); columns.len()];
        match pass.read_rows(&mut cells) {
            Ok(()) => break pass,
            Err(Stop::Again) => {}
            Err(Stop::Bad(problem)) => return Err(problem),
        }
    };
    if pass.read.rows.is_empty() {
        return Err(Problem::new("there are no rows below the header", "give at least one"));
    }
    pass.read.names = columns.iter().map(|&column| layout.header[column].clone()).collect();
    pass.read.notes.extend(cells.finish(layout.delimiter)?);
    if layout.title_rows > 0 && format.header_row.is_none() {
        let row = layout.header_row;
        pass.read.notes.push(format!(
            "what stands above the header in row {row} was skipped; set header_row = {row} to confirm"
        ));
    }
    pass.read
        .notes
        .extend(pass.oddities.into_iter().flatten().map(|(row, what)| format!("row {row} {what}")));
    if let Some((kind, _)) = cells.kind {
        pass.order_by_time(kind)?;
    }
    Ok(pass.read)
}

/// One reading of the file from top to bottom.
struct Pass<'a> {
    selection: &'a Selection,
    read: Columns,
    times: Vec<Instant>,
    /// The cells in the first row of data.
    width: Option<usize>,
    /// The first short row and the first of several lines, either of which may be a fault in the file.
    oddities: [Option<(u64, &'static str)>; 2],
}

impl Pass<'_> {
    fn read_rows(&mut self, cells: &mut Cells<'_>) -> Result<(), Stop> {
        let Selection { format, layout, .. } = self.selection;
        let mut rows =
            Rows::new(unpacked(&format.path).map_err(Stop::Bad)?, layout.encoding, layout.delimiter);
        let mut records = [ByteRecord::new(), ByteRecord::new(), ByteRecord::new()];
        let mut last_row = 0;
        while let Some(end) = rows.next(&mut records[0]).map_err(Stop::Bad)? {
            let record = &records[0];
            if end <= layout.header_row || record.iter().all(|bytes| cell(bytes).is_empty()) {
                continue;
            }
            let bytes = record.as_slice();
            let breaks =
                if bytes.contains(&b'\n') { bytes.iter().filter(|&&byte| byte == b'\n').count() } else { 0 };
            // A quote that is never closed takes in the last line end too.
            let is_open = bytes.ends_with(b"\n") && rows.is_done();
            last_row = end + u64::from(is_open) - breaks as u64;
            if is_open {
                let cause = format!("a quote in row {last_row} is never closed");
                return Err(Stop::Bad(Problem::new(cause, "close or remove it")));
            }
            if breaks > 0 {
                self.oddities[0]
                    .get_or_insert((last_row, "has a quoted cell of several lines, which count as one row"));
            }
            self.check_width(record, last_row).map_err(Stop::Bad)?;
            self.read_row(record, last_row, cells)?;
            records.rotate_right(1);
        }
        let [_, last, previous] = records.map(|record| total_label(&record));
        match last.filter(|_| previous.is_none()) {
            Some(label) => {
                let cause =
                    format!("row {last_row}, the last, is labelled `{label}` and would count as data");
                Err(Stop::Bad(Problem::new(cause, "remove the row, or relabel it if it is data")))
            }
            None => Ok(()),
        }
    }

    fn check_width(&mut self, record: &ByteRecord, row: u64) -> Result<(), Problem> {
        let named = self.selection.layout.header.len();
        let width = *self.width.get_or_insert(record.len());
        let has_extra = record.iter().skip(named).any(|bytes| !cell(bytes).is_empty());
        if has_extra || record.len() > named.max(width) {
            let delimiter = char::from(self.selection.layout.delimiter).to_string();
            let text = excerpt(&record.iter().map(cell).collect::<Vec<_>>().join(&delimiter));
            let cause =
                format!("row {row}, `{text}`, has {} cells, but the header has {named}", record.len());
            return Err(Problem::new(
                cause,
                "put quotes around cells that hold the delimiter, or name every column",
            ));
        }
        if record.len() < named && !self.selection.layout.header[record.len()].is_empty() {
            self.oddities[1].get_or_insert((
                row,
                "has fewer cells than the header; those missing were taken to be the last",
            ));
        }
        if self.read.rows.len() >= limits::TABLE_ROWS {
            let cause = format!("it has more rows than the limit of {}", limits::TABLE_ROWS);
            return Err(Problem::new(cause, "use a part of it"));
        }
        Ok(())
    }

    fn read_row(&mut self, record: &ByteRecord, row: u64, cells: &mut Cells<'_>) -> Result<(), Stop> {
        let Selection { layout, columns, .. } = self.selection;
        let text = |column| record.get(column).map_or("", cell);
        let place = |column: usize, stop| match stop {
            Stop::Bad(Problem { cause, remedy }) => {
                let what = match text(column) {
                    "" => "the cell is empty".to_owned(),
                    text => format!("`{}` {cause}", excerpt(text)),
                };
                Stop::Bad(Problem::new(
                    format!("in row {row}, column `{}`, {what}", excerpt(&layout.header[column])),
                    remedy,
                ))
            }
            Stop::Again => Stop::Again,
        };
        if let Some(column) = layout.time {
            self.times.push(cells.time(text(column), row).map_err(|stop| place(column, stop))?);
        }
        for (&column, values) in columns.iter().zip(&mut self.read.values) {
            values.push(cells.number(text(column), row).map_err(|stop| place(column, stop))?);
        }
        self.read.rows.push(row.try_into().unwrap_or(u32::MAX));
        Ok(())
    }

    fn order_by_time(&mut self, kind: Kind) -> Result<(), Problem> {
        let (times, read) = (&mut self.times, &mut self.read);
        let first_where =
            |test: fn(Instant, Instant) -> bool| times.windows(2).position(|pair| test(pair[0], pair[1]));
        if let Some(index) = (kind == Kind::TimeOfDay).then(|| first_where(passes_midnight)).flatten() {
            let cause = format!(
                "the time of day in row {} is ambiguous: it may be on the next day",
                read.rows[index + 1]
            );
            return Err(Problem::new(cause, "add dates to the times"));
        }
        if let Some(index) = first_where(|previous, next| next < previous) {
            read.notes.push(format!(
                "row {} is out of order, so the rows were sorted by time",
                read.rows[index + 1]
            ));
            // The sort is stable: rows with equal times stay in the file's order.
            let mut order: Vec<(Instant, u32)> = std::mem::take(times).into_iter().zip(0..).collect();
            order.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
            read.rows = order.iter().map(|&(_, index)| read.rows[index as usize]).collect();
            for values in &mut read.values {
                *values = order.iter().map(|&(_, index)| values[index as usize]).collect();
            }
            *times = order.into_iter().map(|(time, _)| time).collect();
        }
        let (first, last) = (times[0], times[times.len() - 1]);
        read.notes.extend(kind.caution(first, last, self.selection.format.has_time_scale).map(str::to_owned));
        // Rounding must not put a time before the one above it.
        let mut latest = 0.0_f64;
        let since_first = times.iter().map(|time| {
            latest = latest.max(time.since(first));
            latest
        });
        read.times = Some(
            Series::new(since_first.collect()).map_err(|error| Problem::new(error.cause, error.remedy))?,
        );
        Ok(())
    }
}

/// The cell that marks a spreadsheet's row of totals.
fn total_label(record: &ByteRecord) -> Option<String> {
    let is_label = |text: &&str| TOTALS.contains(&text.trim_end_matches(':').to_lowercase().as_str());
    record.iter().map(cell).find(is_label).map(str::to_owned)
}
