//! The choice of a station for each arrival.

mod pack;
mod power_of_d;
mod random;
mod round_robin;
mod shortest;

use rand_pcg::Pcg64Mcg;
use wattq_model::{Routing, Station};

use self::{pack::Pack, power_of_d::PowerOfD, random::Random, round_robin::RoundRobin, shortest::Shortest};

/// Chooses stations. They are numbered from 0, counting copies.
///
/// ```
/// /// The first station that is empty, or else the last.
/// struct FirstEmpty;
///
/// impl wattq_sim::Router for FirstEmpty {
///     fn route(&mut self, jobs: &[u32], _: &mut wattq_sim::Generator) -> usize {
///         jobs.iter().position(|&jobs| jobs == 0).unwrap_or(jobs.len() - 1)
///     }
/// }
/// ```
pub trait Router {
    /// The station for the next arrival, given the number of jobs at each.
    fn route(&mut self, jobs: &[u32], generator: &mut Pcg64Mcg) -> usize;

    /// Tells that the jobs at a station went from `before` to `after`, for a router that keeps an index.
    fn changed(&mut self, station: usize, before: u32, after: u32) {
        let _ = (station, before, after);
    }

    /// Whether `route` never looks at `jobs`. The farm then runs faster, and lets `jobs` fall out of date.
    fn ignores_queues(&self) -> bool {
        false
    }
}

/// The `routing` of a system.
pub struct DescribedRouter(Kind);

enum Kind {
    Random(Random),
    RoundRobin(RoundRobin),
    Shortest(Shortest),
    PowerOfD(PowerOfD),
    Pack(Pack),
}

impl DescribedRouter {
    /// A router among all copies of these groups.
    pub(crate) fn new(routing: Routing, groups: &[Station]) -> Self {
        let stations = groups.iter().map(|group| group.copies).sum();
        Self(match routing {
            Routing::Random => Kind::Random(Random::new(groups)),
            Routing::RoundRobin => Kind::RoundRobin(RoundRobin::default()),
            Routing::ShortestQueue => Kind::Shortest(Shortest::new(stations)),
            Routing::PowerOfD(choices) => Kind::PowerOfD(PowerOfD::new(stations, choices.min(stations))),
            Routing::Pack(limit) => Kind::Pack(Pack::new(stations, limit as u32)),
            other => unreachable!("{other:?} has no router"),
        })
    }
}

impl Router for DescribedRouter {
    #[inline]
    fn route(&mut self, jobs: &[u32], generator: &mut Pcg64Mcg) -> usize {
        match &mut self.0 {
            Kind::Random(router) => router.route(jobs, generator),
            Kind::RoundRobin(router) => router.route(jobs, generator),
            Kind::Shortest(router) => router.route(jobs, generator),
            Kind::PowerOfD(router) => router.route(jobs, generator),
            Kind::Pack(router) => router.route(jobs, generator),
        }
    }

    #[inline]
    fn changed(&mut self, station: usize, before: u32, after: u32) {
        match &mut self.0 {
            Kind::Shortest(router) => router.changed(station, before, after),
            Kind::Pack(router) => router.changed(station, before, after),
            Kind::Random(_) | Kind::RoundRobin(_) | Kind::PowerOfD(_) => {}
        }
    }

    fn ignores_queues(&self) -> bool {
        matches!(self.0, Kind::Random(_) | Kind::RoundRobin(_))
    }
}
