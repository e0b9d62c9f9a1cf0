//! Tunes the continuous variables: Nelder and Mead's simplex, with constraints as an augmented Lagrangian.

use std::cell::RefCell;

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::neldermead::NelderMead;

use super::landscape::{Landscape, Score, Scored};
use crate::RunError;

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Care {
    /// The first simplex's size, as a share of each range.
    pub(super) step: f64,
    /// A simplex stops when its costs differ by this share of the objective.
    pub(super) tolerance: f64,
    pub(super) iterations_per_variable: u64,
    /// A simplex can collapse short of the optimum, and multipliers need rounds to settle.
    pub(super) rounds: usize,
}

/// Costs above those of all stable candidates, which still lead towards stability.
const UNSTABLE: f64 = 1e60;
const INVALID: f64 = 1e120;

struct Problem<'a> {
    landscape: &'a Landscape<'a>,
    axes: Vec<usize>,
    best: RefCell<Scored>,
    failure: RefCell<Option<RunError>>,
    scale: f64,
    multipliers: Vec<f64>,
    stiffness: f64,
}

impl Problem<'_> {
    fn visit(&self, coordinates: &[f64]) -> Result<Score, RunError> {
        let mut position = self.best.borrow().position.clone();
        self.axes.iter().zip(coordinates).for_each(|(&axis, at)| position[axis] = at.clamp(0.0, 1.0) + 0.0);
        let scored = self.landscape.score(position)?;
        self.best.replace_with(|best| best.clone().or_better([scored.clone()]));
        Ok(scored.score)
    }

    fn coordinates_of_best(&self) -> Vec<f64> {
        self.axes.iter().map(|&axis| self.best.borrow().position[axis]).collect()
    }

    fn minimise(&self, start: &[f64], step: f64, care: Care) -> Result<Vec<f64>, RunError> {
        let vertex = |axis: usize| {
            let mut vertex = start.to_vec();
            vertex[axis] += if start[axis] + step <= 1.0 { step } else { -step };
            vertex
        };
        let simplex = (0..start.len()).map(vertex).chain([start.to_vec()]).collect();
        let iterations = care.iterations_per_variable * start.len() as u64;
        let found = NelderMead::new(simplex).with_sd_tolerance(care.tolerance).and_then(|solver| {
            Executor::new(self, solver).configure(|state| state.max_iters(iterations)).run()
        });
        let found = found.ok().and_then(|outcome| outcome.state.best_param).unwrap_or_else(|| start.to_vec());
        self.failure.take().map_or_else(|| Ok(found.into_iter().map(|at| at.clamp(0.0, 1.0)).collect()), Err)
    }

    /// The Lagrangian's optimum may lie just outside a constraint. Halving the way to a feasible point finds the edge.
    fn step_back_inside(&self, mut outside: Vec<f64>, care: Care) -> Result<(), RunError> {
        if !self.best.borrow().score.is_feasible() || self.visit(&outside)?.is_feasible() {
            return Ok(());
        }
        let mut inside = self.coordinates_of_best();
        for _ in 0..-libm::ilogb(care.tolerance) / 2 {
            let middle: Vec<f64> = inside.iter().zip(&outside).map(|(a, b)| (a + b) / 2.0).collect();
            if self.visit(&middle)?.is_feasible() { inside = middle } else { outside = middle }
        }
        Ok(())
    }
}

impl CostFunction for &Problem<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, coordinates: &Vec<f64>) -> Result<f64, Error> {
        // The solver unwraps its first costs, so a failure is kept aside and a flat cost ends the run.
        let score = self.visit(coordinates).map_err(|error| self.failure.replace(Some(error)));
        let outside: f64 = coordinates.iter().map(|at| (at - at.clamp(0.0, 1.0)).abs()).sum();
        Ok(match score {
            Ok(Score::Stable { objective, excesses }) => {
                let penalty = |(excess, multiplier): (&f64, &f64)| {
                    let force = (multiplier + self.stiffness * excess).max(0.0);
                    (force * force - multiplier * multiplier) / (2.0 * self.stiffness)
                };
                let penalties: f64 = excesses.iter().zip(&self.multipliers).map(penalty).sum();
                (objective / self.scale + penalties + outside * outside).clamp(-UNSTABLE, UNSTABLE / 2.0)
            }
            Ok(Score::Unstable { load } | Score::Uncovered { load }) => {
                UNSTABLE * (1.0 + load.min(1e30) + outside)
            }
            Ok(Score::Invalid) | Err(_) => INVALID,
        })
    }
}

/// The best candidate found by moving only the continuous variables of `start`.
pub(super) fn tune(landscape: &Landscape<'_>, start: Scored, care: Care) -> Result<Scored, RunError> {
    let axes: Vec<usize> =
        landscape.space.axes().filter(|&axis| landscape.space.count(axis).is_none()).collect();
    if axes.is_empty() {
        return Ok(start);
    }
    let (best, failure) = (RefCell::new(start), RefCell::default());
    let mut problem =
        Problem { landscape, axes, best, failure, scale: 1.0, multipliers: Vec::new(), stiffness: 20.0 };
    let mut coordinates = problem.coordinates_of_best();
    let (mut step, mut scaled) = (care.step, false);
    for _ in 0..care.rounds {
        let before = problem.visit(&coordinates)?;
        if let Score::Stable { objective, excesses } = &before
            && !scaled
        {
            scaled = objective.is_normal();
            problem.scale = if scaled { objective.abs() } else { 1.0 };
            problem.multipliers.resize(excesses.len(), 0.0);
        }
        coordinates = problem.minimise(&coordinates, step, care)?;
        let Score::Stable { objective, excesses } = problem.visit(&coordinates)? else { continue };
        for (multiplier, excess) in problem.multipliers.iter_mut().zip(&excesses) {
            *multiplier = (*multiplier + problem.stiffness * excess).clamp(0.0, 1e12);
        }
        let change = before.objective().map_or(f64::INFINITY, |before| (before - objective).abs());
        if change <= 10.0 * care.tolerance * problem.scale && excesses.iter().all(|&excess| excess <= 1e-9) {
            break;
        }
        problem.stiffness *= 4.0;
        step /= 2.0;
    }
    problem.step_back_inside(coordinates, care)?;
    // An optimum at the end of a range is reached only in the limit, so the ends are tried outright.
    for place in 0..problem.axes.len() {
        let mut coordinates = problem.coordinates_of_best();
        if (coordinates[place] - coordinates[place].round()).abs() < 10.0 * care.tolerance.sqrt() {
            coordinates[place] = coordinates[place].round();
            problem.visit(&coordinates)?;
        }
    }
    Ok(problem.best.into_inner())
}
