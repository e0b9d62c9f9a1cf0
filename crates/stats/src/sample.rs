//! The tallies that estimates are drawn from.

use wattq_sim::Tally;

/// Independent tallies of one system. Each is a *part*: one replication, or several added together.
pub struct Sample {
    pub(crate) parts: Vec<Tally>,
}

impl Sample {
    /// Takes at least one part.
    pub fn new(parts: Vec<Tally>) -> Self {
        Self { parts }
    }

    /// Adds to each part the like one of an independent sample.
    pub fn extend(&mut self, more: &Self) {
        self.parts.iter_mut().zip(&more.parts).for_each(|(part, more)| part.add(more));
    }

    pub(crate) fn sharpened(&self) -> Option<&[Tally]> {
        None
    }

    /// All the jobs that arrived, measured or not.
    pub fn jobs_simulated(&self) -> u64 {
        self.parts.iter().map(Tally::jobs_simulated).sum()
    }
}
