//! The estimate of one metric, and whether to trust it.

use std::cell::RefCell;
use std::collections::HashMap;

use wattq_model::Metric;
use wattq_sim::{Pooled, Tally};

use crate::bias::{Bias, Risk, View};
use crate::design::Design;
use crate::doubt::{Doubt, Input};
use crate::estimate::Estimate;
use crate::interval::{jackknife_error, student_multiplier};

/// A standard error above this share of the estimate means that fewer than 16 independent events lie behind it.
const RARE_ERROR: f64 = 0.25;
/// A quantile needs this many jobs on its far side, and a mean this many in all, to be near normal.
const FEWEST_JOBS: f64 = 100.0;
/// Under heavy load the jobs beyond a quantile come together, and count as few.
const BURSTS_ABOVE_QUANTILE: f64 = 5.0;
/// A bias of this share makes even an estimate of 0 worthless.
const LARGE_BIAS: f64 = 0.25;
/// With fewer jobs even a light tail goes unseen, and is not to blame.
const JOBS_TO_SEE_A_TAIL: f64 = 10_000.0;

/// One set of tallies, read for its estimates.
pub(super) struct Reading<'a> {
    pub(super) pooled: Pooled<'a>,
    pub(super) multiplier: f64,
    design: Design<'a>,
    bias: Bias<'a>,
    is_random: bool,
    was_cut_short: bool,
    known: RefCell<HashMap<Metric, Estimate>>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(design: Design<'a>, parts: &'a [Tally]) -> Self {
        let is_random = design.system.is_random();
        Self {
            pooled: Pooled::new(parts),
            multiplier: if is_random { student_multiplier(design.confidence, parts.len()) } else { 0.0 },
            design,
            bias: Bias::new(design),
            is_random,
            was_cut_short: parts.iter().any(|tally| tally.jobs_hurried() > 0),
            known: RefCell::default(),
        }
    }

    pub(super) fn metric(&self, station: Option<usize>, metric: Metric) -> Estimate {
        match station {
            Some(_) => self.estimate(station, metric),
            None => *self.known.borrow_mut().entry(metric).or_insert_with(|| self.estimate(None, metric)),
        }
    }

    /// A value with its noise and likely bias, but with no doubt yet.
    pub(super) fn with_interval(&self, value: f64, without_each: &[f64], likely_bias: f64) -> Estimate {
        let standard_error = if self.is_random { jackknife_error(without_each) } else { 0.0 };
        let (parts, room) = (self.pooled.parts(), value.abs());
        let estimate = Estimate { value, standard_error, parts, room, likely_bias, ..Estimate::default() };
        let half_width = estimate.interval(likely_bias).half_width(self.multiplier);
        Estimate { half_width, reducible_width: half_width, ..estimate }
    }

    pub(super) fn lacks_interval(&self, estimate: &Estimate) -> Option<Doubt> {
        let cause = if self.pooled.parts() == 1 { Doubt::OneReplication } else { Doubt::NoData };
        (!estimate.standard_error.is_finite()).then_some(cause)
    }

    fn estimate(&self, station: Option<usize>, metric: Metric) -> Estimate {
        let (pooled, view) = (&self.pooled, self.bias.view(&self.pooled, station, metric));
        let parts = if self.is_random { pooled.parts() } else { 0 };
        let without_each: Vec<f64> =
            (0..parts).map(|part| pooled.value_without(station, metric, part)).collect();
        let is_replay = self.design.system.arrivals().trace().is_some();
        let risk = if is_replay { Risk::default() } else { self.bias.risk(&view) };
        let (value, resolution) = (pooled.value(station, metric), pooled.resolution(station, metric));
        let (jobs, rounding) = (pooled.jobs(station, metric), view.rounding());

        let mut estimate = self.with_interval(value, &without_each, risk.likely);
        estimate.worst_bias = risk.worst + rounding + resolution;
        if resolution > estimate.half_width {
            estimate.half_width = resolution;
        }
        if metric.is_share() {
            (estimate.is_share, estimate.room) = (true, value.min(1.0 - value).max(0.0));
        }
        if value.is_nan() {
            estimate.doubt = view.gets_jobs().then_some(Doubt::NoData);
            return estimate;
        }
        let can_vary = estimate.room > rounding || view.could_vary();
        estimate.doubt = risk
            .hopeless
            .or(self.lacks_interval(&estimate))
            .or((self.was_cut_short && view.is_of_jobs()).then_some(Doubt::CutShort))
            .or(self.dominant_bias(&estimate, &risk, jobs).filter(|_| can_vary));
        if estimate.doubt.is_none() && !is_replay && self.is_random {
            estimate.doubt = rarity(&view, metric, jobs, &estimate);
            if estimate.doubt.is_some() {
                estimate.worst_bias += view.unseen_bound();
            }
        }
        estimate
    }

    /// The main cause of bias, if bias outweighs both the noise and the tolerance.
    fn dominant_bias(&self, estimate: &Estimate, risk: &Risk, jobs: f64) -> Option<Doubt> {
        let noise = (self.multiplier * estimate.standard_error).max(0.0);
        let widest = estimate.widest_to_agree(self.design.tolerance);
        let dominates = risk.likely > noise.max(widest / 4.0)
            || risk.worst > (2.0 * noise).max(widest)
            || risk.share > LARGE_BIAS;
        risk.cause.filter(|_| dominates).map(|(cause, _)| match cause {
            Doubt::UnseenTail(Input::Size | Input::Gap) if jobs < JOBS_TO_SEE_A_TAIL => Doubt::NoData,
            cause => cause,
        })
    }
}

fn rarity(view: &View<'_>, metric: Metric, jobs: f64, estimate: &Estimate) -> Option<Doubt> {
    let few = match metric {
        Metric::ResponseTimeQuantile(quantile) => {
            let (below, above) = (jobs * quantile.probability(), jobs * (1.0 - quantile.probability()));
            below.min(above) < FEWEST_JOBS || above < BURSTS_ABOVE_QUANTILE * view.burst()
        }
        _ => view.is_of_jobs() && jobs < FEWEST_JOBS,
    };
    if few {
        return Some(Doubt::NoData);
    }
    if estimate.room.max(estimate.standard_error) <= view.rounding() {
        return view.could_vary().then_some(Doubt::Unseen);
    }
    (estimate.standard_error > RARE_ERROR * estimate.room).then_some(Doubt::Rare)
}
