//! Stations that hand jobs on, and users who wait for their jobs.

pub(crate) mod closed;
pub(crate) mod mean_values;
pub(crate) mod open;
mod paths;
