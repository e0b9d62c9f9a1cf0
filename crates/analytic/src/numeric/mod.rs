//! Numerical methods in plain arithmetic and `libm`, so that results are the same on every machine.

mod exponentials;
mod gauss;
mod markov;
mod root;

pub(crate) use exponentials::sum_of_exponentials_tail;
pub(crate) use gauss::{Gauss, NODES};
pub(crate) use markov::LineChain;
pub(crate) use root::rising_root;
