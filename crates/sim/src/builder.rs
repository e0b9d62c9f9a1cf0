//! Puts a system's stations together, each in the form that runs it fastest.

use wattq_model::{Discipline, Measure, Station, System};

use crate::context::{Context, Place};
use crate::driver::Looped;
use crate::fast::{self, Server, ServerOrder, StaysBusy};
use crate::network::{Farm, Member, Network, Split};
use crate::policies::Makers;
use crate::record::{Sums, counts_matter};
use crate::scheduler::{Fifo, Las, Marks, Priority, Ps, Srpt};
use crate::station::GeneralStation;
use crate::{DescribedScheduler, Replication};

/// What stations are made from. Where a method takes `blank`, that has the shape of each station's sums.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub(crate) system: &'a System,
    pub(crate) measure: &'a Measure,
    pub(crate) policies: &'a dyn Makers,
    /// Whether a shortcut may stand for a general station.
    pub(crate) replaces_stations: bool,
    /// Whether independent stations may run apart.
    pub(crate) may_split: bool,
}

impl<'a> Builder<'a> {
    /// What takes the system's arrivals.
    pub(crate) fn node(
        &self,
        replication: &Replication,
        blank: &[Sums],
        context: &Context<'_>,
    ) -> Box<dyn Looped + 'a> {
        let system = self.system;
        if let Some(station) = system.only_station().filter(|it| it.size.is_none() && !system.is_network()) {
            return self.lone_station(station, blank, context);
        }
        let farm = Farm::new(self, replication, blank, context);
        let feeds_back =
            system.horizon().is_some() || system.classes().iter().any(|class| class.arrivals.is_closed());
        if system.is_network() {
            Box::new(Network::new(farm, system, replication))
        } else if self.may_split && farm.can_split() && !feeds_back {
            Box::new(Split::new(farm))
        } else {
            Box::new(farm)
        }
    }

    /// A plain single server gets an event loop compiled for its scheduler.
    fn lone_station(&self, station: &Station, blank: &[Sums], context: &Context<'_>) -> Box<dyn Looped + 'a> {
        match fast::server_order(self.system)(station).filter(|_| self.replaces_stations) {
            Some(ServerOrder::Described(Discipline::Fifo)) => self.lone_server(Fifo::default(), context),
            Some(ServerOrder::Described(Discipline::Ps)) => self.lone_server(Ps::<Marks>::default(), context),
            Some(ServerOrder::Described(Discipline::Las)) => self.lone_server(Las::default(), context),
            Some(ServerOrder::Described(Discipline::Srpt)) => self.lone_server(Srpt::default(), context),
            Some(ServerOrder::ByPriority) => self.lone_server(Priority::new(&context.levels), context),
            _ => Box::new(self.general(Place::ONLY, blank, context)),
        }
    }

    fn lone_server(&self, scheduler: impl StaysBusy + 'a, context: &Context<'_>) -> Box<dyn Looped + 'a> {
        Box::new(Server::new(Place::ONLY, scheduler, fast::shares_evenly(self.system, self.measure), context))
    }

    fn general(&self, place: Place, blank: &[Sums], context: &Context<'_>) -> GeneralStation<'a> {
        GeneralStation::new(self.system, place, self.policies, &blank[place.station as usize], context)
    }

    /// Every station of a farm, in order.
    pub(crate) fn members(&self, blank: &[Sums], context: &Context<'_>) -> Vec<Member<'a>> {
        let order = fast::server_order(self.system);
        let groups =
            self.system.groups().iter().zip(0..).flat_map(|pair| std::iter::repeat_n(pair, pair.0.copies));
        let member = |((station, group), index)| {
            let place = Place { station: index, group };
            let scheduler = match order(station).filter(|_| self.replaces_stations) {
                Some(ServerOrder::Described(discipline)) => DescribedScheduler::new(discipline),
                _ => None,
            };
            let alike = context.group(place).speed.is_constant() && !counts_matter(station, self.measure);
            match scheduler {
                Some(scheduler) => Member::Server(Server::new(place, scheduler, alike, context)),
                None => Member::General(Box::new(self.general(place, blank, context))),
            }
        };
        groups.zip(0..).map(member).collect()
    }
}
