//! From departures and state times to metrics.

mod departures;
mod pooled;
mod recorder;
mod responses;
mod sums;
mod tally;

pub(crate) use departures::{Departure, Departures};
pub use pooled::Pooled;
pub use recorder::JobRecord;
pub(crate) use recorder::Recorder;
pub(crate) use sums::{Field, Sums, counts_matter};
pub use tally::Tally;
