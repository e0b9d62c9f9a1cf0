//! One metric of one sample, as each cause of bias sees it.

use wattq_model::{Metric, Station};
use wattq_sim::Pooled;

use crate::design::Design;
use crate::time_scales::StationScales;

pub(crate) struct View<'a> {
    pub(super) design: Design<'a>,
    pub(super) pooled: &'a Pooled<'a>,
    pub(super) station: Option<usize>,
    /// The group that the station belongs to.
    pub(super) group: Option<usize>,
    pub(super) metric: Metric,
}

/// A group of like stations that the metric draws on.
pub(super) struct Source<'a> {
    pub(super) group: usize,
    pub(super) station: &'a Station,
    pub(super) scales: &'a StationScales,
    /// Its share of the metric.
    pub(super) weight: f64,
}

impl View<'_> {
    pub(super) fn sources(&self) -> impl Iterator<Item = Source<'_>> {
        let Design { system, scales, .. } = self.design;
        let source = |group: usize| {
            let (station, scales) = (&system.groups()[group], &scales.groups[group]);
            let weight = if self.group.is_some() { 1.0 } else { scales.share * scales.copies as f64 };
            Source { group, station, scales, weight }
        };
        let groups = self.group.map_or(0..scales.groups.len(), |group| group..group + 1);
        groups.map(source).filter(|source| source.scales.share > 0.0)
    }

    /// Another metric of the same part of the system.
    pub(super) fn of(&self, metric: Metric) -> f64 {
        self.pooled.value(self.station, metric)
    }

    pub(super) fn value(&self) -> f64 {
        self.of(self.metric)
    }

    /// What a relative bias is a share of: the value, or for a share its distance from 0 or 1.
    pub(super) fn scale(&self) -> f64 {
        let value = self.value();
        if self.metric.is_share() { value.min(1.0 - value).max(0.0) } else { value }
    }

    /// The measured jobs of this part of the system.
    pub(super) fn jobs(&self) -> f64 {
        self.pooled.jobs(self.station, Metric::ResponseTime)
    }

    pub(super) fn cycles(&self) -> f64 {
        self.pooled.cycles(self.station)
    }

    /// The jobs that one of the source's stations gets in a warm-up.
    pub(super) fn warmup_at(&self, source: &Source<'_>) -> f64 {
        self.design.warmup * source.scales.share
    }

    /// The jobs that one of the source's stations measures between a start and the next.
    pub(super) fn run_length_at(&self, source: &Source<'_>) -> f64 {
        self.pooled.jobs(None, Metric::ResponseTime) * source.scales.share / self.design.starts
    }

    /// Whether the metric is taken over the times of jobs.
    pub(crate) fn is_of_jobs(&self) -> bool {
        use Metric::*;
        matches!(
            self.metric,
            ResponseTime | WaitingTime | ResponseTimeQuantile(_) | ResponseTimeBin(_) | ResponseTimeVariance
        )
    }
}
