//! A rate that is a function of time, and the steps that enclose it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::ModelError;
use crate::limits::MAGNITUDE;

/// An arrival rate as a function of the time since the period began.
pub trait RateCurve: Send + Sync {
    /// The rate at `time`.
    fn at(&self, time: f64) -> f64;

    /// A lower and an upper bound on the rate in `[from, to]`, which tighten as that narrows. They may be
    /// infinite or NaN where nothing is known. Sampling is exact because they hold, however narrow a spike is.
    fn bounds(&self, from: f64, to: f64) -> (f64, f64);

    /// Text that differs between different curves, such as the expression with its params written out.
    fn identity(&self) -> String;
}

/// A stretch of the period, with bounds on the rate in it. They are equal where the rate is constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Where it starts.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// The rate is never below this.
    pub least: f64,
    /// The rate is never above this.
    pub most: f64,
}

impl Step {
    pub(super) fn constant(from: f64, to: f64, rate: f64) -> Self {
        Self { from, to, least: rate, most: rate }
    }

    /// The expected arrivals between `from` and `to`, by Gauss and Legendre's rule with three points.
    pub(super) fn integrate(curve: &dyn RateCurve, from: f64, to: f64) -> f64 {
        let (middle, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let offset = half * 0.6_f64.sqrt();
        let at = |time: f64| curve.at(time).max(0.0);
        half * (5.0 * at(middle - offset) + 8.0 * at(middle) + 5.0 * at(middle + offset)) / 9.0
    }
}

/// Enough that the curve itself is evaluated for about one arrival in a thousand.
const STEPS: usize = 4096;
/// Further cuts, for the stretches whose bounds leave open whether the rate is negative.
const CUTS_FOR_SIGN: usize = 50_000;
/// A stretch of this share of the period is a point.
const NARROWEST: f64 = 1e-14;

/// Cuts the period where the bounds are furthest apart, until there are [`STEPS`] steps.
pub(super) fn enclose(curve: &dyn RateCurve, period: f64) -> Result<Vec<Step>, ModelError> {
    let mut steps = vec![bound(curve, 0.0, period)?];
    let mut loosest = BinaryHeap::from([(u64::MAX, 0)]);
    while let Some((_, place)) = loosest.pop().filter(|_| steps.len() < STEPS) {
        let Step { from, to, least, most } = steps[place];
        if least == most || to - from < NARROWEST * period {
            continue;
        }
        steps[place] = bound(curve, from, (from + to) / 2.0)?;
        steps.push(bound(curve, (from + to) / 2.0, to)?);
        for place in [place, steps.len() - 1] {
            let step = steps[place];
            loosest
                .push((((step.most - step.least.max(0.0)) * (step.to - step.from)).abs().to_bits(), place));
        }
    }
    steps.sort_by(|a, b| a.from.total_cmp(&b.from));
    if let Some(step) = steps.iter().find(|step| step.most > MAGNITUDE) {
        let cause = format!("the rate has no finite bound near t = {}", rounded(step.from));
        return Err(ModelError::new("rate", cause, "look for a division by 0, or cap it with `min`"));
    }
    check_sign(curve, &steps, period)?;
    steps.iter_mut().for_each(|step| (step.least, step.most) = (step.least.max(0.0), step.most.max(0.0)));
    Ok(steps)
}

fn bound(curve: &dyn RateCurve, from: f64, to: f64) -> Result<Step, ModelError> {
    let middle = (from + to) / 2.0;
    if curve.at(middle).is_nan() {
        let cause = format!("the rate is not a number at t = {}", rounded(middle));
        return Err(ModelError::new("rate", cause, "look for a root or logarithm of a negative number"));
    }
    let (least, most) = curve.bounds(from, to);
    let known = |bound: f64, otherwise: f64| if bound.is_nan() { otherwise } else { bound };
    Ok(Step { from, to, least: known(least, f64::NEG_INFINITY), most: known(most, f64::INFINITY) })
}

/// Looks for a negative rate, first where the bounds allow the lowest.
fn check_sign(curve: &dyn RateCurve, steps: &[Step], period: f64) -> Result<(), ModelError> {
    // A curve that only touches 0 may come out a few last bits below it.
    let rounding =
        1e-12 * steps.iter().map(|step| step.most * (step.to - step.from)).sum::<f64>().abs() / period;
    let entry = |step: &Step| {
        let is_open = step.least < -rounding && step.to - step.from >= NARROWEST * period;
        is_open.then(|| ((-step.least).to_bits(), Reverse(step.from.to_bits()), step.to.to_bits()))
    };
    let mut open: BinaryHeap<_> = steps.iter().filter_map(entry).collect();
    for _ in 0..CUTS_FOR_SIGN {
        let Some((_, Reverse(from), to)) = open.pop() else { break };
        let (from, to) = (f64::from_bits(from), f64::from_bits(to));
        let middle = (from + to) / 2.0;
        if curve.at(middle) < -rounding {
            let (rate, time) = (rounded(curve.at(middle)), rounded(middle));
            let cause = format!("the rate is negative, {rate}, at t = {time}");
            return Err(ModelError::new("rate", cause, "correct it, or write it as `max(0, ...)`"));
        }
        open.extend([bound(curve, from, middle)?, bound(curve, middle, to)?].iter().filter_map(entry));
    }
    Ok(())
}

fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}
