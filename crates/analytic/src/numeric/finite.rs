//! The steady state of a finite Markov chain, and of an infinite one that can be cut off.

use super::budget::{Budget, Failure, INACCURATE, OVER_BUDGET};
use super::graph::{Graph, Process, outflow};

/// The entries of the band, at 8 bytes each.
const MOST_ENTRIES: usize = 30_000_000;
/// A chain is long enough if a smaller share of its transitions is cut off.
const NEGLIGIBLE_FLOW: f64 = 1e-14;
/// The flow into and out of the states may differ by this share of all flow.
const MOST_RESIDUAL: f64 = 1e-10;
const HUGE: f64 = 1e100;

/// Solves the chain up to the level `top`, which rises until next to nothing passes it.
pub(crate) fn solve_truncated<P: Process>(
    process: &P,
    start: &P::State,
    mut top: usize,
    budget: &Budget,
) -> Result<(Graph<P::State>, Vec<f64>), Failure> {
    loop {
        let graph = Graph::explore(process, [start.clone()], top, budget)?;
        let weights = steady_state(&graph.rates, budget)?;
        let cut: f64 = weights.iter().zip(&graph.cut).map(|(weight, cut)| weight * cut).sum();
        let kept: f64 = weights.iter().zip(&graph.rates).map(|(weight, row)| weight * outflow(row)).sum();
        if cut <= NEGLIGIBLE_FLOW * kept {
            return Ok((graph, weights));
        }
        top += top / 2 + 8;
    }
}

/// The probabilities of a chain with one closed class, by the elimination of Grassmann, Taksar and Heyman
/// (1985) within the band that the transitions span. It never subtracts, so tiny ones stay accurate.
pub(crate) fn steady_state(rates: &[Vec<(usize, f64)>], budget: &Budget) -> Result<Vec<f64>, Failure> {
    let mut band = Band::new(rates, budget)?;
    let (mut outflows, mut lowest) = (vec![0.0; rates.len()], 0);
    for last in (1..rates.len()).rev() {
        outflows[last] = band.eliminate(last);
        if outflows[last] == 0.0 {
            // The chain never returns to the states before this one.
            lowest = last;
            break;
        }
    }
    let mut weights = vec![0.0; rates.len()];
    weights[lowest] = 1.0;
    for state in lowest + 1..rates.len() {
        let inflow: f64 = (band.sources[state]..state).map(|from| weights[from] * band.at(from, state)).sum();
        let weight = inflow / outflows[state];
        weights[state] = weight;
        if weight > HUGE {
            weights[lowest..=state].iter_mut().for_each(|earlier| *earlier /= weight);
            lowest += weights[lowest..].iter().take_while(|&&earlier| earlier == 0.0).count();
        }
    }
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    is_balanced(rates, &weights).then_some(weights).ok_or(INACCURATE)
}

fn is_balanced(rates: &[Vec<(usize, f64)>], weights: &[f64]) -> bool {
    let (mut net, mut total) = (vec![0.0; rates.len()], 0.0);
    for (from, row) in rates.iter().enumerate() {
        for &(to, rate) in row {
            let flow = weights[from] * rate;
            net[from] -= flow;
            net[to] += flow;
            total += flow;
        }
    }
    total.is_finite() && net.iter().map(|flow| flow.abs()).sum::<f64>() <= MOST_RESIDUAL * total
}

/// The rates, with room for all that elimination fills in.
struct Band {
    rows: Vec<Vec<f64>>,
    /// The column at which each row starts.
    first: Vec<usize>,
    /// The first row that reaches each column.
    sources: Vec<usize>,
}

impl Band {
    fn new(rates: &[Vec<(usize, f64)>], budget: &Budget) -> Result<Self, Failure> {
        let count = rates.len();
        let targets = |state: usize| rates[state].iter().map(|&(target, _)| target);
        let (mut first, mut last) = (vec![0; count], vec![0; count]);
        for state in (0..count).rev() {
            first[state] = targets(state).chain(first.get(state + 1).copied()).fold(state, usize::min);
        }
        for state in 0..count {
            last[state] = targets(state).fold(state.max(last[state.saturating_sub(1)]), usize::max);
        }
        let sources: Vec<usize> = (0..count).map(|to| last.partition_point(|&end| end < to)).collect();
        let entries: usize = (0..count).map(|state| last[state] + 1 - first[state]).sum();
        let updates: f64 = (0..count).map(|at| (at - sources[at]) as f64 * (at - first[at]) as f64).sum();
        if entries > MOST_ENTRIES {
            return Err(OVER_BUDGET);
        }
        budget.spend(0.2 * updates + 6.0 * entries as f64)?;
        let row = |state: usize| {
            let mut row = vec![0.0; last[state] + 1 - first[state]];
            rates[state].iter().for_each(|&(target, rate)| row[target - first[state]] += rate);
            row
        };
        Ok(Self { rows: (0..count).map(row).collect(), first, sources })
    }

    fn at(&self, from: usize, to: usize) -> f64 {
        self.rows[from][to - self.first[from]]
    }

    /// Reroutes what enters the last state to where it goes next. Gives that state's rate of leaving.
    fn eliminate(&mut self, last: usize) -> f64 {
        let leaving = &self.rows[last][..last - self.first[last]];
        let total: f64 = leaving.iter().sum();
        let skipped = leaving.iter().take_while(|&&rate| rate == 0.0).count();
        // Numbers near underflow are slow to work with, and too small to matter.
        let chance = |rate: &f64| if *rate < 1e-150 * total { 0.0 } else { rate / total };
        let chances: Vec<f64> = leaving[skipped..].iter().map(chance).collect();
        for from in self.sources[last]..last {
            let inflow = self.at(from, last);
            if inflow > 0.0 {
                let row = &mut self.rows[from][self.first[last] + skipped - self.first[from]..];
                row.iter_mut().zip(&chances).for_each(|(rate, chance)| *rate += inflow * chance);
            }
        }
        total
    }
}

/// The same for a full matrix of rates, whose diagonal is ignored.
pub(crate) fn dense_steady_state(rates: &[Vec<f64>], budget: &Budget) -> Result<Vec<f64>, Failure> {
    let sparse = |(from, row): (usize, &Vec<f64>)| {
        row.iter().copied().enumerate().filter(|&(to, rate)| to != from && rate != 0.0).collect()
    };
    steady_state(&rates.iter().enumerate().map(sparse).collect::<Vec<_>>(), budget)
}
