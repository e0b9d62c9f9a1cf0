//! Runs scenarios, and holds the estimates against the predictions.

pub mod results;
