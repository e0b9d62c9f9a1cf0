//! What fitting gives.

use std::fmt;

use serde::Serialize;
use wattq_logs::LogError;
use wattq_logs::fit::Survey;
use wattq_runner::RunError;

/// A log's description, the models that were tried, and the scenario for the best.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The log, as the scenario names it.
    pub file: String,
    /// What the log shows of itself.
    #[serde(flatten)]
    pub survey: Survey,
    /// The servers of the FIFO station on which models and replay are compared.
    pub servers: usize,
    /// The load on them.
    pub load: f64,
    /// The log itself on that station. None for a table of counts.
    pub replay: Option<Trial>,
    /// Each of the survey's ways to model the arrivals, on that station.
    pub trials: Vec<Trial>,
    /// The place among them of the one that the scenario uses.
    pub choice: usize,
    /// How far to trust the scenario, in sentences.
    pub findings: Vec<String>,
    /// A scenario in TOML that runs as it stands, with all of the above in its comments.
    pub scenario: String,
}

/// The response times of one model, or of the replay. They are missing where the station is overloaded.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// `replay`, or the name of a way to model the arrivals.
    pub name: String,
    /// The mean.
    pub response_time: Option<f64>,
    /// Half the width of its 95% interval.
    pub half_width: Option<f64>,
    /// The 99th percentile.
    pub response_time_p99: Option<f64>,
    /// How far the mean lies from the replay's, in percent of that.
    pub error_percent: Option<f64>,
    /// The same for the percentile.
    pub p99_error_percent: Option<f64>,
}

/// Why a log was not fitted.
#[derive(Debug)]
#[non_exhaustive]
pub enum FitError {
    /// The log cannot be read.
    Log(LogError),
    /// The models cannot be simulated.
    Run(RunError),
}

impl From<LogError> for FitError {
    fn from(error: LogError) -> Self {
        Self::Log(error)
    }
}

impl From<RunError> for FitError {
    fn from(error: RunError) -> Self {
        Self::Run(error)
    }
}

impl fmt::Display for FitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Log(error) => error.fmt(f),
            Self::Run(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for FitError {}
