//! Any number of jobs in order of a key that never falls below one that has left: the first in [`Slots`], and the
//! rest in a heap.

use super::ranked::{ByKey, Ranked};
use super::slots::{Filling, RUN, SLOTS, Slots};
use crate::Job;

/// It takes 12 KB even when empty, so it is for a server that is alone.
#[derive(Default)]
pub(crate) struct Marks {
    /// They are empty only if `rest` is.
    pub(crate) slots: Slots,
    pub(crate) filling: Filling,
    /// Jobs that came when the slots were full. None has a smaller key than a job in a slot.
    rest: Ranked,
}

impl Marks {
    #[inline(always)]
    pub(crate) fn are_all_in_slots(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline(never)]
    fn push_among_many(&mut self, key: f64, job: Job) {
        if self.filling.jobs == SLOTS {
            self.slots.evict(&mut self.filling, |key, job| self.rest.push(key, job));
        }
        if !self.are_all_in_slots() && self.rest.least_key() <= key {
            self.rest.push(key, job);
        } else {
            self.slots.push::<SLOTS>(&mut self.filling, key, job);
        }
    }

    #[cold]
    fn refill(&mut self) {
        for (key, job) in std::iter::from_fn(|| self.rest.pop()).take(usize::from(RUN)) {
            self.slots.push::<RUN>(&mut self.filling, key, job);
        }
    }
}

impl ByKey for Marks {
    fn len(&self) -> usize {
        usize::from(self.filling.jobs) + self.rest.len()
    }

    #[inline(always)]
    fn least_key(&self) -> f64 {
        self.slots.least_key(self.filling)
    }

    #[inline(always)]
    fn push(&mut self, key: f64, job: Job) {
        if self.filling.jobs < RUN && self.are_all_in_slots() {
            self.slots.push::<RUN>(&mut self.filling, key, job);
        } else {
            self.push_among_many(key, job.aside());
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(f64, Job)> {
        let least = (self.filling.jobs > 0).then(|| (self.least_key(), *self.slots.pop(&mut self.filling)));
        if self.filling.jobs == 0 && !self.are_all_in_slots() {
            self.refill();
        }
        least
    }

    fn lower_all_keys(&mut self, amount: f64) {
        let jobs: Vec<(f64, Job)> = std::iter::from_fn(|| self.pop()).collect();
        self.slots.forget(&mut self.filling);
        jobs.into_iter().for_each(|(key, job)| self.push((key - amount).max(0.0), job));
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
        fn every_job_leaves_once_and_in_order(
            steps in prop::collection::vec(prop::option::weighted(0.55, prop_oneof![Just(0_u32), 0_u32..200]), 1..1500),
        ) {
            let (mut marks, mut plain, mut passed) = (Marks::default(), Vec::new(), 0);
            for (id, step) in (0..).zip(steps.into_iter().chain([None; 1500])) {
                if let Some(size) = step {
                    marks.push(f64::from(passed + size), Job { id, ..Job::default() });
                    plain.push((passed + size, id));
                } else if let Some(&(least, _)) = plain.iter().min() {
                    let (key, job) = marks.pop().unwrap();
                    prop_assert_eq!(key, f64::from(least));
                    plain.remove(plain.iter().position(|&it| it == (least, job.id)).unwrap());
                    passed = least;
                }
                if id % 400 == 399 {
                    marks.lower_all_keys(f64::from(passed));
                    plain.iter_mut().for_each(|(key, _)| *key -= passed);
                    passed = 0;
                }
                prop_assert_eq!(marks.len(), plain.len());
            }
        }
    }
}
