//! Timers that leave either by expiring or, newest first, by being cancelled.

use crate::{NEVER, Timers};

#[derive(Clone, Copy, Debug)]
struct Link {
    older: u32,
    newer: u32,
}

/// A stack of timers, of which the earliest can also be taken out.
#[derive(Clone, Debug)]
pub struct TimerStack {
    timers: Timers,
    /// A ring through the slots in use. The last link closes it, and is no slot.
    links: Vec<Link>,
    free: Vec<u32>,
}

impl TimerStack {
    /// An empty stack with room for `capacity` timers.
    pub fn new(capacity: u32) -> Self {
        Self {
            timers: Timers::new(capacity as usize),
            links: vec![Link { older: capacity, newer: capacity }; capacity as usize + 1],
            free: (0..capacity).rev().collect(),
        }
    }

    /// The earliest time, or [`NEVER`].
    #[inline(always)]
    pub fn earliest(&self) -> f64 {
        self.timers.earliest().0
    }

    /// Adds a timer, which may be [`NEVER`].
    ///
    /// # Panics
    /// If the stack is full.
    #[inline]
    pub fn push(&mut self, time: f64) {
        let slot = self.free.pop().expect("the stack has room");
        let ring = self.links.len() - 1;
        let older = std::mem::replace(&mut self.links[ring].older, slot);
        self.links[older as usize].newer = slot;
        self.links[slot as usize] = Link { older, newer: ring as u32 };
        if time != NEVER {
            self.timers.set(slot as usize, time);
        }
    }

    /// Removes the newest timer, if there is one, and returns its time.
    #[inline]
    pub fn pop_newest(&mut self) -> Option<f64> {
        let ring = self.links.len() - 1;
        let slot = self.links[ring].older as usize;
        (slot != ring).then(|| self.remove(slot))
    }

    /// Removes the earliest timer, if there is one that ever expires.
    #[inline]
    pub fn remove_earliest(&mut self) {
        let (time, slot) = self.timers.earliest();
        if time != NEVER {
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

    #[inline(always)]
    fn remove(&mut self, slot: usize) -> f64 {
        let Link { older, newer } = self.links[slot];
        self.links[older as usize].newer = newer;
        self.links[newer as usize].older = older;
        self.free.push(slot as u32);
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
        let mut stack = TimerStack::new(4);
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
