//! Quasi-birth-death processes: chains that move one level at a time, and repeat from some level on.
//!
//! The weights of the repeating levels are π(n+1) = π(n) R (Neuts 1981). R follows from G, the phase in which
//! the level below is first reached, and G from the logarithmic reduction of Latouche and Ramaswami (1993).

use nalgebra::{DMatrix, DVector};

use super::budget::{Budget, Failure, INACCURATE};
use super::finite::steady_state;
use super::graph::{Graph, Process};

type Matrix = DMatrix<f64>;

/// Each step doubles the levels that are covered.
const MOST_STEPS: usize = 50;
/// The work of one multiplication and addition.
const TERM_WORK: f64 = 0.25;
/// The rows of G sum to 1. What they lack, times the mean height of the levels, bounds the relative error.
const MOST_ERROR: f64 = 1e-8;

pub(crate) trait Repeating: Process {
    /// The state of the same phase at another repeating level.
    fn at_level(&self, state: &Self::State, level: usize) -> Self::State;
}

/// The levels above the last one that is listed.
pub(crate) struct GeometricTail {
    /// The transpose of R.
    ratio: Matrix,
    /// For each phase: the weight of the last listed level and all above, and the mean and variance of the
    /// height above that level.
    pub lumps: Vec<(f64, f64, f64)>,
}

impl GeometricTail {
    pub fn next_level(&self, level: &[f64]) -> Vec<f64> {
        (&self.ratio * DVector::from_column_slice(level)).data.into()
    }
}

/// The states up to some level, and weights in proportion to their probabilities.
pub(crate) struct Solved<S> {
    pub graph: Graph<S>,
    pub weights: Vec<f64>,
    pub tail: GeometricTail,
}

/// The transitions out of the level `top` must be those of every higher level.
pub(crate) fn solve_repeating<P: Repeating>(
    process: &P,
    start: &P::State,
    top: usize,
    budget: &Budget,
) -> Result<Solved<P::State>, Failure> {
    let mut graph = Graph::explore(&Closed { process, top }, [start.clone()], top, budget)?;
    let first = graph.states.partition_point(|state| process.level(state) < top);
    let phases = graph.states.len() - first;
    budget.afford(12.0 * inverse_work(phases))?;
    let [mut down, mut local, mut up] = [(); 3].map(|()| Matrix::zeros(phases, phases));
    for from in 0..phases {
        process.transitions(&graph.states[first + from], &mut |target, rate| {
            let found = graph.states.get_index_of(&process.at_level(&target, top));
            let to = found.expect("the search has closed the set of phases") - first;
            let block = match process.level(&target).cmp(&top) {
                std::cmp::Ordering::Less => &mut down,
                std::cmp::Ordering::Equal if to == from => return,
                std::cmp::Ordering::Equal => &mut local,
                std::cmp::Ordering::Greater => &mut up,
            };
            block[(from, to)] += rate;
            local[(from, from)] -= rate;
        });
    }
    let descent = first_descent(&down, &local, &up, budget)?;
    let returns = product(&up, &descent, budget)?;
    for (from, row) in graph.rates[first..].iter_mut().enumerate() {
        let others = (0..phases).filter(|&to| to != from && returns[(from, to)] > 0.0);
        row.extend(others.map(|to| (first + to, returns[(from, to)])));
    }
    let weights = steady_state(&graph.rates, budget)?;

    let ratio = product(&up, &inverse(-(local + returns), budget)?, budget)?.transpose();
    let summed = inverse(Matrix::identity(phases, phases) - &ratio, budget)?;
    // The sums over the heights m of π(m), of m π(m) and of m(m−1)/2 π(m).
    let total = &summed * DVector::from_column_slice(&weights[first..]);
    let heights = &summed * (&ratio * &total);
    let pairs = &summed * (&ratio * &heights);
    let lump = |phase: usize| match total[phase] {
        weight if weight > 0.0 => {
            let mean = (heights[phase] / weight).max(0.0);
            (weight, mean, (2.0 * pairs[phase] / weight + mean - mean * mean).max(0.0))
        }
        _ => (0.0, 0.0, 0.0),
    };
    let lumps = (0..phases).map(lump).collect();
    let lack = descent.column_sum().iter().fold(f64::EPSILON, |most, sum| most.max((1.0 - sum).abs()));
    let accurate = lack * summed.row_sum().amax() <= MOST_ERROR && total.sum().is_finite();
    accurate.then_some(Solved { graph, weights, tail: GeometricTail { ratio, lumps } }).ok_or(INACCURATE)
}

