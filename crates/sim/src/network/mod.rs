//! Ways of joining stations: side by side behind a router, or one after another.

mod farm;
mod member;
mod split;
mod tiers;

pub(crate) use self::{farm::Farm, member::Member, split::Split, tiers::Network};
