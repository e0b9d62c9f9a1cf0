//! The numbers that tell metrics of one kind apart, and how names spell them.

use serde::Serialize;

use crate::{ModelError, State};

const BILLION: f64 = 1e9;

/// A probability strictly between 0 and 1, to nine decimal places.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
pub struct Quantile(u32);

impl Quantile {
    pub(crate) const DEFAULTS: [Self; 3] = [Self(500_000_000), Self(950_000_000), Self(990_000_000)];

    /// Checks the probability.
    pub fn new(probability: f64) -> Result<Self, ModelError> {
        let billionths = (probability * BILLION).round();
        if (1.0..BILLION).contains(&billionths) {
            return Ok(Self(billionths as u32));
        }
        let cause = format!("{probability} is not between 0 and 1");
        Err(ModelError::new("quantiles", cause, "write the 99th percentile as 0.99"))
    }

    /// The share of values at or below the quantile.
    pub fn probability(self) -> f64 {
        f64::from(self.0) / BILLION
    }
}

/// A metric's parameter.
pub(super) trait Parameter: Sized + Copy {
    /// The one that a list of metrics counts as `number`.
    fn from_number(number: usize) -> Option<Self>;

    /// The one that a part of a name may spell.
    fn from_text(text: &str) -> Option<Self>;

    fn text(self) -> String;
}

impl Parameter for usize {
    fn from_number(number: usize) -> Option<Self> {
        Some(number)
    }

    fn from_text(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    fn text(self) -> String {
        self.to_string()
    }
}

impl Quantile {
    pub(crate) fn billionths(self) -> usize {
        self.0 as usize
    }
}

impl Parameter for Quantile {
    fn from_number(billionths: usize) -> Option<Self> {
        Self::new(billionths as f64 / BILLION).ok()
    }

    fn from_text(digits: &str) -> Option<Self> {
        Self::new(format!("0.{digits}").parse().ok()?).ok()
    }

    fn text(self) -> String {
        format!("{:0<2}", format!("{:09}", self.0).trim_end_matches('0'))
    }
}

impl Parameter for State {
    fn from_number(number: usize) -> Option<Self> {
        Self::ALL.get(number).copied()
    }

    fn from_text(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|state| state.name() == text)
    }

    fn text(self) -> String {
        self.name().to_owned()
    }
}
