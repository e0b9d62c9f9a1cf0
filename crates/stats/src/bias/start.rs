//! What the warm-up leaves of the empty start.

use wattq_model::Scope;

use super::risk::Term;
use super::view::{Source, View};
use crate::doubt::Doubt;

/// M/M/1 forgets its start at the rate (1 − √ρ)² per mean size, which under heavy load is (1 − ρ)² / 4 per job.
/// So the deficit falls by e in 4 / (1 − ρ)² jobs: twice the relaxation scale.
const SCALES_PER_DECAY: f64 = 2.0;

pub(super) fn left_of_start(view: &View<'_>, source: &Source<'_>) -> Term {
    let (scales, warmup) = (source.scales, view.warmup_at(source));
    let mut jobs_worth = scales.relaxation * libm::exp(-warmup / (SCALES_PER_DECAY * scales.relaxation));
    if warmup < scales.ramp_up && view.follows_service() {
        // Each job that comes while the pool still fills counts as one, or as its delay in response times.
        let weight = (scales.ramp_up_delay / view.response_time()).max(1.0);
        jobs_worth += (scales.ramp_up - warmup) * weight;
    }
    if let (Scope::Window(_), Some(period)) = (view.scope, view.design.system.jobs_per_span()) {
        // The deficit falls on the windows that the first relaxation spans.
        jobs_worth *=
            (period * scales.share / scales.relaxation).clamp(1.0, view.design.measure.windows as f64);
    }
    Term::sure(Doubt::ShortWarmup, jobs_worth / view.run_length_at(source), view.scale())
}
