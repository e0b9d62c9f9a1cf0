//! The parts of a result that describe and illustrate, and are never judged.

use serde::{Deserialize, Serialize};

use crate::number::Number;

/// What a replayed trace is like.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TraceSummary {
    /// The number of jobs.
    pub rows: u64,
    /// The time from the first arrival to the last.
    pub span: Number,
    /// Gaps per unit time.
    pub rate: Number,
    /// Work offered over capacity.
    pub load: Number,
    /// Variance over squared mean of the gaps: 1 for Poisson arrivals, and more for bursty ones.
    pub gap_scv: Option<Number>,
    /// The mean job size.
    pub mean_size: Number,
    /// Variance over squared mean of the sizes.
    pub size_scv: Number,
}

/// A point on the tail of the response time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TailPoint {
    /// A response time.
    pub time: Number,
    /// The share of jobs that take longer.
    pub share: Number,
}

/// The first few jobs of a run, and what the servers did meanwhile.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timeline {
    /// The jobs, in order of arrival.
    pub jobs: Vec<TimelineJob>,
    /// The state at time 0, and after each change. The last entry ends the timeline.
    pub states: Vec<StateChange>,
}

/// One job's stay.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimelineJob {
    /// When it arrived.
    pub arrival: Number,
    /// When it left.
    pub departure: Number,
    /// Its work.
    pub size: Number,
}

/// How many servers, over all stations, are in each state from `time` on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StateChange {
    /// When the change happens.
    pub time: Number,
    /// Servers that are off.
    pub off: u64,
    /// Servers in setup.
    pub setup: u64,
    /// Servers that are busy.
    pub busy: u64,
    /// Servers that are idle.
    pub idle: u64,
    /// Servers on their way from on to off.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub shutdown: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}
