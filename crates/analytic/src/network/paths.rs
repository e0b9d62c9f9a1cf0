//! Where jobs can go in a network, and which of its stations keep the product form.

use wattq_model::{Routing, System};

use crate::features::Feature;
use crate::product_form::kinds::{applies, is_symmetric};
use crate::queue::Queue;

/// Whether each group can be reached from one of `starts`, in one step or more.
pub(super) fn downstream(system: &System, starts: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let (mut reached, mut open) = (vec![false; system.groups().len()], Vec::from_iter(starts));
    while let Some(from) = open.pop() {
        for &(to, share) in &system.groups()[from].next {
            if share > 0.0 && !std::mem::replace(&mut reached[to], true) {
                open.push(to);
            }
        }
    }
    reached
}

/// Whether a group's copies get their jobs at random.
pub(super) fn splits_at_random(system: &System, group: usize) -> bool {
    let copies = if system.is_network() { system.groups()[group].copies } else { system.station_count() };
    copies == 1 || matches!(system.routing(), Routing::Random | Routing::PowerOfD(1))
}

/// Whether a group has the product form, and no features but these. A job keeps its size from visit to visit, so
/// where the order of service needs exponential sizes, that size must be used this once.
pub(super) fn has_product_form(system: &System, group: usize, queue: &Queue, covered: &[Feature]) -> bool {
    let size_is_fresh = || {
        let keeps_size =
            |(place, other): (usize, &wattq_model::Station)| place != group && other.size.is_none();
        let is_alone =
            || !system.groups().iter().enumerate().any(keeps_size) && !downstream(system, [group])[group];
        queue.station.size.is_some() || !system.is_network() || is_alone()
    };
    queue.has_only(covered).is_ok()
        && splits_at_random(system, group)
        && applies(queue)
        && (is_symmetric(queue) || size_is_fresh())
}
