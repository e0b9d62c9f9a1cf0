//! The Laplace transform of a time at complex points.

use wattq_model::{Distribution, Law};

use super::atoms::{Atoms, is_atomic};
use crate::numeric::budget::Failure;
use crate::numeric::cells::Cells;
use crate::numeric::inversion::{Complex, log_one_plus, one_minus_exp};
use crate::numeric::panels::{Panel, PanelTransform, cut_into_panels};

/// exp(−x) is nothing beyond this.
const VANISHED: f64 = 45.0;

/// 1 − E\[exp(−sX)\] for Re s > 0, which stays accurate near s = 0 where the transform itself would not.
pub(crate) enum Transform {
    /// Many atoms are also gathered into ever finer cells, of which the coarsest that will do is used.
    Atoms(Atoms, Vec<Cells>),
    Gamma {
        shape: f64,
        scale: f64,
    },
    Hyperexponential(Vec<(f64, f64)>),
    Geometric {
        mean: f64,
    },
    /// s times the transform of the tail, which is known by panels.
    Panels(Vec<PanelTransform>),
}

impl Transform {
    pub fn of(time: &Distribution) -> Result<Self, Failure> {
        Ok(match time.law() {
            &Law::Exponential { mean } => Self::Hyperexponential(vec![(1.0, 1.0 / mean)]),
            &Law::Gamma { shape, scale } => Self::Gamma { shape, scale },
            Law::Hyperexponential { probs, rates } => {
                Self::Hyperexponential(probs.iter().copied().zip(rates.iter().copied()).collect())
            }
            &Law::Geometric { mean } => Self::Geometric { mean },
            _ if is_atomic(time) => {
                let atoms = Atoms::of(time)?;
                let counts =
                    [16, 64, 256, 1_024, 4_096].into_iter().filter(|count| 8 * count < atoms.0.len());
                let cells = counts.map(|count| Cells::new(&atoms.0, count)).collect();
                Self::Atoms(atoms, cells)
            }
            _ => Self::Panels(tail_panels(time)?.iter().map(Panel::prepare_transform).collect()),
        })
    }

    pub fn complement(&self, s: Complex) -> Complex {
        match *self {
            Self::Atoms(ref atoms, ref cells) => match cells.iter().find(|cells| cells.resolve(s)) {
                Some(cells) => cells.complement(s),
                None => atoms.0.iter().map(|&(x, p)| p * one_minus_exp(s * x)).sum(),
            },
            Self::Gamma { shape, scale } => one_minus_exp(shape * log_one_plus(s * scale)),
            Self::Hyperexponential(ref parts) => parts.iter().map(|&(p, rate)| p * s / (s + rate)).sum(),
            Self::Geometric { mean } => {
                let step = one_minus_exp(s);
                mean * step / (1.0 + (mean - 1.0) * step)
            }
            Self::Panels(ref panels) => {
                let felt = panels.iter().take_while(|panel| panel.from * s.re < VANISHED);
                s * felt.map(|panel| panel.at(s)).sum::<Complex>()
            }
        }
    }

    /// The work of one value.
    pub fn work(&self, s: Complex) -> f64 {
        match self {
            Self::Atoms(atoms, cells) => {
                cells.iter().find(|cells| cells.resolve(s)).map_or(40.0 * atoms.0.len() as f64, Cells::work)
            }
            Self::Hyperexponential(parts) => 10.0 * parts.len() as f64,
            Self::Gamma { .. } | Self::Geometric { .. } => 100.0,
            Self::Panels(panels) => 70.0 * panels.len() as f64,
        }
    }
}

/// P(X > x) of a law with a density, as far as it adds to the mean.
pub(crate) fn tail_panels(time: &Distribution) -> Result<Vec<Panel>, Failure> {
    let (mean, tail) = (time.mean(), |x| time.at_least(x));
    let mut edges = vec![0.0, mean];
    while let Some(&last) = edges.last().filter(|&&x| x * tail(x) > 1e-17 * mean && x < 1e18 * mean) {
        edges.push(2.0 * last);
    }
    // Where the tail has a kink, an edge saves many halvings.
    match *time.law() {
        Law::Uniform { min, max } | Law::BoundedPareto { min, max, .. } => edges.extend([min, max]),
        Law::Triangular { min, mode, max } => edges.extend([min, mode, max]),
        Law::Pareto { min, .. } => edges.push(min),
        _ => {}
    }
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    let accept = |from: f64, width: f64, error: f64| {
        error <= 1e-9 * tail(from) || error * width <= 1e-13 * mean * tail(from).sqrt().max(1e-3)
    };
    cut_into_panels(&tail, &edges, &accept)
}
