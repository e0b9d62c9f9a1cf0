//! Intervals from independent replications, tests against predicted values, and the length of a warm-up.

mod holm;
mod interval;
mod mser;

pub use holm::holm_threshold;
pub use interval::{Interval, jackknife_error, student_multiplier};
pub use mser::mser5;
