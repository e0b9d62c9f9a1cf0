//! Reads scenario files, and turns each point of their sweeps into a validated model.
//!
//! ```
//! use wattq_scenario::Scenario;
//!
//! let scenario = Scenario::from_toml(
//!     r#"
//!     params = { rho = 0.5 }
//!     arrivals = { rate = "rho / 2" }
//!     jobs = { size = { dist = "exponential", mean = 2 } }
//!     sweep = { rho = [0.25, 0.75] }
//!     "#,
//! )?;
//! let case = scenario.resolve(&scenario.points()[1], &[])?;
//! assert_eq!(case.system.load(), 0.75);
//! # Ok::<(), wattq_scenario::ScenarioError>(())
//! ```

mod case;
mod document;
mod error;
mod expression;
mod field;
mod formula;
mod ineffective;
pub mod limits;
mod node;
mod overrides;
mod params;
mod range;
mod read;
mod scenario;
mod schema;
mod source;
mod suggest;
mod sweep;

pub use case::{Case, Claim, Constraint, Derived, Goal, Range, RunSettings, Variable};
pub use document::to_toml;
pub use error::ScenarioError;
pub use formula::Formula;
pub use scenario::Scenario;
pub use schema::json_schema;
pub use serde_json::Value;
pub use sweep::Point;
