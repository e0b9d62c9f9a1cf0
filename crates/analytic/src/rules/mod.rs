//! The papers' own rules for choosing a policy, with their misprints corrected.
//!
//! Each function gives `None` if the parameters are outside the rule's assumptions.

mod sleep;
mod speed;

pub use sleep::{CostWeights, SleepingServer};
pub use speed::ScaledServer;
