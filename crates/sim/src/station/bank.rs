//! The servers that are in one state, each with the time at which it leaves that state by itself.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use wattq_engine::{NEVER, TimerStack, earlier};

/// Servers of one kind are alike. Kind 0 is the fastest.
pub(super) type Kind = u32;

/// Finds the fastest of unlike servers, and of equally fast ones the newest.
#[derive(Default)]
struct Unlike {
    order: BTreeSet<(Kind, Reverse<u64>, usize)>,
    by_slot: Vec<(Kind, Reverse<u64>)>,
    added: u64,
}

/// How a bank's servers leave by themselves.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub(super) is_unlike: bool,
    /// Whether all stay for the same time, so that they leave in the order in which they came.
    pub(super) is_constant: bool,
}

pub(super) struct Bank {
    earliest: f64,
    /// The times of alike servers that leave in order, which need no tree. Otherwise `timers` has them.
    in_order: Option<VecDeque<f64>>,
    timers: TimerStack,
    /// The newest of alike servers, each with the earliest time of those up to it. Most are taken again before any of
    /// them leaves by itself, and so never enter `timers`.
    newest: Vec<(f64, f64)>,
    /// Alike servers below all those of the stack, which never leave by themselves. They need no memory.
    resting: u32,
    unlike: Option<Box<Unlike>>,
}

impl Bank {
    pub(super) fn new(Manner { is_unlike, is_constant }: Manner) -> Self {
        let in_order = (is_constant && !is_unlike).then(VecDeque::new);
        Self {
            earliest: NEVER,
            in_order,
            timers: TimerStack::new(1),
            newest: Vec::new(),
            resting: 0,
            unlike: is_unlike.then(Box::default),
        }
    }

    /// Adds a server that stays until it is taken, where it does not matter in which order that happens.
    #[inline(always)]
    pub(super) fn rest(&mut self, kind: Kind) {
        if self.unlike.is_some() { self.add(NEVER, kind) } else { self.resting += 1 }
    }

    pub(super) fn rest_alike(&mut self, servers: u32) {
        self.resting += servers;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, leaves_at: f64, kind: Kind) {
        self.earliest = earlier(leaves_at, self.earliest);
        if let Some(times) = &mut self.in_order {
            return times.push_back(leaves_at);
        }
        match &mut self.unlike {
            Some(unlike) => unlike.add(&mut self.timers, leaves_at, kind),
            None => self.newest.push((leaves_at, earlier(leaves_at, self.earliest_of_newest()))),
        }
    }

    #[inline(always)]
    fn earliest_of_newest(&self) -> f64 {
        self.newest.last().map_or(NEVER, |&(_, earliest)| earliest)
    }

    #[inline(always)]
    fn find_earliest(&mut self) {
        self.earliest = earlier(self.timers.earliest(), self.earliest_of_newest());
    }

    /// Makes sure that `timers` has the server whose time has come.
    #[inline(always)]
    fn bring_earliest_to_timers(&mut self) {
        if self.earliest < self.timers.earliest() {
            self.newest.drain(..).for_each(|(time, _)| self.timers.push(time));
        }
    }

    #[inline(always)]
    pub(super) fn earliest(&self) -> f64 {
        self.earliest
    }

    /// The kind that [`take_best`](Self::take_best) would give.
    pub(super) fn best_kind(&self) -> Option<Kind> {
        match &self.unlike {
            Some(unlike) => unlike.order.first().map(|&(kind, ..)| kind),
            None => {
                let has_stacked = !self.newest.is_empty() || self.timers.newest_slot().is_some();
                (self.resting > 0 || self.earliest != NEVER || has_stacked).then_some(0)
            }
        }
    }

    /// Takes the fastest server, and of those the newest, with the time at which it would have left.
    #[inline(always)]
    pub(super) fn take_best(&mut self) -> Option<(f64, Kind)> {
        match &self.unlike {
            Some(unlike) => unlike.order.first().map(|&(.., slot)| slot).map(|slot| self.take(slot)),
            None => self.take_newest(),
        }
    }

