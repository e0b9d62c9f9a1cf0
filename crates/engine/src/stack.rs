//! Timers that leave either by expiring or, newest first, by being cancelled.

use crate::{NEVER, Timers};

#[derive(Clone, Copy, Debug)]
struct Link {
    older: u32,
    newer: u32,
}

/// A stack of timers, of which any can also be taken out. Each has a slot, and slots are numbered from 0.
#[derive(Clone, Debug)]
pub struct TimerStack {
    timers: Timers,
    /// A ring through the slots in use, each at its number plus 1. Link 0 closes it.
    links: Vec<Link>,
    free: Vec<u32>,
}

impl TimerStack {
    /// An empty stack with room for `capacity` timers. It grows when it needs more.
    pub fn new(capacity: u32) -> Self {
        Self {
            timers: Timers::new(capacity as usize),
            links: vec![Link { older: 0, newer: 0 }],
            free: Vec::new(),
        }
    }

    /// The earliest time, or [`NEVER`].
    #[inline(always)]
    pub fn earliest(&self) -> f64 {
        self.timers.earliest().0
    }

    /// The slot of the earliest timer, if there is one that ever expires.
    #[inline(always)]
    pub fn earliest_slot(&self) -> Option<usize> {
        let (time, slot) = self.timers.earliest();
        (time != NEVER).then_some(slot)
    }

    /// The slot of the newest timer.
    #[inline(always)]
    pub fn newest_slot(&self) -> Option<usize> {
        (self.links[0].older as usize).checked_sub(1)
    }

    /// The slot of the oldest timer.
    #[inline(always)]
    pub fn oldest_slot(&self) -> Option<usize> {
        (self.links[0].newer as usize).checked_sub(1)
    }

    /// Adds a timer, which may be [`NEVER`].
    #[inline(always)]
    pub fn push(&mut self, time: f64) {
        self.insert(time);
    }

    /// Adds a timer, and returns its slot.
    #[inline(always)]
    pub fn insert(&mut self, time: f64) -> usize {
        let link = self.free.pop().unwrap_or_else(|| self.add_link());
        let older = std::mem::replace(&mut self.links[0].older, link);
        self.links[older as usize].newer = link;
        self.links[link as usize] = Link { older, newer: 0 };
        if time != NEVER {
            self.timers.set(link as usize - 1, time);
        }
        link as usize - 1
    }

    #[cold]
    fn add_link(&mut self) -> u32 {
        if self.links.len() > self.timers.slots() {
            self.timers.grow();
        }
        self.links.push(Link { older: 0, newer: 0 });
        self.links.len() as u32 - 1
    }

    /// Removes the newest timer, if there is one, and returns its time.
    #[inline]
    pub fn pop_newest(&mut self) -> Option<f64> {
        self.newest_slot().map(|slot| self.remove(slot))
    }

    /// Removes the earliest timer, if there is one that ever expires.
    #[inline]
    pub fn remove_earliest(&mut self) {
        if let Some(slot) = self.earliest_slot() {
            self.remove(slot);
        }
    }

    /// Makes the earliest timer one that never expires, and leaves it in its place in the stack.
    pub fn void_earliest(&mut self) {
        self.timers.cancel(self.timers.earliest().1);
    }

    /// Takes `amount` off every time, stopping at 0.
    pub fn shift(&mut self, amount: f64) {
        self.timers.shift(amount);
    }

    /// Removes the timer of a slot that is in use, and returns its time.
    #[inline(always)]
    pub fn remove(&mut self, slot: usize) -> f64 {
        let Link { older, newer } = self.links[slot + 1];
        self.links[older as usize].newer = newer;
        self.links[newer as usize].older = older;
        self.free.push(slot as u32 + 1);
        let time = self.timers.get(slot);
        if time != NEVER {
            self.timers.cancel(slot);
        }
        time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expiry_from_the_middle_keeps_the_order_of_the_rest() {
        let mut stack = TimerStack::new(1);
        [7.0, 2.0, NEVER, 5.0].into_iter().for_each(|time| stack.push(time));
        assert_eq!(stack.earliest(), 2.0);
        stack.remove_earliest();
        stack.push(9.0);
        stack.void_earliest();
        assert_eq!(stack.earliest(), 7.0);
        let popped: Vec<f64> = std::iter::from_fn(|| stack.pop_newest()).collect();
        assert_eq!(popped, [9.0, NEVER, NEVER, 7.0]);
        assert_eq!(stack.earliest(), NEVER);
    }
}
