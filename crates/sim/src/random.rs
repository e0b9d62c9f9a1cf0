//! One random stream for each seed, replication, round and purpose.

use rand_pcg::Pcg64Mcg;
use wattq_model::{Distribution, Series};

use crate::Replication;

/// Keeping purposes apart gives two systems the same arrivals and sizes, whatever else differs.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Gaps,
    Sizes,
    Batches,
    Routing,
    Setups { group: usize },
    Timers { group: usize },
}

pub(crate) fn generator(replication: &Replication, purpose: Purpose) -> Pcg64Mcg {
    let purpose = match purpose {
        Purpose::Gaps => 0,
        Purpose::Sizes => 1,
        Purpose::Batches => 2,
        Purpose::Routing => 3,
        Purpose::Setups { group } => 4 + 2 * group as u64,
        Purpose::Timers { group } => 5 + 2 * group as u64,
    };
    let words = [replication.seed, replication.index, replication.round, purpose];
    let [high, low] =
        [1, 2].map(|start| words.iter().fold(scramble(start), |hash, word| scramble(hash ^ word)));
    Pcg64Mcg::new(u128::from(high) << 64 | u128::from(low))
}

/// One step of SplitMix64, so that neighbouring seeds give unrelated states.
fn scramble(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

enum Source<'a> {
    Random(&'a Distribution, Pcg64Mcg),
    Recorded(&'a [f64]),
}

/// A stream of values from one distribution. They are drawn in blocks, which keeps sampling out of the event loop.
pub struct Draws<'a> {
    block: Vec<f64>,
    taken: usize,
    source: Source<'a>,
}

impl<'a> Draws<'a> {
    const SMALLEST_BLOCK: usize = 32;
    const LARGEST_BLOCK: usize = 512;

    pub(crate) fn new(distribution: &'a Distribution, replication: &Replication, purpose: Purpose) -> Self {
        let source = Source::Random(distribution, generator(replication, purpose));
        Self { block: Vec::new(), taken: 0, source }
    }

    /// The values of `series` in order. No more than those may be drawn.
    pub(crate) fn recorded(series: &'a Series) -> Self {
        Self { block: Vec::new(), taken: 0, source: Source::Recorded(series.values()) }
    }

    /// The next value.
    #[inline(always)]
    pub fn draw(&mut self) -> f64 {
        let value = match self.block.get(self.taken) {
            Some(&value) => value,
            None => self.draw_block(),
        };
        self.taken += 1;
        value
    }

    /// The next `count` values, which are still to be drawn afterwards.
    #[inline]
    pub(crate) fn peek(&mut self, count: usize) -> &[f64] {
        if self.block.len() - self.taken < count {
            self.refill(count);
        }
        &self.block[self.taken..self.taken + count]
    }

    /// Passes over values that have been peeked at.
    #[inline]
    pub(crate) fn skip(&mut self, count: usize) {
        self.taken += count;
    }

    #[cold]
    fn draw_block(&mut self) -> f64 {
        self.refill((2 * self.block.len()).clamp(Self::SMALLEST_BLOCK, Self::LARGEST_BLOCK));
        self.block[0]
    }

    fn refill(&mut self, length: usize) {
        let kept = self.block.len() - self.taken;
        self.block.copy_within(self.taken.., 0);
        self.taken = 0;
        match &mut self.source {
            Source::Random(distribution, generator) => {
                self.block.resize(length, 0.0);
                distribution.fill(generator, &mut self.block[kept..]);
            }
            Source::Recorded(rest) => {
                let (next, later) = rest.split_at((length - kept).min(rest.len()));
                self.block.truncate(kept);
                self.block.extend_from_slice(next);
                *rest = later;
            }
        }
    }
}

/// The random times of one group of stations.
pub(crate) struct Delays<'a> {
    pub(crate) setups: Draws<'a>,
    pub(crate) timers: Draws<'a>,
}

impl<'a> Delays<'a> {
    pub(crate) fn new(station: &'a wattq_model::Station, group: usize, replication: &Replication) -> Self {
        Self {
            setups: Draws::new(&station.setup, replication, Purpose::Setups { group }),
            timers: Draws::new(&station.idle_timer, replication, Purpose::Timers { group }),
        }
    }
}
