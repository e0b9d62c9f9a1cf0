//! One kind of job: when it arrives, and what it needs.

use serde::Serialize;

use crate::error::ModelError;
use crate::with_parts::with_parts;
use crate::{Arrivals, Distribution, Law};

with_parts! {
    /// A kind of job. A system without classes has one, which has no name.
    #[derive(Clone, Debug, PartialEq, Serialize)]
    pub struct Class, ClassParts {
        /// Its name in results.
        pub name: Option<String>,
        /// Lower goes first.
        pub priority: i64,
        /// When its jobs arrive.
        pub arrivals: Arrivals,
        /// The work in one job. If a trace has sizes, their distribution takes its place.
        pub size: Distribution,
        /// A job whose service has not started after this long leaves. In a network it is drawn for each visit.
        pub patience: Option<Distribution>,
        /// The servers that a job holds at once. If a trace has them, their distribution takes its place.
        pub servers: Distribution,
    }
}

impl Class {
    /// Patient jobs of priority 0 that each take one server.
    pub fn new(arrivals: Arrivals, size: Distribution) -> Self {
        Self { name: None, priority: 0, arrivals, size, patience: None, servers: Distribution::ONE }
    }

    /// Whether a job can need more than one server.
    pub fn is_wide(&self) -> bool {
        self.servers != Distribution::ONE
    }

    /// The most servers that a job can need.
    pub fn widest(&self) -> usize {
        self.servers.largest_count().map_or(usize::MAX, |most| most as usize)
    }

    /// Takes what a trace records in place of what is described, and checks the result.
    pub(crate) fn settle(&mut self, place: usize) -> Result<(), ModelError> {
        if let Some(trace) = self.arrivals.trace() {
            let recorded = |column| trace.part_of(column, place).map(Distribution::empirical);
            if let Some(sizes) = trace.sizes() {
                self.size = recorded(sizes).unwrap_or(Distribution::ZERO);
            }
            if let Some(servers) = trace.servers() {
                self.servers = recorded(servers).unwrap_or(Distribution::ONE);
            }
        }
        self.patience.take_if(|patience| *patience == Distribution::NEVER);
        if self.size == Distribution::NEVER {
            return Err(ModelError::new(
                "jobs.size",
                "a job of infinite size never ends",
                "use a finite size",
            ));
        }
        if self.servers.largest_count().is_none() || matches!(self.servers.law(), Law::Geometric { .. }) {
            let remedy = "use a whole number, or a `discrete` or `empirical` law on 1, 2, ...";
            return Err(ModelError::new(
                "jobs.servers",
                "a job holds a whole number of servers, at least 1",
                remedy,
            ));
        }
        Ok(())
    }
}
