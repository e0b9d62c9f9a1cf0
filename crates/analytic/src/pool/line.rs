//! The time that flows spend in a birth-death line of states, before they leave it. Nothing is subtracted.

/// Numbers near underflow are slow to work with, and too small to matter.
const VANISHED: f64 = 1e-200;

/// The rates out of one state. Inward from the first state is out of the line.
pub(super) struct Link {
    pub inward: f64,
    pub outward: f64,
    /// To the next line.
    pub onward: f64,
    pub elsewhere: f64,
}

/// Each state with the mean time spent in it before the chain moves outward or leaves the line.
pub(super) struct Line(Vec<(Link, f64)>);

/// For each column, the times in the first and the last state.
pub(super) struct EndTimes {
    pub innermost: Vec<f64>,
    pub outermost: Vec<f64>,
}

impl Line {
    pub fn new(links: impl Iterator<Item = Link>) -> Self {
        let mut escape = 1.0;
        let with_stay = |link: Link| {
            let leak = link.onward + link.elsewhere + link.inward * escape;
            let stay = 1.0 / (leak + link.outward);
            escape = leak * stay;
            (link, stay)
        };
        Self(links.map(with_stay).collect())
    }

    /// The time in each state. `flows` holds what enters each state, and then what goes on to the next line.
    pub fn times(&self, flows: &mut [f64]) -> Vec<f64> {
        for (state, (link, stay)) in self.0[..self.0.len() - 1].iter().enumerate() {
            flows[state + 1] += kept(flows[state] * link.outward * stay);
        }
        let (mut times, mut returning) = (vec![0.0; self.0.len()], 0.0);
        for (state, (link, stay)) in self.0.iter().enumerate().rev() {
            times[state] = kept((flows[state] + returning) * stay);
            (returning, flows[state]) = (times[state] * link.inward, times[state] * link.onward);
        }
        times
    }

    /// The same for the first `columns` of several flows side by side.
    pub fn pass_on(&self, flows: &mut [Vec<f64>], columns: usize) -> EndTimes {
        for (state, (link, stay)) in self.0[..self.0.len() - 1].iter().enumerate() {
            let ([here, next], chance) = (&mut flows[state..state + 2], link.outward * stay) else { break };
            next[..columns].iter_mut().zip(&*here).for_each(|(next, here)| *next += kept(here * chance));
        }
        let (mut times, mut inward, mut outermost) = (vec![0.0; columns], 0.0, None);
        for ((link, stay), flows) in self.0.iter().zip(flows).rev() {
            let (stay, onward) = (*stay, link.onward);
            for (time, flow) in times.iter_mut().zip(flows) {
                *time = kept((*flow + *time * inward) * stay);
                *flow = *time * onward;
            }
            inward = link.inward;
            outermost.get_or_insert_with(|| times.clone());
        }
        EndTimes { innermost: times, outermost: outermost.unwrap_or_default() }
    }
}

fn kept(value: f64) -> f64 {
    if value < VANISHED { 0.0 } else { value }
}
