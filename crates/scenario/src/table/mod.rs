//! Data files: traces and samples, read once and shared between the points that use them.

mod cache;
mod cells;
mod datetime;
mod format;
mod header;
mod number;
mod open;
mod rows;
mod times;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use wattq_model::limits::MAGNITUDE;
use wattq_model::{Series, Trace};

use self::cache::Cache;
use self::format::Format;
use self::header::{Layout, Meaning, Wanted};
pub(crate) use self::open::{guess_code_page, marked_encoding};
use self::rows::{Columns, Selection};
use crate::error::{Checked, Kind, Problem, excerpt};
use crate::expression::{Step, run};
use crate::node::Node;
use crate::params::Params;

/// How many values to keep of each kind, beyond those last used: 256 MB of them.
const KEPT_VALUES: usize = 32 << 20;

/// The data files of one scenario.
#[derive(Debug)]
pub(crate) struct Tables {
    folder: PathBuf,
    /// One lock for all, so that a thread waits for a file that another is reading and does not read it too.
    caches: Mutex<Caches>,
}

#[derive(Debug, Default)]
struct Caches {
    layouts: Cache<(Format, Wanted), Result<Layout, Problem>>,
    columns: Cache<Selection, Result<Arc<Columns>, Problem>>,
    computed: Cache<(Selection, Vec<Step>, f64), Computed>,
}

/// What a scenario takes from a file.
#[derive(Clone, Debug)]
struct Computed {
    values: Option<Series>,
    trace: Option<Trace>,
    notes: Vec<String>,
}

impl Tables {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), caches: Mutex::default() }
    }

    /// The arrivals that a `trace` table describes, and notes on how they were read.
    pub fn trace(&self, node: &Node, params: &Params<'_>) -> Checked<(Trace, Vec<String>)> {
        let own = ["time", "size", "time_scale", "date_order", "time_zone"];
        node.allow(&[&own[..], &Format::KEYS].concat())?;
        let time = node.require("time", "\"timestamp\"")?.text()?;
        let Computed { trace, notes, .. } = self.read(node, Some(time), node.get("size"), params)?;
        Ok((trace.ok_or_else(|| node.malformed("the file has no times", "check `time`"))?, notes))
    }

    /// The values that an `empirical` table describes, and notes on how they were read.
    pub fn series(&self, node: &Node, params: &Params<'_>) -> Checked<(Series, Vec<String>)> {
        node.allow(&[&["dist", "column"][..], &Format::KEYS].concat())?;
        let Computed { values, notes, .. } =
            self.read(node, None, Some(node.require("column", "\"size\"")?), params)?;
        Ok((values.ok_or_else(|| node.malformed("the file has no values", "check `column`"))?, notes))
    }

    fn read(
        &self,
        node: &Node,
        time: Option<&str>,
        value: Option<&Node>,
        params: &Params<'_>,
    ) -> Checked<Computed> {
        let format = Format::read(node, &self.folder, params)?;
        let name = excerpt(&format.name);
        let in_file = |node: &Node, kind, problem: Problem| {
            node.origin.fault(kind, Problem::new(format!("{name}: {}", problem.cause), problem.remedy))
        };
        let unreadable = |problem| in_file(node.follow(["file"]).0, Kind::Form, problem);
        let scale = node.number_or("time_scale", 1.0, params)?;
        if !(1.0 / MAGNITUDE..=MAGNITUDE).contains(&scale) {
            let node = node.follow(["time_scale"]).0;
            return Err(
                node.out_of_range(format!("{scale} cannot scale times"), "use a finite factor above 0")
            );
        }
        let wanted = Wanted::new(time, value, params)?;

        let mut caches = self.caches.lock().unwrap_or_else(PoisonError::into_inner);
        let Caches { layouts, columns, computed } = &mut *caches;
        let layout = layouts
            .get_or_make((format.clone(), wanted), |(format, wanted)| (header::find(format, wanted), 1));
        let layout = layout.map_err(unreadable)?;
        let (selection, steps) = select(format, layout, value, params)?;
        let key = (selection, steps, scale);
        if let Some(known) = computed.get(&key) {
            return Ok(known);
        }
        let columns = columns.get_or_make(key.0.clone(), |selection| {
            let columns = rows::read(selection).map(Arc::new);
            let weight =
                columns.as_ref().map_or(1, |columns| columns.rows.len() * (columns.values.len() + 1));
            (columns, weight)
        });
        let columns = columns.map_err(unreadable)?;
        let values = value.map(|node| evaluate(&key.1, &columns).map_err(|p| in_file(node, Kind::Range, p)));
        let values = values.transpose()?.map(Series::new).transpose().map_err(|error| node.blame(error))?;
        let trace = columns.times.as_ref().map(|times| {
            let scaled = || Series::new(times.values().iter().map(|time| time * scale).collect());
            Trace::new(if scale == 1.0 { times.clone() } else { scaled()? }, values.clone())
        });
        let trace = trace.transpose().map_err(|error| node.blame(error))?;
        let notes = columns.notes.iter().map(|note| format!("{name}: {note}")).collect();
        Ok(computed.get_or_make(key, |_| (Computed { values, trace, notes }, columns.rows.len())))
    }
}

/// Which columns to read, and the steps that make a row's value of them.
fn select(
    format: Format,
    mut layout: Layout,
    value: Option<&Node>,
    params: &Params<'_>,
) -> Checked<(Selection, Vec<Step>)> {
    let meaning = std::mem::replace(&mut layout.value, Meaning::Names(Vec::new()));
    let (columns, steps) = match (meaning, value) {
        (Meaning::Column(column), _) => (vec![column], vec![Step::Input(0)]),
        (Meaning::Names(found), Some(node)) => {
            let mut columns: Vec<usize> = found.iter().flatten().copied().collect();
            columns.sort_unstable();
            columns.dedup();
            let expression = node.expression()?;
            let meaning = |(name, column): (&String, &Option<usize>)| match column {
                Some(column) => Ok(vec![Step::Input(columns.partition_point(|other| other < column))]),
                None => Ok(vec![Step::Number(params.get(name).ok_or_else(|| params.unknown(node, name))?)]),
            };
            let meanings: Vec<_> =
                expression.names().iter().zip(&found).map(meaning).collect::<Checked<_>>()?;
            (columns, expression.substitute(&meanings, usize::MAX).unwrap_or_default())
        }
        (Meaning::Names(_), None) => (Vec::new(), Vec::new()),
    };
    Ok((Selection { format, layout, columns }, steps))
}

fn evaluate(steps: &[Step], columns: &Columns) -> Result<Vec<f64>, Problem> {
    let mut stack = Vec::new();
    let mut values = Vec::with_capacity(columns.rows.len());
    for (index, row) in columns.rows.iter().enumerate() {
        let value = run(steps, &mut stack, |column| columns.values[column][index]);
        if !(0.0..=MAGNITUDE).contains(&value) {
            let cells = columns.names.iter().zip(&columns.values);
            let cells: String =
                cells.map(|(name, cells)| format!(", `{}` is {}", excerpt(name), cells[index])).collect();
            let cause =
                format!("in row {row}{cells}, which gives {value}; a value must be finite and not negative");
            return Err(Problem::new(
                cause,
                "correct or remove the row, or bound the expression with max(..., 0)",
            ));
        }
        values.push(value);
    }
    Ok(values)
}
