//! Load and stability. Sleeping affects neither, since a long queue keeps every server on.

use crate::{Routing, Station, System};

impl System {
    /// The work that arrives per unit time.
    pub fn offered_work(&self) -> f64 {
        if self.size().mean() == 0.0 { 0.0 } else { self.arrivals().job_rate() * self.size().mean() }
    }

    /// For each group, the share of arrivals that one of its copies gets, if routing ignores the queues.
    pub fn shares(&self) -> Option<Vec<f64>> {
        let stations = self.station_count();
        match self.routing() {
            _ if stations == 1 => Some(vec![1.0]),
            Routing::Random => {
                let total: f64 = self.groups().iter().map(|group| group.weight * group.copies as f64).sum();
                Some(self.groups().iter().map(|group| group.weight / total).collect())
            }
            Routing::RoundRobin | Routing::PowerOfD(1) => {
                Some(vec![1.0 / stations as f64; self.groups().len()])
            }
            _ => None,
        }
    }

    /// Work offered over capacity, at the station or set of stations where that is highest.
    pub fn load(&self) -> f64 {
        let work = self.offered_work();
        if let Some(shares) = self.shares() {
            let loads =
                self.groups().iter().zip(shares).map(|(group, share)| work * share / group.capacity());
            return loads.fold(0.0, f64::max);
        }
        let mut capacities: Vec<f64> = self.stations().map(Station::capacity).collect();
        match self.routing() {
            Routing::PowerOfD(choices) => {
                capacities.sort_by(f64::total_cmp);
                work * load_of_slowest(&capacities, choices)
            }
            _ => work / capacities.iter().sum::<f64>(),
        }
    }

    /// Whether queues stay finite. A replay ends, so it counts as stable at any load.
    pub fn is_stable(&self) -> bool {
        // A load of exactly 1 may come out a few last bits below it.
        self.arrivals().trace().is_some() || self.load() < 1.0 - 1e-12
    }
}

/// The j slowest stations must serve the arrivals whose picks all fall among them, a share C(j, d) / C(n, d).
fn load_of_slowest(rising_capacities: &[f64], choices: usize) -> f64 {
    let mut totals = rising_capacities.to_vec();
    for j in 1..totals.len() {
        totals[j] += totals[j - 1];
    }
    let (mut share, mut highest) = (1.0, 0.0_f64);
    for j in (choices..=totals.len()).rev() {
        highest = highest.max(share / totals[j - 1]);
        share *= (j - choices) as f64 / j as f64;
    }
    highest
}
