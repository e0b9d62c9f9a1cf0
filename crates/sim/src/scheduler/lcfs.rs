//! Last come, first served. A job that has started runs to its end.

use super::order::Order;

pub(super) const ORDER: Order = Order::new(|job, _| u64::MAX - job.id);