/// G, the least solution of down + local G + up G² = 0.
fn first_descent(down: &Matrix, local: &Matrix, up: &Matrix, budget: &Budget) -> Result<Matrix, Failure> {
    let times = |left: &Matrix, right: &Matrix| product(left, right, budget);
    let stay = inverse(-local, budget)?;
    let (mut rise, mut fall) = (times(&stay, up)?, times(&stay, down)?);
    let (mut descent, mut still_above) = (fall.clone(), rise.clone());
    for _ in 0..MOST_STEPS {
        if still_above.amax() < 1e-18 {
            return Ok(descent);
        }
        let (two_up, two_down) = (times(&rise, &rise)?, times(&fall, &fall)?);
        let mut leave = -(times(&rise, &fall)? + times(&fall, &rise)?);
        // The diagonal comes from the row sums, where 1 minus the chance of a return would cancel.
        leave.fill_diagonal(0.0);
        leave.set_diagonal(&(two_up.column_sum() + two_down.column_sum() - leave.column_sum()));
        let stay = inverse(leave, budget)?;
        (rise, fall) = (times(&stay, &two_up)?, times(&stay, &two_down)?);
        descent += times(&still_above, &fall)?;
        still_above = times(&still_above, &rise)?;
    }
    Err(INACCURATE)
}

/// Skips the zeros of `right`. There are many, since most phases do not lead to each other.
fn product(left: &Matrix, right: &Matrix, budget: &Budget) -> Result<Matrix, Failure> {
    let (size, counts) = (left.nrows(), |entry: f64| entry.abs() > 1e-150);
    budget.spend(TERM_WORK * ((size + 20) * right.iter().filter(|&&entry| counts(entry)).count()) as f64)?;
    let mut product = Matrix::zeros(size, size);
    for (sums, factors) in product.as_mut_slice().chunks_mut(size).zip(right.as_slice().chunks(size)) {
        for (column, &factor) in left.as_slice().chunks(size).zip(factors).filter(|pair| counts(*pair.1)) {
            sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += factor * entry);
        }
    }
    Ok(product)
}

/// The diagonal dominates the rows. So the transpose needs no pivoting, and zeros stay exactly 0.
fn inverse(matrix: Matrix, budget: &Budget) -> Result<Matrix, Failure> {
    budget.spend(inverse_work(matrix.nrows()))?;
    let inverse = matrix.transpose().lu().try_inverse().filter(|it| it.iter().all(|x| x.is_finite()));
    Ok(inverse.ok_or(INACCURATE)?.transpose())
}

fn inverse_work(size: usize) -> f64 {
    1.5 * TERM_WORK * (size * size * size) as f64
}

/// Makes the search find, at the level `top`, every phase that any higher level has.
struct Closed<'a, P> {
    process: &'a P,
    top: usize,
}

impl<P: Repeating> Process for Closed<'_, P> {
    type State = P::State;
    const TRANSITION_WORK: f64 = P::TRANSITION_WORK;

    fn level(&self, state: &P::State) -> usize {
        self.process.level(state)
    }

    fn transitions(&self, state: &P::State, visit: &mut dyn FnMut(P::State, f64)) {
        self.process.transitions(state, &mut |target, rate| {
            if self.level(state) == self.top && self.level(&target) != self.top {
                visit(self.process.at_level(&target, self.top), 0.0);
            }
            visit(target, rate);
        });
    }
}
