//! Whether queues stay finite.

use super::{System, traffic};
use crate::{Class, Routing, Station};

/// A load of exactly 1 may come out a few last bits away from it.
const ROUNDING: f64 = 1e-12;

/// What the description alone tells of a system's queues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stability {
    /// They stay finite. So they do in any replay or horizon, which ends.
    Stable,
    /// The queue of this group, the most loaded of those at fault, grows without end.
    Unstable(usize),
    /// Only a simulation can tell, as with jobs of several servers, or behind a station that loses jobs.
    Unknown,
}

impl System {
    /// Whether queues may stay finite: anything but [`Stability::Unstable`].
    pub fn is_stable(&self) -> bool {
        !matches!(self.stability(), Stability::Unstable(_))
    }

    /// Whether queues stay finite, by each station's load.
    pub fn stability(&self) -> Stability {
        let is_open = |class: &Class| !class.arrivals.is_closed();
        if self.span().is_finite() || !self.classes.iter().any(is_open) {
            return Stability::Stable;
        }
        let most = if self.runs_like_clockwork() { 1.0 + ROUNDING } else { 1.0 - ROUNDING };
        let offered = self.loads_of(is_open);
        let lasting = self.loads_of(|class| is_open(class) && class.patience.is_none());
        let has_patient_class = self.classes.iter().any(|class| is_open(class) && class.patience.is_none());
        let is_bounded =
            |group: &Station| group.job_limit.is_some() || (group.has_waiting_time() && !has_patient_class);
        let sheltered = self.sheltered();
        let exposed = || self.groups.iter().enumerate().filter(|(_, group)| !is_bounded(group));
        let overloaded = exposed().filter(|&(place, group)| {
            // Jobs that give up do so only where they wait.
            let load = if group.has_waiting_time() { lasting[place] } else { offered[place] };
            load >= most && !sheltered[place]
        });
        if let Some((place, _)) = overloaded.max_by(|a, b| offered[a.0].total_cmp(&offered[b.0])) {
            return Stability::Unstable(place);
        }
        // Wide jobs leave servers unused. Priorities can starve a class behind users, or around a loop.
        let may_starve =
            self.priorities().len() > 1 && (self.has_loop() || !self.classes.iter().all(is_open));
        let wastes = may_starve || self.classes.iter().any(Class::is_wide);
        let is_unclear =
            |(place, group): (usize, &Station)| !group.is_unlimited() && (wastes || offered[place] >= most);
        if exposed().any(is_unclear) { Stability::Unknown } else { Stability::Stable }
    }

    /// For each group, whether another station may lose jobs that would otherwise have come to it.
    fn sheltered(&self) -> Vec<bool> {
        let gives_up = self.classes.iter().any(|class| class.patience.is_some());
        let loses = |group: &Station| group.job_limit.is_some() || (gives_up && group.has_waiting_time());
        if self.is_network() {
            let losing = self.groups.iter().enumerate().filter(|(_, group)| loses(group) || gives_up);
            return traffic::downstream(&self.groups, losing.map(|(place, _)| place));
        }
        let shared = self.shares().is_none() && self.groups.iter().any(loses) && self.groups.len() > 1;
        vec![shared; self.groups.len()]
    }

    fn has_loop(&self) -> bool {
        let goes_back = |(from, group): (usize, &Station)| group.next.iter().any(|&(to, _)| to <= from);
        self.groups.iter().enumerate().any(goes_back)
    }

    /// Whether work reaches every station at a perfectly even pace, so that even a load of 1 is kept up with.
    fn runs_like_clockwork(&self) -> bool {
        let is_even = |class: &Class| !class.arrivals.is_random() && !class.is_wide();
        let takes_even_work = |group: &Station| {
            self.sizes_at(group).all(|size| size.as_constant().is_some())
                && group.next.iter().all(|&(_, share)| share == 0.0 || share == 1.0)
        };
        let choices = if self.is_network() { self.groups.len() } else { 1 };
        self.classes.iter().all(is_even)
            && self.groups.iter().all(takes_even_work)
            && (self.station_count() == choices
                || matches!(self.routing, Routing::RoundRobin | Routing::ShortestQueue | Routing::Pack(_)))
    }
}
