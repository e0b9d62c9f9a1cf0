//! What the warm-up leaves of the empty start.

use wattq_model::Metric;

use super::risk::Term;
use super::view::{Source, View};
use crate::doubt::Doubt;

/// M/M/1 forgets its start at the rate (1 − √ρ)² per mean size, which under heavy load is (1 − ρ)² / 4 per job.
/// So the deficit falls by e in 4 / (1 − ρ)² jobs: twice the relaxation scale.
const SCALES_PER_DECAY: f64 = 2.0;

pub(super) fn left_of_start(view: &View<'_>, source: &Source<'_>) -> Term {
    let (scales, warmup) = (source.scales, view.warmup_at(source));
    let mut jobs_worth = scales.relaxation * libm::exp(-warmup / (SCALES_PER_DECAY * scales.relaxation));
    if warmup < scales.ramp_up && view.metric != Metric::Throughput {
        // Each job that comes while the pool still fills counts as one, or as its delay in response times.
        let weight = (scales.ramp_up_delay / view.of(Metric::ResponseTime)).max(1.0);
        jobs_worth += (scales.ramp_up - warmup) * weight;
    }
    Term::sure(Doubt::ShortWarmup, jobs_worth / view.run_length_at(source), view.scale())
}
