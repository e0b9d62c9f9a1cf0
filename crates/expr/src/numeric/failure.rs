//! Why a sum, an integral or a root has no value.

use crate::error::Error;
use crate::limits;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Failure {
    OverBudget,
    Limits,
    /// The function is NaN, or infinite within an integral.
    Undefined {
        at: f64,
    },
    Diverges,
    /// Halving does not bring the error down.
    Rough {
        near: f64,
    },
    NoSignChange {
        at_from: f64,
        at_to: f64,
    },
    Pole {
        at: f64,
    },
}

impl Failure {
    pub fn explain(self, what: &str) -> Error {
        let (cause, remedy) = match self {
            Self::OverBudget => (
                format!("takes more than the budget of {} million steps", limits::STEPS / 1_000_000),
                "check that it converges, narrow its limits, or nest fewer sums and integrals",
            ),
            Self::Limits => (
                "has limits that cannot be used".to_owned(),
                "give numbers; a sum or product starts at a whole number, and only ends at `inf`",
            ),
            Self::Undefined { at } => (
                format!("has no value where its variable is {}", short(at)),
                "look for a division by 0, or the root or logarithm of a negative number; `if` can set a case apart",
            ),
            Self::Diverges => (
                "diverges, or converges too slowly to be worked out".to_owned(),
                "check that the load is below 1 and the moments are finite, or give a finite limit",
            ),
            Self::Rough { near } => (
                format!("does not settle near {}", short(near)),
                "look there for a division by 0, a fast oscillation, or a difference of nearly equal numbers",
            ),
            Self::NoSignChange { at_from, at_to } => (
                format!(
                    "has no change of sign: the function is {} at one end and {} at the other",
                    short(at_from),
                    short(at_to)
                ),
                "give limits with one root between them",
            ),
            Self::Pole { at } => (
                format!("changes sign at {} by a division by 0, which is no root", short(at)),
                "give limits on one side of that point",
            ),
        };
        Error::new(format!("{what} {cause}"), remedy)
    }
}

/// Six digits.
fn short(x: f64) -> String {
    let x: f64 = format!("{x:.5e}").parse().unwrap_or(x);
    if x == 0.0 || (1e-4..1e9).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
}
