//! The Laplace transform of many atoms, from a power series for each cell of neighbours.

use super::inversion::{Complex, one_minus_exp};

/// The terms of the series of exp(−z) that |z| ≤ 2 needs.
const TERMS: usize = 22;

pub(crate) struct Cells {
    half_width: f64,
    /// Each cell's centre, and the moments around it in half-widths, over factorials.
    cells: Vec<(f64, [f64; TERMS])>,
}

impl Cells {
    /// Takes rising values with their probabilities. Cells that stay empty cost nothing, so up to `most` are
    /// as narrow as they can be.
    pub fn new(atoms: &[(f64, f64)], most: usize) -> Self {
        let same_cell =
            |width: f64| move |a: &(f64, f64), b: &(f64, f64)| (a.0 / width).floor() == (b.0 / width).floor();
        let mut width = atoms[atoms.len() - 1].0 / most as f64;
        while atoms.chunk_by(same_cell(width / 2.0)).count() <= most {
            width /= 2.0;
        }
        let summed = |cell: &[(f64, f64)]| {
            let (centre, mut moments) = (((cell[0].0 / width).floor() + 0.5) * width, [0.0; TERMS]);
            for &(value, mut term) in cell {
                for (moment, order) in moments.iter_mut().zip(1..) {
                    *moment += term;
                    term *= 2.0 * (value - centre) / width / f64::from(order);
                }
            }
            (centre, moments)
        };
        Self { half_width: width / 2.0, cells: atoms.chunk_by(same_cell(width)).map(summed).collect() }
    }

    /// Whether the cells are narrow enough for this point.
    pub fn resolve(&self, s: Complex) -> bool {
        (s * self.half_width).norm_sqr() <= 4.0
    }

    /// 1 minus the transform.
    pub fn complement(&self, s: Complex) -> Complex {
        let z = -s * self.half_width;
        let of_cell = |(centre, moments): &(f64, [f64; TERMS])| {
            let spread = moments[1..].iter().rev().fold(Complex::ZERO, |sum, moment| (sum + moment) * z);
            let lost = one_minus_exp(s * centre);
            moments[0] * lost - (1.0 - lost) * spread
        };
        self.cells.iter().map(of_cell).sum()
    }

    pub fn work(&self) -> f64 {
        100.0 * self.cells.len() as f64
    }
}
