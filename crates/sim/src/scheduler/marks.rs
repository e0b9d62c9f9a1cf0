//! Jobs in order of a key, for schedulers to which the order of all but equal keys does not matter.
//!
//! A new job lands anywhere among the others, so a search for its place would mispredict a branch every time. Here a
//! fixed run of minima and maxima moves the keys instead, and each key has the slot of its job in its last bits.

use super::ranked::{ByKey, Ranked};
use crate::Job;

const SLOTS: usize = 64;
/// The keys that one pass moves.
const RUN: usize = 8;

/// It takes 3 KB even when empty, so it is for a server that is alone.
pub(crate) struct Marks {
    /// [`RUN`] infinities, then the keys of the jobs in slots from the greatest to the least, then anything.
    keys: [f64; RUN + SLOTS],
    /// How many jobs are in slots. It is 0 only if `rest` is empty.
    held: usize,
    slots: [(f64, Job); SLOTS],
    /// The vacant slots, from place `held` on.
    vacant: [u8; SLOTS],
    /// Jobs that came when the slots were full. None has a smaller key than a job in a slot.
    rest: Ranked,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            keys: [f64::INFINITY; RUN + SLOTS],
            held: 0,
            slots: [Default::default(); SLOTS],
            vacant: std::array::from_fn(|slot| slot as u8),
            rest: Ranked::default(),
        }
    }
}

#[inline(always)]
fn slot_of(key: f64) -> usize {
    key.to_bits() as usize % SLOTS
}

impl Marks {
    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.held == 0
    }

    #[inline(always)]
    fn least_slot(&self) -> usize {
        slot_of(self.keys[RUN + (self.held - 1) % SLOTS])
    }

    #[cold]
    fn refill(&mut self) {
        let mut rest = std::mem::take(&mut self.rest);
        let least: Vec<(f64, Job)> = std::iter::from_fn(|| rest.pop()).take(SLOTS / 4).collect();
        least.into_iter().rev().for_each(|(key, job)| self.push(key, job));
        self.rest = rest;
    }

    /// Either puts the job among the rest, or leaves a slot for it.
    #[cold]
    fn overflows(&mut self, key: f64, job: Job) -> bool {
        if self.held == SLOTS {
            const MOVED: usize = SLOTS / 4;
            for (place, &marked) in self.keys[RUN..RUN + MOVED].iter().enumerate() {
                let (key, job) = self.slots[slot_of(marked)];
                self.rest.push(key, job);
                self.vacant[SLOTS - MOVED + place] = slot_of(marked) as u8;
            }
            self.keys.copy_within(RUN + MOVED.., RUN);
            self.held -= MOVED;
        }
        let is_behind = self.rest.least_key() <= key;
        if is_behind {
            self.rest.push(key, job);
        }
        is_behind
    }
}

impl ByKey for Marks {
    fn len(&self) -> usize {
        self.held + self.rest.len()
    }

    #[inline(always)]
    fn least_key(&self) -> f64 {
        self.slots[self.least_slot()].0
    }

    /// Adds a job with a key that is not negative.
    #[inline(always)]
    fn push(&mut self, key: f64, job: Job) {
        if (self.held == SLOTS || !self.rest.is_empty()) && self.overflows(key, job.aside()) {
            return;
        }
        let mut top = self.held % SLOTS;
        let slot = usize::from(self.vacant[top]) % SLOTS;
        self.slots[slot] = (key, job);
        self.held += 1;
        // The least normal number keeps a key of 0 from becoming a subnormal one, which is slow.
        let marked = f64::from_bits((key + f64::MIN_POSITIVE).to_bits() & !(SLOTS as u64 - 1) | slot as u64);
        let mut above = 0.0;
        loop {
            let run: &mut [f64; RUN + 1] =
                (&mut self.keys[top..=top + RUN]).try_into().expect("a run has this length");
            for place in (0..RUN).rev() {
                let below = run[place];
                let lower = if below < marked { below } else { marked };
                run[place + 1] = if lower > above { lower } else { above };
                above = below;
            }
            if above >= marked {
                return;
            }
            // The run did not reach the infinities, so there is a whole one below it.
            top -= RUN;
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(f64, Job)> {
        let held = self.held.checked_sub(1)?;
        let slot = self.least_slot();
        let least = self.slots[slot];
        self.held = held;
        self.vacant[self.held % SLOTS] = slot as u8;
        if self.held == 0 && !self.rest.is_empty() {
            self.refill();
        }
        Some(least)
    }

    fn lower_all_keys(&mut self, amount: f64) {
        let jobs: Vec<(f64, Job)> = std::iter::from_fn(|| self.pop()).collect();
        jobs.into_iter().rev().for_each(|(key, job)| self.push((key - amount).max(0.0), job));
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn keys_leave_in_order(steps in prop::collection::vec(prop::option::weighted(0.6, 0_u8..200), 1..1500)) {
            let (mut marks, mut plain) = (Marks::default(), Vec::new());
            for step in steps.into_iter().chain([None; 1500]) {
                if let Some(key) = step {
                    marks.push(f64::from(key), Job { size: f64::from(key), ..Job::default() });
                    plain.push(key);
                    plain.sort_by(|a, b| b.cmp(a));
                } else if let Some(least) = plain.pop() {
                    let (key, job) = marks.pop().unwrap();
                    prop_assert_eq!([key, job.size], [f64::from(least); 2]);
                }
            }
        }
    }
}
