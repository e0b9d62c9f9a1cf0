//! Stations whose number of jobs depends on the mean size alone, and is that of a birth-death process.
//!
//! They are those of Baskett, Chandy, Muntz and Palacios (1975): processor sharing, preemptive LCFS, a server for
//! every job, or exponential sizes. No job may wait for a server to wake.

pub(crate) mod closed;
pub(crate) mod kinds;
pub(crate) mod open;
