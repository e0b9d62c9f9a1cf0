//! The part of a system or of its time that a metric is about.

/// What a metric is taken over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scope {
    /// All jobs and servers. In a network, a job's times run from entry to exit.
    #[default]
    Whole,
    /// One of several stations, counting copies. In a network, its times are per visit.
    Station(usize),
    /// The jobs of one class.
    Class(usize),
    /// One of the equal parts of a period, a replay or a horizon. A job counts in the window of its arrival.
    Window(usize),
}

impl From<Option<usize>> for Scope {
    /// A station, or with `None` the whole.
    fn from(station: Option<usize>) -> Self {
        station.map_or(Self::Whole, Self::Station)
    }
}
