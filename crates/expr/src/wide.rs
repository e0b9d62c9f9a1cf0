//! Numbers with a wide exponent, so that `a^n / factorial(n)` is right where its parts would overflow.
//!
//! Within the range of `f64`, every operation gives the bits that `f64` gives.

use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Past this the exponent itself would lose digits.
const LARGEST_EXPONENT: f64 = 1e15;

/// `digits` × 2^`exponent`. The exponent is 0 for all that an `f64` holds in full.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    digits: f64,
    exponent: i64,
}

impl From<f64> for Wide {
    fn from(digits: f64) -> Self {
        Self { digits, exponent: 0 }
    }
}

impl Wide {
    fn new(digits: f64, exponent: i64) -> Self {
        let plain = libm::scalbn(digits, exponent.clamp(-5000, 5000) as i32);
        if plain.is_normal() || !is_scalable(digits) || exponent.abs() as f64 > LARGEST_EXPONENT {
            return plain.into();
        }
        let (digits, shift) = libm::frexp(digits);
        Self { digits, exponent: exponent + i64::from(shift) }
    }

    fn split(self) -> (f64, i64) {
        let (digits, shift) = libm::frexp(self.digits);
        (digits, self.exponent + i64::from(shift))
    }

    /// The nearest `f64`, which may be 0 or infinite.
    pub fn narrow(self) -> f64 {
        if self.exponent == 0 {
            self.digits
        } else {
            libm::scalbn(self.digits, self.exponent.clamp(-5000, 5000) as i32)
        }
    }

    pub fn to_bits(self) -> (u64, i64) {
        (self.digits.to_bits(), self.exponent)
    }

    pub fn is_plain(self) -> bool {
        self.exponent == 0
    }

    /// A number of the same sign, which is 0, infinite or NaN only if this is.
    pub fn sign(self) -> f64 {
        self.digits
    }

    pub fn abs(self) -> Self {
        Self { digits: self.digits.abs(), ..self }
    }

    // libm gives the same bits on every platform, which the system's maths library does not.
    pub fn ln(self) -> f64 {
        libm::log(self.digits) + self.exponent as f64 * LN_2
    }

    pub fn exp(x: f64) -> Self {
        let plain = libm::exp(x);
        if plain.is_normal() || x.is_nan() || x.abs() > LARGEST_EXPONENT {
            return plain.into();
        }
        let exponent = (x / LN_2).round();
        Self::new(libm::exp(x - exponent * LN_2), exponent as i64)
    }

    pub fn sqrt(self) -> Self {
        if self.is_plain() { self.digits.sqrt().into() } else { self.pow(0.5) }
    }

    pub fn pow(self, power: f64) -> Self {
        let plain = libm::pow(self.digits, power);
        if self.is_plain() && (plain.is_normal() || !is_scalable(self.digits) || power.is_infinite()) {
            return plain.into();
        }
        Self::exp(power * self.abs().ln()) * libm::pow(self.digits.signum(), power).into()
    }
}

fn is_scalable(x: f64) -> bool {
    x != 0.0 && x.is_finite()
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let plain = self.digits + other.digits;
        if self.is_plain() && other.is_plain() && plain.is_finite() {
            return plain.into();
        }
        if self.digits == 0.0 || other.digits == 0.0 {
            return if self.digits == 0.0 { other } else { self };
        }
        let ((x, i), (y, j)) = (self.split(), other.split());
        let top = i.max(j);
        let aligned = |digits, exponent: i64| libm::scalbn(digits, (exponent - top).max(-5000) as i32);
        Self::new(aligned(x, i) + aligned(y, j), top)
    }
}

impl Neg for Wide {
    type Output = Self;

    /// Never gives -0, whose reciprocal would surprise.
    fn neg(self) -> Self {
        Self { digits: 0.0 - self.digits, ..self }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(Self { digits: -other.digits, ..other })
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let plain = self.digits * other.digits;
        if self.is_plain() && other.is_plain() && plain.is_normal() {
            return plain.into();
        }
        let ((x, i), (y, j)) = (self.split(), other.split());
        Self::new(x * y, i + j)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        let plain = self.digits / other.digits;
        if self.is_plain() && other.is_plain() && plain.is_normal() {
            return plain.into();
        }
        let ((x, i), (y, j)) = (self.split(), other.split());
        Self::new(x / y, i - j)
    }
}
