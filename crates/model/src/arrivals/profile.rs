//! A Poisson process whose rate follows a pattern, over and over.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::curve::{RateCurve, Step, enclose};
use crate::error::{ModelError, count_within, non_negative, positive};
use crate::limits;

/// A periodic arrival rate: steps, or a curve that steps enclose. Cloning is cheap.
#[derive(Clone)]
pub struct Profile(Arc<Shared>);

struct Shared {
    steps: Vec<Step>,
    curve: Option<Arc<dyn RateCurve>>,
    /// The expected arrivals before each step, and then in the whole period.
    arrivals_before: Vec<f64>,
    /// The same at the steps' upper bounds.
    ceiling_before: Vec<f64>,
    /// For equal parts of the last of those, the step in which each starts.
    guide: Vec<u32>,
}

impl Profile {
    /// Each rate for an equal part of the period.
    pub fn even(period: f64, rates: &[f64]) -> Result<Self, ModelError> {
        positive("period", period)?;
        let edges: Vec<f64> = (0..=rates.len()).map(|i| period * (i as f64 / rates.len() as f64)).collect();
        Self::stepped(&edges, rates)
    }

    /// `rates[i]` from `edges[i]` to `edges[i + 1]`. The edges rise from 0, and the last is the period.
    pub fn stepped(edges: &[f64], rates: &[f64]) -> Result<Self, ModelError> {
        count_within("rates", rates.len(), 1, limits::PROFILE_STEPS)?;
        if edges.len() != rates.len() + 1 || edges[0] != 0.0 || !edges.is_sorted_by(|a, b| a < b) {
            let cause = "the steps do not follow each other from time 0";
            return Err(ModelError::new("time", cause, "give each step a later start than the one before"));
        }
        positive("period", edges[rates.len()])?;
        let step = |(ends, &rate): (&[f64], &f64)| {
            let at_its_time = |mut error: ModelError| {
                error.cause = format!("at t = {}, {}", ends[0], error.cause);
                error
            };
            Ok(Step::constant(ends[0], ends[1], non_negative("rates", rate).map_err(at_its_time)?))
        };
        Self::new("rates", edges.windows(2).zip(rates).map(step).collect::<Result<_, _>>()?, None)
    }

    /// The rate that `curve` gives for the time since the period began.
    pub fn curved(period: f64, curve: Arc<dyn RateCurve>) -> Result<Self, ModelError> {
        let profile = Self::new("rate", enclose(curve.as_ref(), positive("period", period)?)?, Some(curve))?;
        if profile.ceiling_per_period() > limits::EVENTS_PER_JOB * profile.arrivals_per_period() {
            let cause = "the rate cannot be bounded closely enough to sample it";
            return Err(ModelError::new(
                "rate",
                cause,
                "write it with fewer terms that cancel, or as `rates`",
            ));
        }
        Ok(profile)
    }

    fn new(key: &str, steps: Vec<Step>, curve: Option<Arc<dyn RateCurve>>) -> Result<Self, ModelError> {
        let running = |part: &dyn Fn(&Step) -> f64| {
            let mut sums = vec![0.0];
            steps.iter().for_each(|step| sums.push(sums[sums.len() - 1] + part(step)));
            sums
        };
        let arrivals_before = running(&|step| arrivals_in(step, step.to, curve.as_deref()));
        let ceiling_before = running(&|step| step.most * (step.to - step.from));
        if arrivals_before[steps.len()] < 1.0 / limits::MAGNITUDE {
            return Err(ModelError::new(
                key,
                "the rate is 0 throughout, so nothing arrives",
                "give a rate above 0",
            ));
        }
        let start = |part: usize| ceiling_before[steps.len()] * (part as f64 / steps.len() as f64);
        let step_of = |part| ceiling_before.partition_point(|&before| before < start(part)).saturating_sub(1);
        let guide = (0..steps.len()).map(|part| step_of(part) as u32).collect();
        Ok(Self(Arc::new(Shared { steps, curve, arrivals_before, ceiling_before, guide })))
    }

    /// The time after which the pattern repeats.
    pub fn period(&self) -> f64 {
        self.0.steps[self.0.steps.len() - 1].to
    }

    /// The steps in order. Without a [curve](Self::curve) they are the rate itself, and with one they enclose it.
    pub fn steps(&self) -> &[Step] {
        &self.0.steps
    }

    /// The rate as a function, unless it is given by steps.
    pub fn curve(&self) -> Option<&dyn RateCurve> {
        self.0.curve.as_deref()
    }

    /// The rate at a time, which may lie in any period.
    pub fn rate_at(&self, time: f64) -> f64 {
        let time = time.rem_euclid(self.period());
        self.curve().map_or_else(|| self.0.steps[self.step_at(time)].most, |curve| curve.at(time).max(0.0))
    }

    /// The expected arrivals from time 0 to `time`, which may lie in any period, or before 0.
    pub fn arrivals_until(&self, time: f64) -> f64 {
        let periods = (time / self.period()).floor();
        let rest = (time - periods * self.period()).clamp(0.0, self.period());
        let place = self.step_at(rest);
        periods * self.arrivals_per_period()
            + self.0.arrivals_before[place]
            + arrivals_in(&self.0.steps[place], rest, self.curve())
    }

    /// The expected arrivals in one period.
    pub fn arrivals_per_period(&self) -> f64 {
        self.0.arrivals_before[self.0.steps.len()]
    }

    /// Arrivals per unit time, over a period.
    pub fn mean_rate(&self) -> f64 {
        self.arrivals_per_period() / self.period()
    }

    /// The highest rate, or for a curve a close bound on it.
    pub fn peak_rate(&self) -> f64 {
        self.0.steps.iter().map(|step| step.most).fold(0.0, f64::max)
    }

    /// The expected arrivals in a period if every step ran at its upper bound.
    #[inline]
    pub fn ceiling_per_period(&self) -> f64 {
        self.0.ceiling_before[self.0.steps.len()]
    }

    /// The time by which `amount` of [that](Self::ceiling_per_period) is expected, and its step. `amount` is
    /// below the whole. On average this takes the same time however many steps there are.
    #[inline]
    pub fn invert_ceiling(&self, amount: f64) -> (f64, &Step) {
        let Shared { steps, ceiling_before, guide, .. } = self.0.as_ref();
        let part = (amount / self.ceiling_per_period() * steps.len() as f64) as usize;
        // The part before, in case that product was rounded up.
        let mut place = guide[part.min(steps.len()).saturating_sub(1)] as usize;
        while ceiling_before[place + 1] <= amount {
            place += 1;
        }
        let step = &steps[place];
        ((step.from + (amount - ceiling_before[place]) / step.most).min(step.to), step)
    }

    fn step_at(&self, time: f64) -> usize {
        self.0.steps.partition_point(|step| step.to <= time).min(self.0.steps.len() - 1)
    }

    fn description(&self) -> (f64, Option<String>, Vec<(f64, f64)>) {
        let steps = self.steps().iter().filter(|_| self.curve().is_none()).map(|step| (step.to, step.most));
        (self.period(), self.curve().map(RateCurve::identity), steps.collect())
    }
}

/// The expected arrivals in a step, up to `time`.
fn arrivals_in(step: &Step, time: f64, curve: Option<&dyn RateCurve>) -> f64 {
    match curve {
        Some(curve) if step.least < step.most => Step::integrate(curve, step.from, time),
        _ => step.most * (time - step.from),
    }
}

impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.description() == other.description()
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Profile(period {}, mean rate {})", self.period(), self.mean_rate())
    }
}

impl Serialize for Profile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.description().serialize(serializer)
    }
}
