//! A validated description of a queueing system, and the names of what can be measured on it.
//!
//! This is all that the simulator and the formulas share.
//!
//! ```
//! use wattq_model::{Arrivals, Distribution, Station, System};
//!
//! let mut station = Station::default();
//! station.setup = Distribution::constant(2.0)?;
//! station.idle_timer = Distribution::constant(0.0)?;
//! let system = System::single(Arrivals::poisson(0.5)?, Distribution::exponential(1.0)?, station)?;
//! assert_eq!(system.load(), 0.5);
//! # Ok::<(), wattq_model::ModelError>(())
//! ```

mod arrivals;
mod distribution;
mod error;
pub mod limits;
mod load;
mod measure;
mod metric;
mod power;
mod routing;
mod series;
mod speed;
mod station;
mod system;

pub use arrivals::{Arrivals, Trace};
pub use distribution::{Distribution, Law};
pub use error::ModelError;
pub use measure::Measure;
pub use metric::{Metric, Quantile};
pub use power::{Power, State};
pub use routing::Routing;
pub use series::Series;
pub use speed::Speed;
pub use station::{Discipline, IdleClock, Station};
pub use system::System;
