//! Interval arithmetic: bounds on an operator's value from bounds on its operands.
//!
//! The bounds hold for the rounded values that evaluation gives. Rounding keeps the order of sums, products
//! and quotients, so only the library's functions need a margin.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::operators::{Binary, Comparison, Unary};

/// Where the gamma function is least on the positive numbers.
const GAMMA_MINIMUM: f64 = 1.461_632_144_968_362_3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// Any value, or none.
    pub const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn around(values: &[f64]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return Self::UNKNOWN;
        }
        let (low, high) = (f64::INFINITY, f64::NEG_INFINITY);
        values.iter().fold(Self { low, high }, |it, &x| Self { low: it.low.min(x), high: it.high.max(x) })
    }

    pub fn hull(self, other: Self) -> Self {
        Self::around(&[self.low, self.high, other.low, other.high])
    }

    pub fn point(self) -> Option<f64> {
        (self.low == self.high).then_some(self.low)
    }

    /// Whether it is surely true or surely false.
    pub fn truth(self) -> Option<bool> {
        if self.point() == Some(0.0) { Some(false) } else { (!self.holds(0.0)).then_some(true) }
    }

    fn of_truth(truth: Option<bool>) -> Self {
        Self { low: f64::from(truth == Some(true)), high: f64::from(truth != Some(false)) }
    }

    fn holds(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    /// Allows for the last bits of a function, and keeps signs.
    fn widened(self) -> Self {
        let margin = |x: f64| if x.is_finite() { 1e-15 * x.abs() } else { 0.0 };
        Self { low: self.low - margin(self.low), high: self.high + margin(self.high) }
    }

    /// The range of a function that is monotone on each side of `turn`.
    fn turning(self, f: impl Fn(f64) -> f64, turn: f64) -> Self {
        Self::around(&[f(self.low), f(self.high), f(turn.clamp(self.low, self.high))])
    }

    pub fn unary(self, function: Unary) -> Self {
        let f = |x: f64| function.apply(x.into()).narrow();
        if let Some(x) = self.point() {
            return Self::around(&[f(x)]);
        }
        match function {
            Unary::Not => Self::of_truth(self.truth().map(|truth| !truth)),
            Unary::Negate | Unary::Sqrt | Unary::Abs | Unary::Floor | Unary::Ceil => self.turning(f, 0.0),
            Unary::Exp | Unary::Ln => self.turning(f, 0.0).widened(),
            Unary::Sin | Unary::Cos => {
                let peak = if function == Unary::Sin { FRAC_PI_2 } else { 0.0 };
                let slack = 1e-15 * (self.low.abs() + self.high.abs() + 10.0);
                let passes = |x: f64| ((self.low - slack - x) / TAU).ceil() <= (self.high + slack - x) / TAU;
                let Self { low, high } = Self::around(&[f(self.low), f(self.high)]).widened();
                Self {
                    low: if passes(peak + PI) { -1.0 } else { low.max(-1.0) },
                    high: if passes(peak) { 1.0 } else { high.min(1.0) },
                }
            }
            Unary::Factorial if self.low > -1.0 => self.turning(f, GAMMA_MINIMUM - 1.0).widened().widened(),
            Unary::LnGamma if self.low > 0.0 => self.turning(f, GAMMA_MINIMUM).widened().widened(),
            Unary::Factorial | Unary::LnGamma => Self::UNKNOWN,
        }
    }

    pub fn binary(self, operator: Binary, other: Self) -> Self {
        let f = |x: f64, y: f64| operator.apply(x.into(), y.into()).narrow();
        let corners = || {
            Self::around(&[
                f(self.low, other.low),
                f(self.low, other.high),
                f(self.high, other.low),
                f(self.high, other.high),
            ])
        };
        match operator {
            _ if self.point().is_some() && other.point().is_some() => corners(),
            Binary::Divide if other.holds(0.0) => Self::UNKNOWN,
            Binary::Add
            | Binary::Subtract
            | Binary::Multiply
            | Binary::Divide
            | Binary::Min
            | Binary::Max => corners(),
            Binary::Power if self.low >= 0.0 => corners().widened(),
            Binary::Power => match other.point() {
                Some(power) if power.fract() == 0.0 && (power >= 0.0 || self.high < 0.0) => {
                    self.turning(|x| f(x, power), 0.0).widened()
                }
                _ => Self::UNKNOWN,
            },
            Binary::And | Binary::Or => {
                let decisive = Some(operator == Binary::Or);
                let truths = [self.truth(), other.truth()];
                Self::of_truth(if truths.contains(&decisive) { decisive } else { truths[0].and(truths[1]) })
            }
            Binary::Compare(comparison) => self.compare(comparison, other),
            Binary::ErlangB | Binary::ErlangC => Self { low: 0.0, high: 1.0 }.widened(),
            Binary::Binomial => Self::UNKNOWN,
        }
    }

    fn compare(self, comparison: Comparison, other: Self) -> Self {
        let orders = [
            (Ordering::Less, self.low < other.high),
            (Ordering::Equal, self.low <= other.high && other.low <= self.high),
            (Ordering::Greater, self.high > other.low),
        ];
        let can_be =
            |truth| orders.iter().any(|&(order, possible)| possible && comparison.holds(order) == truth);
        Self { low: f64::from(!can_be(false)), high: f64::from(can_be(true)) }
    }
}
