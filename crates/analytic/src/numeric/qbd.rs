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
/// The work of one step, over the cube of the phases: six products and one inverse.
const STEP_WORK: f64 = 2.2;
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
    budget.afford(6.0 * STEP_WORK * (phases as f64).powi(3))?;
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
    let returns = &up * &descent;
    for (from, row) in graph.rates[first..].iter_mut().enumerate() {
        let others = (0..phases).filter(|&to| to != from && returns[(from, to)] > 0.0);
        row.extend(others.map(|to| (first + to, returns[(from, to)])));
    }
    let weights = steady_state(&graph.rates, budget)?;

    let ratio = (&up * inverse(-(local + returns))?).transpose();
    let summed = inverse(Matrix::identity(phases, phases) - &ratio)?;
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
    let stay = inverse(-local)?;
    let (mut rise, mut fall) = (&stay * up, &stay * down);
    let (mut descent, mut still_above) = (fall.clone(), rise.clone());
    for _ in 0..MOST_STEPS {
        if still_above.amax() < 1e-18 {
            return Ok(descent);
        }
        budget.spend(STEP_WORK * (down.nrows() as f64).powi(3))?;
        let (two_up, two_down) = (&rise * &rise, &fall * &fall);
        let mut leave = -(&rise * &fall + &fall * &rise);
        // The diagonal comes from the row sums, where 1 minus the chance of a return would cancel.
        leave.fill_diagonal(0.0);
        leave.set_diagonal(&(two_up.column_sum() + two_down.column_sum() - leave.column_sum()));
        let stay = inverse(leave)?;
        (rise, fall) = (&stay * two_up, &stay * two_down);
        descent += &still_above * &fall;
        still_above *= &rise;
    }
    Err(INACCURATE)
}

fn inverse(matrix: Matrix) -> Result<Matrix, Failure> {
    matrix.lu().try_inverse().filter(|inverse| inverse.iter().all(|x| x.is_finite())).ok_or(INACCURATE)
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
