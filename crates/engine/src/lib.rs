//! Cancellable timers for a discrete-event simulation, and the rule for when two times are one instant.
//!
//! Times are non-negative, and `f64::INFINITY` stands for never.
//!
//! ```
//! let mut timers = wattq_engine::Timers::new(3);
//! timers.set(0, 5.0);
//! timers.set(2, 1.5);
//! assert_eq!(timers.earliest(), (1.5, 2));
//! timers.cancel(2);
//! assert_eq!(timers.earliest(), (5.0, 0));
//! ```

mod clock;
mod gauge;
mod stack;
mod timers;

pub use clock::Clock;
pub use gauge::Gauge;
pub use stack::TimerStack;
pub use timers::Timers;

/// The time of an event that is not going to happen.
pub const NEVER: f64 = f64::INFINITY;

/// The lesser of two times. Neither is NaN, so one instruction does what [`f64::min`] takes several for.
#[inline(always)]
pub fn earlier(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The greater of two times, likewise.
#[inline(always)]
pub fn later(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
