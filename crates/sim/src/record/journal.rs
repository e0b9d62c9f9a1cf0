//! A record of each job, for those who ask for one.

use super::Departure;
use crate::Outcome;

/// What happened to one measured job. In a network it covers all visits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobRecord {
    /// Its place in the order of arrival, from 0.
    pub id: u64,
    /// The station that it left from.
    pub station: usize,
    /// Its work.
    pub size: f64,
    /// The time from its arrival until its service first started, or it left unserved.
    pub wait: f64,
    /// The time from its arrival to its departure.
    pub response: f64,
    /// When it arrived, since the replication began.
    pub arrival: f64,
    /// The place of its class among the system's.
    pub class: usize,
    /// How its stay ended.
    pub outcome: Outcome,
    /// Whether it was admitted with no server idle and some server not on.
    pub cold_start: bool,
}

/// Is given each measured job when it has left.
pub(crate) type Journal<'a> = &'a mut dyn FnMut(&JobRecord);

impl JobRecord {
    /// `origin` is the time at which the departure's clock read 0.
    pub(super) fn new(departure: &Departure, outcome: Outcome, origin: f64) -> Self {
        let &Departure { response, wait, size, end, tag, station, id } = departure;
        Self {
            id: u64::from(id),
            station: station as usize,
            size,
            wait,
            response,
            arrival: (origin + (end - response)).max(0.0),
            class: tag.class(),
            outcome,
            cold_start: tag.is_cold(),
        }
    }
}
