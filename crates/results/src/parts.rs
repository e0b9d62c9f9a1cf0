//! The parts of a point that have metrics of their own: stations, classes and windows of time.

use serde::{Deserialize, Serialize};

use crate::metric::Metrics;
use crate::number::Number;

/// One station of a farm or a network. In a network its metrics are per visit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StationResult {
    /// Its name, which its copies share.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// In a network: its servers, which may be infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub servers: Option<Number>,
    /// In a network: the work offered to it over its capacity, or, where jobs are lost or come from users, its share of time busy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load: Option<Number>,
    /// In a network: the mean number of times that a job comes to it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub visits: Option<Number>,
    /// In a network: whether no station has a higher load.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bottleneck: bool,
    /// Where its served jobs go. The rest leave.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next: Vec<Link>,
    /// Its own metrics.
    pub metrics: Metrics,
}

/// A way from one station of a network to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Link {
    /// The place in the point's `stations` of the station that it leads to, or of the first of its copies.
    pub to: usize,
    /// The share of served jobs that take it.
    pub share: Number,
}

/// One class of jobs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClassResult {
    /// Its name.
    pub name: String,
    /// The metrics of its jobs.
    pub metrics: Metrics,
}

/// One part of a period, a replay or a horizon. A job counts in the window of its arrival.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowResult {
    /// When it starts.
    pub from: Number,
    /// When it ends.
    pub to: Number,
    /// Its own metrics.
    pub metrics: Metrics,
}
