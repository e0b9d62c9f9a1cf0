//! How a model describes a Markov chain to the solvers, and the search for its states.

use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::budget::{Budget, Failure};

const MOST_STATES: usize = 200_000;
const TOO_MANY_STATES: Failure = "the Markov chain is too large: it has over 200,000 states";

/// A Markov chain in continuous time, whose states fall into levels. Solving is fast if jumps are short.
pub(crate) trait Process {
    type State: Clone + Eq + Hash;
    /// The work of making and looking up the target of one transition.
    const TRANSITION_WORK: f64 = 200.0;

    fn level(&self, state: &Self::State) -> usize;

    /// Calls `visit` with the target and rate of each transition.
    fn transitions(&self, state: &Self::State, visit: &mut dyn FnMut(Self::State, f64));
}

/// Numbered states, by rising level.
pub(crate) struct Graph<S> {
    pub states: IndexSet<S, FxBuildHasher>,
    /// For each state, the targets and rates of its transitions to other states.
    pub rates: Vec<Vec<(usize, f64)>>,
    /// For each state, the rate of the transitions that were cut off.
    pub cut: Vec<f64>,
}

impl<S: Clone + Eq + Hash> Graph<S> {
    /// The states that `starts` lead to without passing the level `top`.
    pub fn explore<P: Process<State = S>>(
        process: &P,
        starts: impl IntoIterator<Item = S>,
        top: usize,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let mut states: IndexSet<S, FxBuildHasher> = starts.into_iter().collect();
        let (mut rates, mut cut) = (Vec::new(), Vec::new());
        while let Some(state) = states.get_index(rates.len()).cloned() {
            let (mut row, mut lost, mut visits) = (Vec::new(), 0.0, 1.0);
            process.transitions(&state, &mut |target, rate| {
                visits += 1.0;
                if process.level(&target) > top {
                    lost += rate;
                } else if target != state {
                    row.push((states.insert_full(target).0, rate));
                }
            });
            budget.spend(visits * P::TRANSITION_WORK)?;
            if states.len() > MOST_STATES {
                return Err(TOO_MANY_STATES);
            }
            row.retain(|&(_, rate)| rate > 0.0);
            rates.push(row);
            cut.push(lost);
        }
        let mut order: Vec<usize> = (0..states.len()).collect();
        order.sort_by_cached_key(|&old| process.level(&states[old]));
        let mut place = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| place[old] = new);
        rates.iter_mut().flatten().for_each(|(target, _)| *target = place[*target]);
        // Both sorts are stable, so they agree.
        states.sort_by_cached_key(|state| process.level(state));
        Ok(Self {
            states,
            rates: order.iter().map(|&old| std::mem::take(&mut rates[old])).collect(),
            cut: order.iter().map(|&old| cut[old]).collect(),
        })
    }
}

/// The total rate of a state's transitions.
pub(crate) fn outflow(row: &[(usize, f64)]) -> f64 {
    row.iter().map(|&(_, rate)| rate).sum()
}
