//! Shortest job first. A job that has started runs to its end.

use super::order::Order;

pub(super) const ORDER: Order = Order::new(|job, _| job.size.to_bits());
