//! What one or more replications measured.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wattq_model::Scope;

use super::Sums;
use super::durations::Durations;
use crate::ControlSums;

/// Where each scope's totals stand: the whole first, then stations, classes and windows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Layout {
    /// 0 if the only station is the whole.
    pub(super) stations: usize,
    pub(super) classes: usize,
    pub(super) windows: usize,
}

impl Layout {
    #[inline(always)]
    pub(super) fn place(self, scope: Scope) -> Option<usize> {
        match scope {
            Scope::Whole => Some(0),
            Scope::Station(0) if self.stations == 0 => Some(0),
            Scope::Station(it) if it < self.stations => Some(1 + it),
            Scope::Class(it) if it < self.classes => Some(1 + self.stations + it),
            Scope::Window(it) if it < self.windows => Some(1 + self.stations + self.classes + it),
            _ => None,
        }
    }
}

/// The totals of one or more replications. Its size does not grow with their length.
///
/// Its serialised form holds for one [`REVISION`](crate::REVISION).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub(super) layout: Layout,
    pub(super) sums: Vec<Sums>,
    /// For each place that has quantiles, in rising order: its response times, and its waiting times. They are
    /// most of a tally, so copies share them.
    pub(super) durations: Arc<Vec<(usize, [Durations; 2])>>,
    pub(super) controls: Option<ControlSums>,
    pub(super) jobs_simulated: u64,
    pub(super) jobs_cut_short: u64,
}

impl Tally {
    /// All jobs that arrived: in the warm-up, to be measured, and while those were followed to their end.
    pub fn jobs_simulated(&self) -> u64 {
        self.jobs_simulated
    }

    /// Measured jobs that stayed so long that arrivals were stopped for them, which shortens their stay.
    pub fn jobs_cut_short(&self) -> u64 {
        self.jobs_cut_short
    }

    /// The same as [`jobs_cut_short`](Self::jobs_cut_short).
    pub fn jobs_hurried(&self) -> u64 {
        self.jobs_cut_short
    }

    /// Its controls, if it was run [with them](crate::Simulation::with_controls) and the system has any.
    pub fn controls(&self) -> Option<&ControlSums> {
        self.controls.as_ref()
    }

    /// A copy without controls, with an amount taken off each of the totals that those describe.
    pub fn less(&self, amounts: &[f64]) -> Self {
        let mut adjusted =
            Self { sums: self.sums.clone(), durations: self.durations.clone(), controls: None, ..*self };
        adjusted
            .sums
            .iter_mut()
            .flat_map(Sums::cells_mut)
            .zip(amounts)
            .for_each(|(cell, amount)| *cell -= amount);
        adjusted
    }

    /// Adds another tally of the same system and measure.
    pub fn add(&mut self, other: &Self) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sums, more)| sums.add(more));
        for ((_, ours), (_, theirs)) in Arc::make_mut(&mut self.durations).iter_mut().zip(&*other.durations) {
            ours.iter_mut().zip(theirs).for_each(|(durations, more)| durations.add(more));
        }
        match (&mut self.controls, &other.controls) {
            (Some(ours), Some(theirs)) => ours.add(theirs),
            (controls, _) => *controls = None,
        }
        self.jobs_simulated += other.jobs_simulated;
        self.jobs_cut_short += other.jobs_cut_short;
    }
}
