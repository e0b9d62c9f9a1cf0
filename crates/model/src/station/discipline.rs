//! The orders of service.

use serde::Serialize;

/// The order in which servers give their work to jobs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Discipline {
    /// First in, first out.
    Fifo,
    /// Processor sharing: each of n jobs gets min(1, servers on / n) of a server.
    Ps,
    /// Least attained service first.
    Las,
    /// Shortest remaining work first.
    Srpt,
    /// Shortest job first, without preemption.
    Sjf,
    /// Last come, first served, without preemption.
    Lcfs,
    /// Last come, first served; a displaced job later resumes.
    Plcfs,
    /// Each waiting job that fits the idle servers starts, the oldest first. For jobs of one server it is FIFO.
    FirstFit,
}

impl Discipline {
    /// Every discipline.
    pub const ALL: &[Self] =
        &[Self::Fifo, Self::Ps, Self::Las, Self::Srpt, Self::Sjf, Self::Lcfs, Self::Plcfs, Self::FirstFit];

    /// The name in a scenario.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fifo => "fifo",
            Self::Ps => "ps",
            Self::Las => "las",
            Self::Srpt => "srpt",
            Self::Sjf => "sjf",
            Self::Lcfs => "lcfs",
            Self::Plcfs => "plcfs",
            Self::FirstFit => "first_fit",
        }
    }

    /// Whether a job that has started keeps its server to its end, as far as this discipline goes.
    pub fn runs_to_end(self) -> bool {
        match self {
            Self::Fifo | Self::Sjf | Self::Lcfs | Self::FirstFit => true,
            Self::Ps | Self::Las | Self::Srpt | Self::Plcfs => false,
        }
    }

    /// Whether several jobs can share a server.
    pub fn shares_servers(self) -> bool {
        matches!(self, Self::Ps | Self::Las)
    }
}
