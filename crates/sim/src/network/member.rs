//! A station in the form that runs it fastest.

use wattq_model::{Measure, System};

use crate::DescribedScheduler;
use crate::context::{Context, Place};
use crate::fast::{Server, ServerOrder, server_order};
use crate::policies::Makers;
use crate::record::{Sums, counts_matter};
use crate::station::GeneralStation;

#[expect(clippy::large_enum_variant, reason = "a farm's plain servers lie side by side, for the cache")]
pub(super) enum Member<'a> {
    Server(Server<DescribedScheduler>),
    General(Box<GeneralStation<'a>>),
}

macro_rules! forward {
    ($member:expr, $method:ident($($argument:expr),*)) => {
        match $member {
            $crate::network::member::Member::Server(server) => server.$method($($argument),*),
            $crate::network::member::Member::General(station) => station.$method($($argument),*),
        }
    };
}

pub(super) use forward;

impl Member<'_> {
    pub(super) fn power(&self, context: &Context<'_>) -> f64 {
        match self {
            Self::Server(server) => server.power(context),
            Self::General(station) => station.power(),
        }
    }
}

/// What stations are made from.
#[derive(Clone, Copy)]
pub(crate) struct Builder<'a> {
    pub(crate) system: &'a System,
    pub(crate) measure: &'a Measure,
    pub(crate) policies: &'a dyn Makers,
    /// Whether a shortcut may stand for a general station.
    pub(crate) shortcuts: bool,
}

impl<'a> Builder<'a> {
    /// Every station, in order. `blank` has the shape of each one's sums.
    pub(super) fn members(&self, blank: &[Sums], context: &Context<'_>) -> Vec<Member<'a>> {
        let order = server_order(self.system);
        let groups =
            self.system.groups().iter().zip(0..).flat_map(|pair| std::iter::repeat_n(pair, pair.0.copies));
        let member = |((station, group), index)| {
            let place = Place { station: index, group };
            let scheduler = match order(station).filter(|_| self.shortcuts) {
                Some(ServerOrder::Described(discipline)) => DescribedScheduler::new(discipline),
                _ => None,
            };
            let alike = context.group(place).speed.is_constant() && !counts_matter(station, self.measure);
            match scheduler {
                Some(scheduler) => Member::Server(Server::new(place, scheduler, alike, context)),
                None => Member::General(Box::new(GeneralStation::new(
                    self.system,
                    place,
                    self.policies,
                    &blank[index as usize],
                    context,
                ))),
            }
        };
        groups.zip(0..).map(member).collect()
    }
}
