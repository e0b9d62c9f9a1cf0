//! A station of a farm or a network.

use crate::DescribedScheduler;
use crate::context::Context;
use crate::fast::Server;
use crate::station::GeneralStation;

#[expect(clippy::large_enum_variant, reason = "a farm's plain servers lie side by side, for the cache")]
pub(crate) enum Member<'a> {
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
