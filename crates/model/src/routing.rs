//! How arrivals are spread over stations.

use serde::Serialize;

use crate::error::{ModelError, count_within};

/// The choice of a station for each arrival. Ties break at random, and a batch stays together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Routing {
    /// At random, by weight.
    #[default]
    Random,
    /// Each station in turn.
    RoundRobin,
    /// The station with the fewest jobs.
    ShortestQueue,
    /// The one with the fewest jobs among this many distinct stations, picked evenly at random.
    PowerOfD(usize),
    /// The first station with fewer than this many jobs, else the one with the fewest.
    Pack(usize),
}

impl Routing {
    pub(crate) fn validate(self, stations: usize) -> Result<(), ModelError> {
        match self {
            Self::PowerOfD(choices) if choices > stations => {
                let cause = format!("{choices} distinct stations cannot be picked from {stations}");
                Err(ModelError::new("choices", cause, "lower it, or add stations"))
            }
            Self::PowerOfD(choices) => count_within("choices", choices, 1, stations),
            Self::Pack(limit) => count_within("limit", limit, 1, u32::MAX as usize),
            _ => Ok(()),
        }
    }
}
