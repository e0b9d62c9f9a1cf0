//! What an expression can ask of a distribution.

use std::fmt::Debug;

use crate::Error;

/// A distribution on the numbers from 0 up, as in `moment(size, 2)`.
pub trait Law: Debug + Send + Sync {
    /// `E[X^n]`, which may be infinite.
    fn moment(&self, n: f64) -> Result<f64, Error>;

    /// The variance, which may be infinite.
    fn variance(&self) -> Result<f64, Error>;

    /// `E[exp(-s X)]`.
    fn laplace(&self, s: f64) -> Result<f64, Error>;

    /// `P(X <= x)`.
    fn cdf(&self, x: f64) -> Result<f64, Error>;

    /// `P(X > x)`, with all its digits far out in the tail. It stands in for `1 - cdf(d, x)`.
    fn tail(&self, x: f64) -> Result<f64, Error>;

    /// The density, or an error if there are atoms.
    fn pdf(&self, x: f64) -> Result<f64, Error>;

    /// Points at which an integral should be cut: atoms, the ends of the support, and where the mass lies.
    fn landmarks(&self) -> Vec<f64>;

    /// Roughly how many arithmetic steps a transform takes.
    fn transform_cost(&self) -> u64;

    /// A text that differs for different distributions, and never changes.
    fn key(&self) -> String;
}
