//! How fast a station's servers work, and what that adds to their power.

use wattq_model::{Speed, State};

use super::bank::Kind;
use crate::context::Group;

/// One speed.
#[derive(Clone, Copy)]
pub(super) struct Gear {
    pub(super) speed: f64,
    pub(super) time_per_work: f64,
    /// What a busy server draws.
    pub(super) watts: f64,
}

impl Gear {
    /// `entry` counts from 1 in a list of busy powers.
    fn new(group: &Group<'_>, entry: usize, speed: f64) -> Self {
        let watts = group.station.power.as_ref().map_or(0.0, |power| power.draw(State::Busy, entry, speed));
        Self { speed, time_per_work: 1.0 / speed, watts }
    }
}

pub(super) struct Speeds {
    /// The speed of the only or fastest kind of server, with the jobs that are present.
    pub(super) current: Gear,
    /// For unlike servers, the gear of each kind.
    by_kind: Vec<Gear>,
    /// For one server whose speed or power follows its jobs, the gears so far, from one job on.
    by_jobs: Vec<Gear>,
}

impl Speeds {
    /// Also gives the kind of each server, the fastest first, if they are unlike.
    pub(super) fn new(group: &Group<'_>) -> (Self, Option<Vec<Kind>>) {
        let station = group.station;
        let current = Gear::new(group, 1, group.speed.speed(1));
        let Speed::PerServer(speeds) = &station.speed else {
            let follows_jobs =
                !group.speed.is_constant() || station.power.as_ref().is_some_and(|it| it.busy.len() > 1);
            return (
                Self {
                    current,
                    by_kind: Vec::new(),
                    by_jobs: Vec::from_iter(follows_jobs.then_some(current)),
                },
                None,
            );
        };
        let mut gears: Vec<Gear> =
            speeds.iter().zip(1..).map(|(&speed, entry)| Gear::new(group, entry, speed)).collect();
        gears.sort_by(|a, b| b.speed.total_cmp(&a.speed).then(a.watts.total_cmp(&b.watts)));
        let alike = || gears.chunk_by(|a, b| (a.speed, a.watts) == (b.speed, b.watts));
        let kinds = alike().zip(0..).flat_map(|(servers, kind)| servers.iter().map(move |_| kind)).collect();
        let by_kind: Vec<Gear> = alike().map(|servers| servers[0]).collect();
        (Self { current: by_kind[0], by_kind, by_jobs: Vec::new() }, Some(kinds))
    }

    /// The gear of a kind of server, if they are unlike.
    #[inline(always)]
    pub(super) fn of_unlike(&self, kind: Kind) -> Option<Gear> {
        self.by_kind.get(kind as usize).copied()
    }

    /// What each busy server is billed, before any surcharge.
    pub(super) fn base_watts(&self) -> f64 {
        if self.is_one_speed() { self.current.watts } else { 0.0 }
    }

    pub(super) fn is_one_speed(&self) -> bool {
        self.by_kind.is_empty() && !self.follows_jobs()
    }

    #[inline(always)]
    pub(super) fn follows_jobs(&self) -> bool {
        !self.by_jobs.is_empty()
    }

    /// Takes the gear for this many jobs, which is at least 1.
    pub(super) fn follow(&mut self, jobs: usize, group: &Group<'_>) {
        let missing = self.by_jobs.len() + 1..=jobs;
        self.by_jobs.extend(missing.map(|jobs| Gear::new(group, jobs, group.speed.speed(jobs))));
        self.current = self.by_jobs[jobs - 1];
    }
}
