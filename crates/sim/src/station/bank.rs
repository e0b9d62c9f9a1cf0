//! The servers that are in one state, each with the time at which it leaves that state by itself.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use wattq_engine::{NEVER, TimerStack};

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
        self.earliest = if leaves_at < self.earliest { leaves_at } else { self.earliest };
        if let Some(times) = &mut self.in_order {
            return times.push_back(leaves_at);
        }
        let slot = self.timers.insert(leaves_at);
        if let Some(unlike) = &mut self.unlike {
            unlike.add(slot, kind);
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
            None => (self.resting > 0 || self.earliest != NEVER || self.timers.newest_slot().is_some())
                .then_some(0),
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
        self.take(self.timers.earliest_slot().expect("a timer has ended")).1
    }

    /// Lets the server whose time has come stay where it is.
    pub(super) fn void_earliest(&mut self) {
        if self.in_order.is_some() {
            // It is the oldest, so its place is below all the others.
            self.take_earliest();
            self.resting += 1;
        } else {
            self.timers.void_earliest();
            self.earliest = self.timers.earliest();
        }
    }

    #[inline(always)]
    fn take(&mut self, slot: usize) -> (f64, Kind) {
        let time = self.timers.remove(slot);
        self.earliest = self.timers.earliest();
        (time, self.unlike.as_mut().map_or(0, |unlike| unlike.remove(slot)))
    }

    pub(super) fn shift(&mut self, amount: f64) {
        self.timers.shift(amount);
        let times = self.in_order.iter_mut().flatten().chain([&mut self.earliest]);
        times.for_each(|time| *time = (*time - amount).max(0.0));
    }
}

impl Unlike {
    #[inline(never)]
    fn add(&mut self, slot: usize, kind: Kind) {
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
