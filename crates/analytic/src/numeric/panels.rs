//! A function cut into panels on which a polynomial matches it: for integrals, also against exp(−sx).

use std::array::from_fn;
use std::sync::LazyLock;

use nalgebra::DMatrix;

use super::budget::{Failure, INACCURATE};
use super::gauss::{Gauss, NODES};
use super::inversion::{Complex, cexp};

const MOST_PANELS: usize = 4_000;
/// The terms of the power series of exp(−zu) that |z| ≤ 2 needs.
const SERIES_TERMS: usize = 22;

pub(crate) struct Panel {
    pub from: f64,
    pub width: f64,
    /// The polynomial, in u from −1 to 1.
    coefficients: [f64; NODES],
}

/// Halves the panels between the `edges` until `accept` takes one's start, width and greatest error.
pub(crate) fn cut_into_panels(
    function: &dyn Fn(f64) -> f64,
    edges: &[f64],
    accept: &dyn Fn(f64, f64, f64) -> bool,
) -> Result<Vec<Panel>, Failure> {
    let mut open: Vec<(f64, f64)> = edges.windows(2).rev().map(|pair| (pair[0], pair[1] - pair[0])).collect();
    let mut panels = Vec::new();
    while let Some((from, width)) = open.pop() {
        let panel = Panel::fit(function, from, width);
        // The checks nearest the ends see a kink that lies outside the nodes.
        let checks = [1e-9, 0.16, 0.5, 0.84, 1.0 - 1e-9].map(|share| from + share * width);
        let error: f64 = checks.iter().map(|&x| (function(x) - panel.at(x)).abs()).sum();
        if !error.is_finite() || panels.len() > MOST_PANELS + edges.len() {
            return Err(INACCURATE);
        }
        if width <= 1e-13 * from || accept(from, width, error) {
            panels.push(panel);
        } else {
            open.extend([(from + width / 2.0, width / 2.0), (from, width / 2.0)]);
        }
    }
    Ok(panels)
}

impl Panel {
    fn fit(function: &dyn Fn(f64) -> f64, from: f64, width: f64) -> Self {
        static FROM_VALUES: LazyLock<DMatrix<f64>> = LazyLock::new(|| {
            let power = |i: usize, j: usize| libm::pow(2.0 * Gauss::rule().nodes[i] - 1.0, j as f64);
            DMatrix::from_fn(NODES, NODES, power).lu().try_inverse().expect("the nodes are distinct")
        });
        let values = Gauss::rule().nodes.map(|x| function(from + width * x));
        // Fitting the differences from one value keeps a flat function exactly flat.
        let mut coefficients: [f64; NODES] =
            from_fn(|j| (0..NODES).map(|i| FROM_VALUES[(j, i)] * (values[i] - values[0])).sum());
        coefficients[0] += values[0];
        Self { from, width, coefficients }
    }

    pub fn at(&self, x: f64) -> f64 {
        let u = 2.0 * (x - self.from) / self.width - 1.0;
        self.coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * u + coefficient)
    }

    /// The integral from `x` to the panel's end; the whole if `x` lies before it.
    pub fn integral_from(&self, x: f64) -> f64 {
        let from = x.max(self.from);
        let width = (self.from + self.width - from).max(0.0);
        width * Gauss::rule().whole(&Gauss::rule().nodes.map(|node| self.at(from + width * node)))
    }

    pub fn prepare_transform(&self) -> PanelTransform {
        let mut factorial = 1.0;
        let series = from_fn(|m| {
            factorial *= m.max(1) as f64;
            let even = (0..NODES).filter(|j| (j + m) % 2 == 0);
            even.map(|j| 2.0 * self.coefficients[j] / (j + m + 1) as f64).sum::<f64>() / factorial
        });
        let derivatives = |u: f64| {
            let mut polynomial = self.coefficients;
            from_fn(|_| {
                let value = polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * u + coefficient);
                polynomial = from_fn(|j| polynomial.get(j + 1).map_or(0.0, |next| next * (j + 1) as f64));
                value
            })
        };
        PanelTransform { from: self.from, half: self.width / 2.0, series, ends: [-1.0, 1.0].map(derivatives) }
    }
}

/// The integral of a panel's polynomial against exp(−sx). It is exact however fast that turns.
pub(crate) struct PanelTransform {
    pub from: f64,
    half: f64,
    /// The polynomial's moments, over factorials.
    series: [f64; SERIES_TERMS],
    /// Its derivatives at both ends.
    ends: [[f64; NODES]; 2],
}

impl PanelTransform {
    pub fn at(&self, s: Complex) -> Complex {
        let horner = |terms: &[f64], z: Complex| terms.iter().rev().fold(Complex::ZERO, |sum, x| sum * z + x);
        let z = s * self.half;
        if z.norm_sqr() <= 4.0 {
            let terms = if z.norm_sqr() < 1e-4 { 7 } else { SERIES_TERMS };
            return cexp(-s * (self.from + self.half)) * horner(&self.series[..terms], -z) * self.half;
        }
        // By parts.
        let end = |side: usize, x: f64| cexp(-s * x) * horner(&self.ends[side], z.inv());
        (end(0, self.from) - end(1, self.from + 2.0 * self.half)) / s
    }
}
