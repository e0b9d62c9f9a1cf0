//! The formats. Each has a file, which says how its lines split into cells and what its columns mean.

mod access_log;
mod delimited;
mod iis;
mod jmeter;
mod jsonl;
mod k6;
mod layout;
mod sacct;
mod sample;
mod swf;
mod table;
mod unnamed;

use serde::Serialize;

pub(crate) use self::table::Table;
use crate::bytes::Lines;
use crate::error::Result;
use crate::record::Record;

/// A kind of log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Any table with a delimiter, or with spaces between its columns.
    Csv,
    /// A JSON object on each line.
    Jsonl,
    /// The Standard Workload Format of the Parallel Workloads Archive.
    Swf,
    /// The output of Slurm's `sacct -P`.
    Sacct,
    /// The common and combined logs of Apache and nginx.
    AccessLog,
    /// The W3C extended log of IIS.
    Iis,
    /// The CSV or JSON output of k6.
    K6,
    /// The CSV results of JMeter.
    Jmeter,
}

impl Format {
    /// Each format, under the name that `format` takes.
    pub const NAMES: &[(&str, Self)] = &[
        ("csv", Self::Csv),
        ("jsonl", Self::Jsonl),
        ("swf", Self::Swf),
        ("sacct", Self::Sacct),
        ("access_log", Self::AccessLog),
        ("iis", Self::Iis),
        ("k6", Self::K6),
        ("jmeter", Self::Jmeter),
    ];

    /// The name that `format` takes.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, format)| *format == self).map_or("", |(name, _)| name)
    }
}

/// Splits lines into cells.
pub(crate) trait Splitter {
    /// Reads the next row into an empty record, and tells whether there was one.
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool>;
}

/// Why a row is no job, in words that follow "left out:".
pub(crate) type Screen = Box<dyn Fn(&Record) -> Option<&'static str>>;

/// What a format knows of its columns.
#[derive(Default)]
pub(crate) struct Conventions {
    pub time: Option<Stamp>,
    /// An expression for a job's size in seconds.
    pub size: Option<String>,
    pub screen: Option<Screen>,
    /// The columns that the screen looks at.
    pub screened: Vec<usize>,
    /// The column that says how many processors a job held.
    pub processors: Option<usize>,
    /// What a reader should know if the default time is used.
    pub time_note: Option<String>,
    /// What a reader should know in any case.
    pub note: Option<String>,
}

/// Where a format keeps the time of a job.
#[derive(Clone, Debug)]
pub(crate) struct Stamp {
    pub columns: Vec<usize>,
    /// How many make a second, if the stamp is a number.
    pub ticks: i64,
    /// Whether it marks the job's end, so that the default size must be subtracted.
    pub is_end: bool,
}

impl Stamp {
    fn start(column: usize) -> Self {
        Self { columns: vec![column], ticks: 1, is_end: false }
    }
}