    #[inline(always)]
    pub(super) fn take_newest(&mut self) -> Option<(f64, Kind)> {
        if let Some(times) = &mut self.in_order {
            if let Some(time) = times.pop_back() {
                self.earliest = times.front().copied().unwrap_or(NEVER);
                return Some((time, 0));
            }
        } else if let Some((time, _)) = self.newest.pop() {
            self.find_earliest();
            return Some((time, 0));
        } else if let Some(slot) = self.timers.newest_slot() {
            return Some(self.take(slot));
        }
        self.resting = self.resting.checked_sub(1)?;
        Some((NEVER, 0))
    }

    /// Takes the slowest server, and of alike ones the newest.
    pub(super) fn take_worst(&mut self) -> Option<(f64, Kind)> {
        match &self.unlike {
            Some(unlike) => unlike.order.last().map(|&(.., slot)| slot).map(|slot| self.take(slot)),
            None => self.take_newest(),
        }
    }

    pub(super) fn resting(&self) -> u32 {
        self.resting
    }

    /// Takes one of the servers that are [resting](Self::resting).
    pub(super) fn take_resting(&mut self) {
        self.resting -= 1;
    }

    /// Takes the server whose time has come.
    #[inline(always)]
    pub(super) fn take_earliest(&mut self) -> Kind {
        if let Some(times) = &mut self.in_order {
            times.pop_front();
            self.earliest = times.front().copied().unwrap_or(NEVER);
            return 0;
        }
        self.bring_earliest_to_timers();
        self.take(self.timers.earliest_slot().expect("a timer has ended")).1
    }

    /// Lets the server whose time has come stay where it is.
    pub(super) fn void_earliest(&mut self) {
        if self.in_order.is_some() {
            // It is the oldest, so its place is below all the others.
            self.take_earliest();
            self.resting += 1;
        } else {
            self.bring_earliest_to_timers();
            self.timers.void_earliest();
            self.find_earliest();
        }
    }

    #[inline(never)]
    fn take(&mut self, slot: usize) -> (f64, Kind) {
        let time = self.timers.remove(slot);
        self.find_earliest();
        (time, self.unlike.as_mut().map_or(0, |unlike| unlike.remove(slot)))
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.timers.shift(amount);
        let newest = self.newest.iter_mut().flat_map(|(time, earliest)| [time, earliest]);
        let times = self.in_order.iter_mut().flatten().chain(newest).chain([&mut self.earliest]);
        times.for_each(|time| *time = (*time - amount).max(0.0));
    }
}

impl Unlike {
    #[inline(never)]
    fn add(&mut self, timers: &mut TimerStack, leaves_at: f64, kind: Kind) {
        let slot = timers.insert(leaves_at);
        self.added += 1;
        self.by_slot.resize(self.by_slot.len().max(slot + 1), (0, Reverse(0)));
        self.by_slot[slot] = (kind, Reverse(self.added));
        self.order.insert((kind, Reverse(self.added), slot));
    }

    #[inline(never)]
    fn remove(&mut self, slot: usize) -> Kind {
        let (kind, added) = self.by_slot[slot];
        self.order.remove(&(kind, added, slot));
        kind
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn alike_servers_leave_as_from_a_list(steps in prop::collection::vec((0_u8..7, 10.0..99.0_f64), 1..200)) {
            let (mut bank, mut plain) = (Bank::new(Manner { is_unlike: false, is_constant: false }), Vec::new());
            for (step, time) in steps {
                let earliest = plain.iter().copied().fold(NEVER, f64::min);
                prop_assert_eq!(bank.earliest(), earliest);
                match (step, plain.iter().position(|&time| time == earliest && time != NEVER)) {
                    (0 | 1, _) => prop_assert_eq!(bank.take_newest().map(|(time, _)| time), plain.pop()),
                    (2, Some(place)) => {
                        bank.take_earliest();
                        plain.remove(place);
                    }
                    (3, Some(place)) => {
                        bank.void_earliest();
                        plain[place] = NEVER;
                    }
                    _ => {
                        bank.add(time, 0);
                        plain.push(time);
                    }
                }
                bank.shift(0.01);
                plain.iter_mut().for_each(|time| *time -= 0.01);
            }
        }
    }
}
