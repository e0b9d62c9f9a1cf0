//! From tallies to estimates: the pooled value, the jackknife's error, and what the spread cannot show.

use std::cell::RefCell;
use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use wattq_model::Metric;
use wattq_scenario::Case;
use wattq_sim::{Pooled, Tally};
use wattq_stats::{Interval, jackknife_error, student_multiplier};

use super::bias::{Bias, Length};
use super::doubt::Input;
use super::{Doubt, Function, Pace, Round};

/// For a share, this half-width is narrow enough whatever the tolerance.
const SHARE_TOLERANCE: f64 = 0.001;
/// A standard error above this share of the estimate means that only a handful of events lie behind it.
const RARE_ERROR: f64 = 0.25;
/// A quantile needs this many jobs on its far side.
const JOBS_BEYOND_QUANTILE: f64 = 100.0;
/// Under heavy load those jobs come together, and count as few.
const BURSTS_ABOVE_QUANTILE: f64 = 5.0;
/// A bias of this share makes even an estimate of 0 worthless.
const LARGE_BIAS: f64 = 0.25;
const FEW_JOBS: f64 = 10_000.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub(crate) interval: Interval,
    /// NaN if there is no interval.
    pub(crate) half_width: f64,
    /// The half-width without the histogram's resolution, which no length of run improves.
    pub(crate) reducible_width: f64,
    /// The allowance that went into the half-width. The interval's own is for an unlucky run, and for tests.
    likely_bias: f64,
    pub(crate) is_share: bool,
    pub(crate) doubt: Option<Doubt>,
}

impl Estimate {
    pub(super) fn is_hopeless(&self) -> bool {
        matches!(self.doubt, Some(Doubt::Infinite(..) | Doubt::HeavyTail(..)))
    }

    /// The estimate, or infinity where the model shows that to be the true value.
    pub(crate) fn best_guess(&self) -> f64 {
        if matches!(self.doubt, Some(Doubt::Infinite(..))) { f64::INFINITY } else { self.interval.value }
    }

    /// The largest half-width that can earn `agrees`.
    pub(crate) fn widest_to_agree(&self, tolerance: f64) -> f64 {
        (tolerance * self.interval.value.abs()).max(if self.is_share { SHARE_TOLERANCE } else { 0.0 })
    }
}

