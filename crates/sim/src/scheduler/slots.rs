//! A few dozen jobs in order of a key that never falls below one that has left, as virtual time does not.
//!
//! A new job lands anywhere among the others, so a search for its place would mispredict a branch every time. Here a
//! fixed run of minima and maxima moves the keys instead, and each key has the slot of its job in its last byte. Keys
//! that differ only in that byte leave in any order. Nothing here makes a call or checks an index.

use wattq_engine::{earlier, later};

use crate::Job;

/// The keys that one pass moves.
pub(crate) const RUN: u8 = 16;
pub(crate) const SLOTS: u8 = 4 * RUN;
/// An array of this length can be indexed by any byte.
pub(crate) const BYTES: usize = 256;

type Run = [f64; RUN as usize];

/// For each number of jobs, where the least key lies. A run has two columns, and keys fall down the first and then the
/// second. Moving them all by one place then moves whole rows, each of which is one vector.
static PLACE_OF_LEAST: [u8; BYTES] = {
    let (mut places, mut rank) = ([0; BYTES], 0);
    while rank < SLOTS {
        places[rank as usize + 1] = rank / RUN * RUN + rank % (RUN / 2) * 2 + rank % RUN / (RUN / 2);
        rank += 1;
    }
    places
};

/// What changes with every job. It stands apart, so that a loop can hold it in registers.
#[derive(Clone, Copy)]
pub(crate) struct Filling {
    pub(crate) jobs: u8,
    /// The greatest key that is left over from a job that has gone.
    floor: f64,
}

impl Default for Filling {
    fn default() -> Self {
        Self { jobs: 0, floor: f64::MIN_POSITIVE }
    }
}

#[repr(C, align(16))]
pub(crate) struct Slots {
    /// One for every slot, with that in its last byte: first those of the jobs, and then those that are left over.
    marked: [f64; BYTES],
    keys: [f64; BYTES],
    jobs: [Job; BYTES],
}

impl Default for Slots {
    fn default() -> Self {
        Self { marked: std::array::from_fn(unused), keys: [0.0; BYTES], jobs: [Job::default(); BYTES] }
    }
}

/// What marks a slot that has had no job. It is a normal number, since subnormal ones are slow.
fn unused(slot: usize) -> f64 {
    f64::from_bits(f64::MIN_POSITIVE.to_bits() | slot as u64)
}

#[inline(always)]
fn slot_of(marked: f64) -> usize {
    usize::from(marked.to_bits() as u8)
}

/// Puts `key` in its place in a run, and returns the last key, which drops out. `before` dropped out of the run before.
#[inline(always)]
fn insert(run: &mut Run, key: f64, before: f64) -> f64 {
    let [.., middle, last] = *run;
    let mut above = [before, middle];
    for row in run.as_chunks_mut::<2>().0 {
        let new = [0, 1].map(|column| earlier(later(row[column], key), above[column]));
        above = std::mem::replace(row, new);
    }
    last
}

impl Slots {
    #[inline(always)]
    fn least(&self, filling: Filling) -> f64 {
        self.marked[usize::from(PLACE_OF_LEAST[usize::from(filling.jobs)])]
    }

    /// With no job, it gives a key that has left.
    #[inline(always)]
    pub(crate) fn least_key(&self, filling: Filling) -> f64 {
        self.keys[slot_of(self.least(filling))]
    }

    /// The one after the least. With fewer than two jobs, it gives a key that has left.
    #[inline(always)]
    pub(crate) fn second_key(&self, filling: Filling) -> f64 {
        self.least_key(Filling { jobs: filling.jobs.wrapping_sub(1), ..filling })
    }

    /// There must be fewer than `MOST` jobs, which is [`RUN`] or [`SLOTS`].
    #[inline(always)]
    pub(crate) fn push<const MOST: u8>(&mut self, filling: &mut Filling, key: f64, job: Job) {
        let last_run = usize::from(filling.jobs % MOST / RUN);
        let runs: &mut [Run] = &mut self.marked.as_chunks_mut().0[..=last_run];
        let slot = slot_of(runs[last_run][usize::from(RUN) - 1]);
        // Rounding up keeps every key that is left over below those of the jobs.
        let marked = f64::from_bits((later(key, filling.floor).to_bits() | 0xff) + 1 + slot as u64);
        let mut before = f64::INFINITY;
        for run in runs {
            before = insert(run, marked, before);
        }
        (self.keys[slot], self.jobs[slot]) = (key, job);
        filling.jobs += 1;
    }

    /// Takes the job with the least key. There must be one.
    #[inline(always)]
    pub(crate) fn pop(&self, filling: &mut Filling) -> &Job {
        *filling = Filling { jobs: filling.jobs - 1, floor: self.least(*filling) };
        &self.jobs[slot_of(filling.floor)]
    }

    /// Lets keys start from 0 again. There must be no job.
    pub(super) fn forget(&mut self, filling: &mut Filling) {
        (self.marked, *filling) = (std::array::from_fn(unused), Filling::default());
    }

    /// Hands over the [`RUN`] jobs with the greatest keys. There must be that many.
    pub(super) fn evict(&mut self, filling: &mut Filling, mut take: impl FnMut(f64, Job)) {
        for marked in &mut self.marked[..usize::from(RUN)] {
            let slot = slot_of(*marked);
            take(self.keys[slot], self.jobs[slot]);
            *marked = unused(slot);
        }
        self.marked[..usize::from(SLOTS)].rotate_left(usize::from(RUN));
        filling.jobs -= RUN;
    }
}
