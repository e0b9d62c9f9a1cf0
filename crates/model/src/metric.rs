//! The quantities that are simulated and predicted, and their names.

use std::fmt;

use serde::Serialize;

use crate::{ModelError, State};

const BILLION: f64 = 1e9;

/// A probability strictly between 0 and 1, to nine decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Quantile(u32);

impl Quantile {
    pub(crate) const DEFAULTS: [Self; 3] = [Self(500_000_000), Self(950_000_000), Self(990_000_000)];

    /// Checks the probability.
    pub fn new(probability: f64) -> Result<Self, ModelError> {
        let billionths = (probability * BILLION).round();
        if (1.0..BILLION).contains(&billionths) {
            return Ok(Self(billionths as u32));
        }
        let cause = format!("{probability} is not between 0 and 1");
        Err(ModelError::new("quantiles", cause, "write the 99th percentile as 0.99"))
    }

    /// The share of values at or below the quantile.
    pub fn probability(self) -> f64 {
        f64::from(self.0) / BILLION
    }
}

/// A quantity of a system or a station. It displays as its name in results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Metric {
    /// The mean time from a job's arrival to its departure.
    ResponseTime,
    /// The mean time until a job's service starts, under FIFO.
    WaitingTime,
    /// A quantile of the response time.
    ResponseTimeQuantile(Quantile),
    /// The time average of the number of jobs.
    JobsInSystem,
    /// Jobs per unit time.
    Throughput,
    /// The share of all server time spent in a state.
    Fraction(State),
    /// Switch-offs per unit time, all servers together.
    CycleRate,
    /// The time average of power, all servers together.
    Power,
    /// Power over throughput.
    EnergyPerJob,
    /// The variance of the response time.
    ResponseTimeVariance,
    /// The variance of the number of jobs over time.
    JobsInSystemVariance,
    /// The variance of power over time.
    PowerVariance,
    /// The time average of jobs × power.
    JobsTimesPower,
    /// The share of time with this many jobs.
    ProbJobs(usize),
    /// The share of time with `on` servers busy or idle, and `jobs` jobs.
    ProbOnJobs {
        /// Servers busy or idle.
        on: usize,
        /// Jobs at the station.
        jobs: usize,
    },
    /// The mean response time of the jobs in this size bin.
    ResponseTimeBin(usize),
}

impl Metric {
    /// Whether it is a share or a probability.
    pub fn is_share(self) -> bool {
        matches!(self, Self::Fraction(_) | Self::ProbJobs(_) | Self::ProbOnJobs { .. })
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ResponseTime => f.write_str("response_time"),
            Self::WaitingTime => f.write_str("waiting_time"),
            Self::ResponseTimeQuantile(Quantile(billionths)) => {
                write!(f, "response_time_p{:0<2}", format!("{billionths:09}").trim_end_matches('0'))
            }
            Self::JobsInSystem => f.write_str("jobs_in_system"),
            Self::Throughput => f.write_str("throughput"),
            Self::Fraction(state) => write!(f, "fraction_{}", state.name()),
            Self::CycleRate => f.write_str("cycle_rate"),
            Self::Power => f.write_str("power"),
            Self::EnergyPerJob => f.write_str("energy_per_job"),
            Self::ResponseTimeVariance => f.write_str("response_time_variance"),
            Self::JobsInSystemVariance => f.write_str("jobs_in_system_variance"),
            Self::PowerVariance => f.write_str("power_variance"),
            Self::JobsTimesPower => f.write_str("jobs_times_power"),
            Self::ProbJobs(jobs) => write!(f, "prob_jobs_{jobs}"),
            Self::ProbOnJobs { on, jobs } => write!(f, "prob_on_{on}_jobs_{jobs}"),
            Self::ResponseTimeBin(bin) => write!(f, "response_time_bin_{bin}"),
        }
    }
}
