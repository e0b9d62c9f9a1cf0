//! The time until a Markov chain is absorbed, by uniformization: a count of the ticks of a Poisson clock.

use super::budget::{Budget, Failure};
use super::graph::outflow;
use super::poisson::poisson_average;

/// The walk ends when this share of the mass is left.
const LEFT_OVER: f64 = 1e-14;

/// Follows `mass` through a chain whose first `ends` states absorb. No state is left faster than `clock`.
///
/// Gives, for each of those states, the mass that enters it at each tick; at tick 0, what starts there.
pub(crate) fn absorb(
    rates: &[Vec<(usize, f64)>],
    mut mass: Vec<f64>,
    ends: usize,
    clock: f64,
    budget: &Budget,
) -> Result<Vec<Vec<f64>>, Failure> {
    let (mut moves, mut starts) = (Vec::new(), vec![0]);
    for (state, row) in rates.iter().enumerate() {
        moves.push((state, 1.0 - outflow(row) / clock));
        moves.extend(row.iter().map(|&(target, rate)| (target, rate / clock)));
        starts.push(moves.len());
    }
    let total: f64 = mass[ends..].iter().sum();
    let negligible = 1e-7 * LEFT_OVER * total;
    let (mut absorbed, mut next) = (vec![Vec::new(); ends], vec![0.0; mass.len()]);
    loop {
        absorbed.iter_mut().zip(&mut mass).for_each(|(list, mass)| list.push(std::mem::take(mass)));
        let (mut left, mut work) = (0.0, 0);
        for (state, mass) in mass.iter_mut().enumerate().skip(ends) {
            let mass = std::mem::take(mass);
            if mass > negligible {
                let moves = &moves[starts[state]..starts[state + 1]];
                moves.iter().for_each(|&(target, chance)| next[target] += mass * chance);
                (left, work) = (left + mass, work + moves.len());
            }
        }
        if left <= LEFT_OVER * total {
            return Ok(absorbed);
        }
        budget.spend(50.0 + 1.5 * work as f64 + mass.len() as f64)?;
        std::mem::swap(&mut mass, &mut next);
    }
}

/// A time that lasts a random number of ticks of a Poisson clock.
pub(crate) struct Ticks {
    clock: f64,
    /// P(more than n ticks).
    beyond: Vec<f64>,
}

impl Ticks {
    /// Takes weights in proportion to the chance of each number of ticks.
    pub fn new(clock: f64, mut weights: Vec<f64>) -> Self {
        (1..weights.len()).rev().for_each(|ticks| weights[ticks - 1] += weights[ticks]);
        Self { clock, beyond: weights[1..].iter().map(|weight| weight / weights[0]).collect() }
    }

    pub fn mean(&self) -> f64 {
        self.beyond.iter().sum::<f64>() / self.clock
    }

    pub fn variance(&self) -> f64 {
        let square: f64 = self.beyond.iter().zip(1_u32..).map(|(tail, n)| 2.0 * f64::from(n) * tail).sum();
        square / (self.clock * self.clock) - self.mean() * self.mean()
    }

    /// P(T > t).
    pub fn tail(&self, t: f64) -> f64 {
        poisson_average(self.clock * t, &self.beyond)
    }
}