pub(crate) struct Estimator<'a> {
    pub(super) pooled: Pooled<'a>,
    case: &'a Case,
    bias: Bias<'a>,
    multiplier: f64,
    hurried: bool,
    known: RefCell<HashMap<Metric, Estimate>>,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(case: &'a Case, pace: &'a Pace, tallies: &'a [Tally], rounds: &[Round]) -> Self {
        let length = Length {
            warmup: rounds[0].warmup as f64,
            starts: (rounds.len() * rounds[0].replications) as f64,
        };
        Self {
            pooled: Pooled::new(tallies),
            case,
            bias: Bias::new(case, pace, length),
            multiplier: student_multiplier(case.run.confidence, tallies.len()),
            hurried: tallies.iter().any(|tally| tally.jobs_hurried() > 0),
            known: RefCell::default(),
        }
    }

    /// A metric of one station, or of the whole.
    pub(crate) fn metric(&self, station: Option<usize>, metric: Metric) -> Estimate {
        match station {
            Some(_) => self.estimate(station, metric),
            None => *self.known.borrow_mut().entry(metric).or_insert_with(|| self.estimate(None, metric)),
        }
    }

    /// A formula's value with each part left out in turn.
    pub(crate) fn without_each(&self, formula: &impl Function) -> Vec<f64> {
        let without = |part| formula.apply(&|metric| self.pooled.value_without(None, metric, part));
        (0..self.pooled.parts()).map(without).collect()
    }

    /// A formula over metrics of the whole. It inherits their allowances and doubts.
    pub(crate) fn formula(&self, formula: &impl Function) -> Estimate {
        let inputs: Vec<(Metric, Estimate)> =
            formula.inputs().into_iter().map(|it| (it, self.metric(None, it))).collect();
        let nudged = |moved: Option<Metric>, by: f64| {
            formula
                .apply(&|it| self.metric(None, it).interval.value + if Some(it) == moved { by } else { 0.0 })
        };
        let value = nudged(None, 0.0);
        let without_each = self.without_each(formula);
        let mut interval = Interval::new(value, self.standard_error(&without_each), without_each.len());
        if let [(_, only)] = inputs[..]
            && only.interval.value == value
            && only.interval.standard_error == interval.standard_error
        {
            return only;
        }
        let effect = |metric: Metric, by: f64| {
            [by, -by].map(|by| (nudged(Some(metric), by) - value).abs()).into_iter().fold(0.0, f64::max)
        };
        interval.allowance = inputs.iter().map(|(metric, input)| effect(*metric, input.likely_bias)).sum();
        let mut estimate = self.with_widths(interval, 0.0, false);
        let worst = |(metric, input): &(Metric, Estimate)| effect(*metric, input.interval.allowance);
        interval.allowance = inputs.iter().map(worst).sum();
        estimate.interval = interval;
        let matters = |input| worst(input) > self.multiplier * interval.standard_error / 4.0;
        let inherited = inputs.iter().filter(|input| input.1.is_hopeless() || matters(input));
        estimate.doubt = match inherited.filter_map(|(_, input)| input.doubt).next() {
            _ if !value.is_finite() => {
                Some(inputs.iter().find_map(|(_, it)| it.doubt).unwrap_or(Doubt::Undefined))
            }
            // The formula may be finite though its input is not.
            Some(Doubt::Infinite(input, order)) => Some(Doubt::HeavyTail(input, order)),
            doubt => doubt.or(self.without_interval(&interval)),
        };
        if estimate.doubt.is_none() && !self.is_smooth(formula, &interval, &without_each) {
            estimate.doubt = Some(Doubt::Kinked);
        }
        estimate
    }

    /// The jackknife takes small steps, and misses a jump or a kink that lies within the noise. So each step is
    /// stretched to about two standard errors, where the formula should still be near a straight line.
    fn is_smooth(&self, formula: &impl Function, interval: &Interval, without_each: &[f64]) -> bool {
        let stretch = 2.0 * (without_each.len() as f64 - 1.0).sqrt();
        let leeway =
            4.0 * interval.standard_error + stretch * interval.allowance.min(1e-6 * interval.room.max(1.0));
        let is_straight = |(part, &near): (usize, &f64)| {
            let far = formula.apply(&|metric| {
                let value = self.metric(None, metric).interval.value;
                value + stretch * (self.pooled.value_without(None, metric, part) - value)
            });
            (far - interval.value - stretch * (near - interval.value)).abs() <= leeway + 1e-9 * interval.room
        };
        stretch == 0.0 || without_each.iter().enumerate().all(is_straight)
    }

    fn estimate(&self, station: Option<usize>, metric: Metric) -> Estimate {
        let (pooled, system) = (&self.pooled, &self.case.system);
        let value = pooled.value(station, metric);
        let parts = if system.is_random() { pooled.parts() } else { 0 };
        let without_each: Vec<f64> =
            (0..parts).map(|part| pooled.value_without(station, metric, part)).collect();
        let mut interval = Interval::new(value, self.standard_error(&without_each), pooled.parts());
        if metric.is_share() {
            interval.room = value.min(1.0 - value).max(0.0);
        }
        let resolution = pooled.resolution(station, metric);
        let is_replay = system.arrivals().trace().is_some();
        let risk = if is_replay { Default::default() } else { self.bias.risk(pooled, station, metric) };
        let rounding = self.bias.rounding(pooled, station, metric);
        interval.allowance = risk.likely;
        let mut estimate = self.with_widths(interval, resolution, metric.is_share());
        estimate.interval.allowance = risk.worst + rounding + resolution;

        let random_width = (self.multiplier * interval.standard_error).max(0.0);
        let widest = estimate.widest_to_agree(self.case.run.tolerance);
        let dominant = risk.likely > random_width.max(widest / 4.0)
            || risk.worst > (2.0 * random_width).max(widest)
            || risk.share > LARGE_BIAS;
        let can_vary = interval.room > rounding || self.bias.could_vary(station, metric);
        let hurried = self.hurried && self.bias.is_of_jobs(metric);
        let cause = risk.cause.filter(|_| dominant && can_vary).map(|(cause, _)| match cause {
            // With so few jobs even a light tail goes unseen, and is not to blame.
            Doubt::UnseenTail(Input::Size | Input::Gap) if pooled.jobs(station, metric) < FEW_JOBS => {
                Doubt::NoData
            }
            cause => cause,
        });
        if value.is_nan() {
            estimate.doubt = self.bias.gets_jobs(station, metric).then_some(Doubt::NoData);
            return estimate;
        }
        estimate.doubt = risk
            .hopeless
            .or(self.without_interval(&interval))
            .or(hurried.then_some(Doubt::Hurried))
            .or(cause);
        if estimate.doubt.is_none() && !is_replay && system.is_random() {
            estimate.doubt = self.rarity(station, metric, &interval, rounding);
            if estimate.doubt.is_some() {
                estimate.interval.allowance += self.bias.unseen_bound(pooled, station, metric);
            }
        }
        estimate
    }

    fn rarity(
        &self,
        station: Option<usize>,
        metric: Metric,
        interval: &Interval,
        rounding: f64,
    ) -> Option<Doubt> {
        let jobs = self.pooled.jobs(station, metric);
        let few = match metric {
            Metric::ResponseTimeQuantile(quantile) => {
                let (below, above) = (jobs * quantile.probability(), jobs * (1.0 - quantile.probability()));
                below.min(above) < JOBS_BEYOND_QUANTILE
                    || above < BURSTS_ABOVE_QUANTILE * self.bias.burst(station)
            }
            _ => self.bias.is_of_jobs(metric) && jobs < JOBS_BEYOND_QUANTILE,
        };
        if few {
            return Some(Doubt::NoData);
        }
        if interval.room <= rounding && interval.standard_error <= rounding {
            return self.bias.could_vary(station, metric).then_some(Doubt::Unseen);
        }
        (interval.standard_error > RARE_ERROR * interval.room).then_some(Doubt::Rare)
    }

    fn standard_error(&self, without_each: &[f64]) -> f64 {
        if self.case.system.is_random() { jackknife_error(without_each) } else { 0.0 }
    }

    fn without_interval(&self, interval: &Interval) -> Option<Doubt> {
        let cause = if self.pooled.parts() == 1 { Doubt::OneReplication } else { Doubt::NoData };
        (!interval.standard_error.is_finite()).then_some(cause)
    }

    fn with_widths(&self, interval: Interval, resolution: f64, is_share: bool) -> Estimate {
        let system = &self.case.system;
        let exact = system.arrivals().trace().is_some() && !system.is_random();
        let multiplier = if system.is_random() { self.multiplier } else { 0.0 };
        let reducible_width = if exact { 0.0 } else { interval.half_width(multiplier) };
        let half_width = if resolution > reducible_width { resolution } else { reducible_width };
        Estimate {
            interval,
            half_width,
            reducible_width,
            likely_bias: interval.allowance,
            is_share,
            doubt: None,
        }
    }
}
