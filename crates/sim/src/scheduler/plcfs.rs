//! Preemptive last come, first served: an arrival displaces the oldest running job, which later resumes.

use super::order::Order;

pub(super) const ORDER: Order = super::lcfs::ORDER.preemptive();
