//! Which metrics are wanted, beyond those that are always measured.

use std::slice;

use serde::Serialize;

use crate::error::{ModelError, count_within};
use crate::{Discipline, Metric, Quantile, State, Station, System, limits};

/// The optional metrics. The default is the 0.5, 0.95 and 0.99 quantiles.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measure {
    /// Quantiles of the response time.
    pub quantiles: Vec<Quantile>,
    /// Whether to add the variances, and jobs × power.
    pub variances: bool,
    /// State probabilities, up to this many jobs.
    pub state_probabilities: Option<usize>,
    /// The rising edges of size bins; each bin includes its lower edge.
    pub size_bins: Vec<f64>,
}

impl Default for Measure {
    fn default() -> Self {
        let quantiles = Quantile::DEFAULTS.to_vec();
        Self { quantiles, variances: false, state_probabilities: None, size_bins: Vec::new() }
    }
}

impl Measure {
    /// Checks the bins, and that `system` would not get more metrics than the limits allow.
    pub fn validate(&self, system: &System) -> Result<(), ModelError> {
        count_within("measure.quantiles", self.quantiles.len(), 0, limits::QUANTILES)?;
        count_within("measure.size_bins", self.bin_count(), 0, limits::SIZE_BINS)?;
        let edges = &self.size_bins;
        if edges.len() == 1 || !edges.is_sorted_by(|a, b| a < b) || edges.first().is_some_and(|&e| e < 0.0) {
            let cause = "bins need at least two edges that rise from 0 or more";
            return Err(ModelError::new("measure.size_bins", cause, "write them like [0, 1, inf]"));
        }
        let levels = self.state_probabilities.map_or(0, |most| most.saturating_add(1));
        let states = levels.saturating_mul(system.server_count() + 2 * system.station_count());
        let bins = self.bin_count() * system.station_count();
        if states.saturating_add(bins) > limits::DETAILED_METRICS {
            let key = if states > bins { "measure.state_probabilities" } else { "measure.size_bins" };
            let cause = format!("it asks for more metrics than the limit of {}", limits::DETAILED_METRICS);
            return Err(ModelError::new(key, cause, "ask for fewer, or use fewer servers"));
        }
        Ok(())
    }

    /// The number of size bins.
    pub fn bin_count(&self) -> usize {
        self.size_bins.len().saturating_sub(1)
    }

    /// The metrics of the system as a whole, in the order of results.
    pub fn metrics(&self, system: &System) -> Vec<Metric> {
        self.list(system.groups(), true, system.only_station())
    }

    /// The metrics of one of the system's several stations.
    pub fn station_metrics(&self, system: &System, station: &Station) -> Vec<Metric> {
        let quantiles = system.station_count() <= limits::STATIONS_WITH_QUANTILES;
        self.list(slice::from_ref(station), quantiles, Some(station))
    }

    fn list(&self, groups: &[Station], quantiles: bool, only: Option<&Station>) -> Vec<Metric> {
        let powered = groups.iter().all(|group| group.power.is_some());
        let mut metrics = vec![Metric::ResponseTime];
        if groups.iter().all(|group| group.scheduler == Discipline::Fifo) {
            metrics.push(Metric::WaitingTime);
        }
        for metric in self.quantiles.iter().copied().map(Metric::ResponseTimeQuantile) {
            if quantiles && !metrics.contains(&metric) {
                metrics.push(metric);
            }
        }
        metrics.extend([Metric::JobsInSystem, Metric::Throughput]);
        metrics.extend(State::ALL.map(Metric::Fraction));
        metrics.push(Metric::CycleRate);
        if powered {
            metrics.extend([Metric::Power, Metric::EnergyPerJob]);
        }
        if self.variances {
            metrics.extend([Metric::ResponseTimeVariance, Metric::JobsInSystemVariance]);
        }
        if self.variances && powered {
            metrics.extend([Metric::PowerVariance, Metric::JobsTimesPower]);
        }
        metrics.extend((0..self.bin_count()).map(Metric::ResponseTimeBin));
        if let Some(most) = self.state_probabilities {
            metrics.extend((0..=most).map(Metric::ProbJobs));
            for on in only.into_iter().flat_map(|station| 0..=station.servers) {
                metrics.extend((0..=most).map(|jobs| Metric::ProbOnJobs { on, jobs }));
            }
        }
        metrics
    }
}
