//! The whole system: arrivals, job sizes, stations and routing.

use std::iter::repeat_n;

use serde::Serialize;

use crate::error::{ModelError, count_within};
use crate::{Arrivals, Distribution, Routing, Station, Trace, limits};

/// A system whose parts fit together. It may still be unstable: see [`System::is_stable`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct System {
    arrivals: Arrivals,
    size: Distribution,
    groups: Vec<Station>,
    routing: Routing,
}

impl System {
    /// Checks the parts. If a trace has sizes, their distribution takes the place of `size`.
    ///
    /// Errors name a station as `station.N`, its place in `groups`.
    pub fn new(
        arrivals: Arrivals,
        size: Distribution,
        mut groups: Vec<Station>,
        routing: Routing,
    ) -> Result<Self, ModelError> {
        let size = arrivals.trace().and_then(Trace::sizes).cloned().map_or(size, Distribution::empirical);
        if size == Distribution::NEVER {
            return Err(ModelError::new(
                "jobs.size",
                "a job of infinite size never ends",
                "use a finite size",
            ));
        }
        count_within("station", groups.len(), 1, limits::STATIONS)?;
        let (mut stations, mut servers) = (0, 0);
        for (index, group) in groups.iter_mut().enumerate() {
            let place = |error: ModelError| error.under(&format!("station.{index}"));
            group.validate().map_err(place)?;
            group.max_in_setup = group.max_in_setup.min(group.servers);
            stations += group.copies;
            servers += group.copies * group.servers;
            count_within("copies", stations, 1, limits::STATIONS).map_err(place)?;
            count_within("servers", servers, 1, limits::SERVERS).map_err(place)?;
        }
        routing.validate(stations).map_err(|error| error.under("routing"))?;
        if routing == Routing::Random && groups.iter().all(|group| group.weight == 0.0) {
            return Err(ModelError::new(
                "station.0.weight",
                "every weight is 0",
                "give a station a weight above 0",
            ));
        }
        Ok(Self { arrivals, size, groups, routing })
    }

    /// A system with one kind of station, and random routing among its copies.
    pub fn single(arrivals: Arrivals, size: Distribution, station: Station) -> Result<Self, ModelError> {
        Self::new(arrivals, size, vec![station], Routing::Random)
    }

    /// The arrival process.
    pub fn arrivals(&self) -> &Arrivals {
        &self.arrivals
    }

    /// The work in one job.
    pub fn size(&self) -> &Distribution {
        &self.size
    }

    /// The stations as described, each standing for its `copies`.
    pub fn groups(&self) -> &[Station] {
        &self.groups
    }

    /// Every station in order, a description appearing once for each copy.
    pub fn stations(&self) -> impl Iterator<Item = &Station> {
        self.groups.iter().flat_map(|group| repeat_n(group, group.copies))
    }

    /// The number of stations, counting copies.
    pub fn station_count(&self) -> usize {
        self.groups.iter().map(|group| group.copies).sum()
    }

    /// The number of servers in all stations.
    pub fn server_count(&self) -> usize {
        self.groups.iter().map(|group| group.copies * group.servers).sum()
    }

    /// The station, if there is just one.
    pub fn only_station(&self) -> Option<&Station> {
        (self.station_count() == 1).then(|| &self.groups[0])
    }

    /// The routing policy, which has no effect with one station.
    pub fn routing(&self) -> Routing {
        self.routing
    }

    /// Whether two runs on different random numbers can differ.
    pub fn is_random(&self) -> bool {
        let varies = |distribution: &Distribution| distribution.as_constant().is_none();
        let sleeps_at_random = |s: &Station| s.can_sleep() && (varies(&s.setup) || varies(&s.idle_timer));
        self.arrivals.interarrival().is_some_and(varies)
            || varies(self.arrivals.batch())
            || (varies(&self.size) && self.arrivals.trace().and_then(Trace::sizes).is_none())
            || self.groups.iter().any(sleeps_at_random)
            || (self.station_count() > 1 && self.routing != Routing::RoundRobin)
    }
}
