//! Poisson arrivals at a rate that changes: by a profile, or in bursts. Both are sampled exactly.

use std::sync::LazyLock;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wattq_model::{Bursts, Distribution, Profile};

use crate::random::{Purpose, generator};
use crate::{Draws, Replication};

static UNIT: LazyLock<Distribution> = LazyLock::new(|| Distribution::exponential(1.0).expect("1 is a mean"));

/// Draws from the steps that enclose the rate, by inversion, and thins where the rate lies below them
/// (Lewis and Shedler, 1979).
pub(super) struct ProfileTimes<'a> {
    profile: &'a Profile,
    /// When the present period began.
    origin: f64,
    /// The expected arrivals at the steps' upper bounds, from then to the last arrival.
    passed: f64,
    units: Draws<'a>,
    thinning: Pcg64Mcg,
}

impl<'a> ProfileTimes<'a> {
    pub(super) fn new(profile: &'a Profile, class: usize, replication: &Replication) -> Self {
        let (units, thinning) = (
            Draws::new(&UNIT, replication, Purpose::Gaps { class }),
            generator(replication, Purpose::Phases { class }),
        );
        Self { profile, origin: 0.0, passed: 0.0, units, thinning }
    }

    #[inline]
    pub(super) fn next(&mut self) -> f64 {
        let whole = self.profile.ceiling_per_period();
        loop {
            self.passed += self.units.draw();
            if self.passed >= whole {
                let rest = self.passed % whole;
                self.origin += ((self.passed - rest) / whole).round() * self.profile.period();
                self.passed = rest;
            }
            let (time, step) = self.profile.invert_ceiling(self.passed);
            let Some(curve) = self.profile.curve() else { return self.origin + time };
            let height = self.thinning.random::<f64>() * step.most;
            if height < step.least || height < curve.at(time) {
                return self.origin + time;
            }
        }
    }

    pub(super) fn units(&mut self) -> &mut Draws<'a> {
        &mut self.units
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.origin -= amount;
    }
}

pub(super) struct BurstTimes<'a> {
    bursts: &'a Bursts,
    phase: usize,
    /// The time from the last arrival to the end of the phase.
    left: f64,
    units: Draws<'a>,
    stays: Draws<'a>,
}

impl<'a> BurstTimes<'a> {
    /// Starts at the first rate, or else at each with the share of time that it has.
    pub(super) fn new(bursts: &'a Bursts, from_first: bool, class: usize, replication: &Replication) -> Self {
        let mut stays = Draws::new(&UNIT, replication, Purpose::Phases { class });
        let mut point = if from_first { 0.0 } else { libm::exp(-stays.draw()) * bursts.cycle() };
        let phase = bursts.stays().iter().position(|stay| {
            point -= stay;
            point < 0.0
        });
        let phase = phase.unwrap_or(0);
        let left = stays.draw() * bursts.stays()[phase];
        Self { bursts, phase, left, units: Draws::new(&UNIT, replication, Purpose::Gaps { class }), stays }
    }

    pub(super) fn units_and_stays(&mut self) -> [&mut Draws<'a>; 2] {
        [&mut self.units, &mut self.stays]
    }

    #[inline]
    pub(super) fn gap(&mut self) -> f64 {
        let (mut gap, mut due) = (0.0, self.units.draw());
        loop {
            let rate = self.bursts.rates()[self.phase];
            if due < rate * self.left {
                self.left = (self.left - due / rate).max(0.0);
                return gap + due / rate;
            }
            (gap, due) = (gap + self.left, due - rate * self.left);
            self.phase = (self.phase + 1) % self.bursts.rates().len();
            self.left = self.stays.draw() * self.bursts.stays()[self.phase];
        }
    }
}
