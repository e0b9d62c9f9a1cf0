//! Simulates servers that sleep, wake and change speed, and holds queueing formulas against the results.
//!
//! A [`Scenario`] describes a system, a [`Runner`] simulates, predicts or optimises it, and [`report`] shows
//! the [`Results`]. [`fit`] writes a scenario from a log. This is all that the `wattq` command does.
//!
//! ```
//! use wattq::results::Verdict;
//! use wattq::{Runner, Scenario, report};
//!
//! let scenario = Scenario::from_toml(
//!     r#"
//!     arrivals.rate = 0.5
//!     jobs.size = { dist = "exponential", mean = 1 }
//!     station.setup = { dist = "exponential", mean = 3 }
//!     "#,
//! )?;
//! let results = Runner::new().run(&[scenario])?;
//!
//! let response_time = &results.scenarios[0].points[0].metrics["response_time"];
//! assert_eq!(response_time.predicted.map(|time| time.0), Some(5.0));
//! assert_eq!(response_time.verdict, Some(Verdict::Agrees));
//! print!("{}", report::to_table(&results));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To bring a scheduler of your own, see the crate `wattq-sim`; for the formulas alone, `wattq-analytic`.

pub mod command;
pub mod fit;

pub use wattq_report as report;
pub use wattq_runner::results::{self, Results};
pub use wattq_runner::{Monitor, RunError, Runner, Shard};
pub use wattq_scenario::{Scenario, ScenarioError};
