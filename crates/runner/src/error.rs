//! Why a run gave no result.

use std::io;
use std::path::PathBuf;

use wattq_scenario::ScenarioError;

/// Why a run gave no result. The text names the place, the cause and a remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The scenario is at fault, which includes a queue that grows without bound.
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    /// The store cannot be written.
    #[error(
        "cannot write to the store at {path:?}: {cause}; choose a folder that you can write to, with free space"
    )]
    Store {
        /// The store's folder.
        path: PathBuf,
        /// What the system reported.
        cause: io::Error,
    },
    /// A shard was asked for with nowhere to keep it.
    #[error("a shard keeps its work in a store; add `--store DIR`")]
    ShardWithoutStore,
    /// A shard was asked for under the user's own policies or distributions.
    #[error(
        "results of your own policies or distributions are never stored, so they cannot be sharded; use `run`"
    )]
    ShardOfOwnCode,
    /// A replication failed for a reason that is neither the scenario's nor the monitor's.
    #[error("the simulation failed: {0}")]
    Simulation(String),
    /// The log of jobs cannot be written.
    #[error("cannot write the log of jobs: {0}; choose a file that you can write to, with free space")]
    JobLog(io::Error),
    /// The system refused to start threads.
    #[error("cannot start {0} threads: {1}; ask for fewer with `--threads`")]
    Threads(usize, String),
    /// The monitor asked to stop.
    #[error("interrupted")]
    Interrupted,
}
