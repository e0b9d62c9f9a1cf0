//! The rows of a trace in order of arrival, each moved later at random if the trace has a spread.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wattq_engine::NEVER;
use wattq_model::Trace;

pub(super) struct Rows<'a> {
    pub(super) trace: &'a Trace,
    /// The row that arrives next.
    pub(super) row: usize,
    unread: usize,
    /// Rows that have been moved, by the bits of their times. They span no more than the spread.
    moved: BinaryHeap<Reverse<(u64, usize)>>,
    generator: Pcg64Mcg,
}

impl<'a> Rows<'a> {
    pub(super) fn new(trace: &'a Trace, generator: Pcg64Mcg) -> Self {
        Self { trace, row: 0, unread: 0, moved: BinaryHeap::new(), generator }
    }

    /// Moves on to the next row, and returns its time.
    #[inline]
    pub(super) fn next(&mut self) -> f64 {
        let (times, spread) = (self.trace.times(), self.trace.spread());
        if spread == 0.0 {
            (self.row, self.unread) = (self.unread, self.unread + 1);
            return times.get(self.row).copied().unwrap_or(NEVER);
        }
        while let Some(&stamp) = times.get(self.unread)
            && self.moved.peek().is_none_or(|&Reverse((first, _))| stamp < f64::from_bits(first))
        {
            self.moved
                .push(Reverse(((stamp + spread * self.generator.random::<f64>()).to_bits(), self.unread)));
            self.unread += 1;
        }
        let Some(Reverse((time, row))) = self.moved.pop() else { return NEVER };
        self.row = row;
        f64::from_bits(time)
    }
}
