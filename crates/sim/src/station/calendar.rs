//! Timers that are never cancelled, at a cost that does not grow with their number.
//!
//! A timer is dropped into the bucket for its time, and a bucket is sorted only when its turn comes. Those beyond the
//! last bucket wait in a pile, which is then dealt out to new buckets, as wide as its times ask for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use wattq_engine::{NEVER, earlier};

/// The bits of a time, which order as it does, and a slot.
type Entry = (u64, u32);

/// New buckets reach this many times as far as the median timer. With exponential times that is nearly three means.
const REACH: f64 = 4.0;
const TIMERS_PER_BUCKET: usize = 8;
/// The timers whose median is taken.
const SAMPLE: usize = 31;

#[derive(Default)]
pub(super) struct Calendar {
    /// The bucket whose turn it is, with the earliest last. It is empty only if all after it are.
    front: Vec<Entry>,
    /// Timers that were set after their bucket had been sorted.
    late: BinaryHeap<Reverse<Entry>>,
    /// The last is the pile. Those before `next` have had their turn.
    buckets: Vec<Vec<Entry>>,
    next: usize,
    origin: f64,
    buckets_per_time: f64,
    len: usize,
}

impl Calendar {
    /// The earliest time, or [`NEVER`].
    #[inline(always)]
    pub(super) fn earliest(&self) -> f64 {
        let first = self.front.last().map_or(NEVER.to_bits(), |entry| entry.0);
        f64::from_bits(self.late.peek().map_or(first, |late| first.min(late.0.0)))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time: f64, slot: usize) {
        let (entry, bucket) = ((time.to_bits(), slot as u32), self.bucket_of(time));
        self.len += 1;
        if bucket >= self.next && !self.front.is_empty() {
            self.buckets[bucket].push(entry);
        } else {
            self.push_late(entry);
        }
    }

    /// Takes the earliest timer, of which there must be one, and returns its slot. When it was the last of its
    /// bucket, `announce` is given the slots of the next.
    #[inline(always)]
    pub(super) fn pop(&mut self, announce: impl Fn(usize)) -> usize {
        self.len -= 1;
        let is_first = |first: &mut Entry| self.late.peek().is_none_or(|late| first.0 <= late.0.0);
        let Some((_, slot)) = self.front.pop_if(is_first) else { return self.pop_late() };
        if self.front.is_empty() {
            self.turn_to_next_bucket();
            self.front.iter().for_each(|&(_, slot)| announce(slot as usize));
        }
        slot as usize
    }

    /// Takes `amount` off every time, stopping at 0.
    pub(super) fn shift(&mut self, amount: f64) {
        let mut all = self.take_all();
        all.iter_mut().for_each(|(bits, _)| *bits = (f64::from_bits(*bits) - amount).max(0.0).to_bits());
        self.deal_out(all);
    }

    /// It never falls as the time grows, which is all that the order rests on.
    #[inline(always)]
    fn bucket_of(&self, time: f64) -> usize {
        let pile = self.buckets.len().saturating_sub(1) as u32;
        (((time - self.origin) * self.buckets_per_time) as u32).min(pile) as usize
    }

    #[inline(never)]
    fn push_late(&mut self, entry: Entry) {
        self.late.push(Reverse(entry));
        // The buckets no longer fit the times.
        if self.late.len() > SAMPLE + self.len / 2 {
            let all = self.take_all();
            self.deal_out(all);
        }
    }

    #[inline(never)]
    fn pop_late(&mut self) -> usize {
        self.late.pop().expect("a timer is set").0.1 as usize
    }

    #[inline(never)]
    fn turn_to_next_bucket(&mut self) {
        while self.next + 1 < self.buckets.len() {
            self.front.append(&mut self.buckets[self.next]);
            self.next += 1;
            if !self.front.is_empty() {
                return self.front.sort_unstable_by_key(|entry| Reverse(entry.0));
            }
        }
        let all = self.take_all();
        self.deal_out(all);
    }

    fn take_all(&mut self) -> Vec<Entry> {
        let mut all = self.buckets.pop().unwrap_or_default();
        self.buckets.iter_mut().for_each(|bucket| all.append(bucket));
        all.append(&mut self.front);
        all.extend(self.late.drain().map(|late| late.0));
        all
    }

    fn deal_out(&mut self, all: Vec<Entry>) {
        let mut sample: Vec<u64> = all.iter().step_by(all.len() / SAMPLE + 1).map(|entry| entry.0).collect();
        sample.sort_unstable();
        let count = all.len() / TIMERS_PER_BUCKET + 1;
        self.buckets.resize_with(count + 1, Vec::new);
        // Memory follows the timers, also if a crowd of them has passed through every bucket.
        self.buckets.iter_mut().for_each(|bucket| bucket.shrink_to(8 * TIMERS_PER_BUCKET));
        self.next = 0;
        let Some(least) = all.iter().map(|entry| entry.0).min() else { return };
        self.origin = f64::from_bits(least);
        let reach = REACH * (f64::from_bits(sample[sample.len() / 2]) - self.origin);
        self.buckets_per_time = earlier(count as f64 / reach, f64::MAX);
        for entry in all {
            let bucket = self.bucket_of(f64::from_bits(entry.0));
            self.buckets[bucket].push(entry);
        }
        self.turn_to_next_bucket();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn delay() -> impl Strategy<Value = f64> {
        prop_oneof![Just(0.0), Just(1.0), 0.0..1e-9, 0.0..3.0, 0.0..3.0, 0.0..1e6, Just(NEVER)]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn every_timer_ends_once_and_in_order(steps in prop::collection::vec(prop::option::weighted(0.6, delay()), 1..1500)) {
            let (mut calendar, mut plain, mut now) = (Calendar::default(), Vec::new(), 0.0);
            for (slot, step) in steps.into_iter().chain([None; 1500]).enumerate() {
                let least = plain.iter().map(|&(time, _)| time).fold(NEVER, f64::min);
                prop_assert_eq!(calendar.earliest(), least);
                if let Some(delay) = step {
                    calendar.push(now + delay, slot);
                    plain.push((now + delay, slot));
                } else if least != NEVER {
                    let ended = (least, calendar.pop(drop));
                    plain.remove(plain.iter().position(|&timer| timer == ended).unwrap());
                    now = least;
                }
                if slot % 500 == 499 {
                    calendar.shift(now);
                    plain.iter_mut().for_each(|(time, _)| *time -= now);
                    now = 0.0;
                }
            }
        }
    }
}
