//! From departures and state times to metrics.

mod collector;
mod departures;
mod durations;
mod job_sums;
mod journal;
mod pooled;
mod recorder;
mod sums;
mod tally;
mod times;

pub(crate) use departures::{Departure, Departures};
pub use journal::JobRecord;
pub(crate) use journal::Journal;
pub use pooled::Pooled;
pub(crate) use recorder::Recorder;
pub(crate) use sums::{Field, Sums, counts_matter};
pub use tally::Tally;
pub use times::Times;
