//! Measured values, gathered into groups so that a likelihood costs the same for any number of them.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Up to this many values each have a group of their own.
const GROUPS: usize = 4000;
/// No group reaches further than this factor, so that the tail keeps its shape.
const WIDEST: f64 = 1.01;

/// Positive values, which are not all equal.
pub(super) struct Sample {
    pub groups: Vec<Group>,
    pub count: f64,
    pub mean: f64,
    pub scv: f64,
    pub min: f64,
    pub max: f64,
}

pub(super) struct Group {
    pub mean: f64,
    pub last: f64,
    /// Its share of the values.
    pub share: f64,
}

/// Uniform draws in (0, 1], the same on every run.
pub(super) fn draws() -> impl FnMut() -> f64 {
    let mut generator = Pcg64Mcg::seed_from_u64(1);
    move || 1.0 - generator.random::<f64>()
}

pub(super) fn mean_and_scv(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let variance = values.iter().map(|x| (x - mean) * (x - mean)).sum::<f64>() / values.len() as f64;
    (mean, if mean > 0.0 { variance / (mean * mean) } else { 0.0 })
}

impl Sample {
    /// Takes sorted values. Those that were rounded to steps of `grid` are scattered over their step, since no
    /// density gives one value twice, or 0.
    pub fn new(mut values: Vec<f64>, grid: f64) -> Self {
        let mut draw = draws();
        let is_rounded = 10 * values.windows(2).filter(|pair| pair[0] == pair[1]).count() > values.len();
        for value in values.iter_mut().filter(|value| is_rounded || **value == 0.0) {
            let low = (*value - grid / 2.0).max(0.0);
            *value = low + (*value + grid / 2.0 - low) * draw();
        }
        values.sort_unstable_by(f64::total_cmp);
        let (most, mut rest, mut groups) = (values.len().div_ceil(GROUPS), &values[..], Vec::new());
        while let Some(first) = rest.first() {
            let (group, others) =
                rest.split_at(rest.iter().take(most).take_while(|&&x| x <= first * WIDEST).count().max(1));
            let share = group.len() as f64 / values.len() as f64;
            groups.push(Group {
                mean: group.iter().sum::<f64>() / group.len() as f64,
                last: group[group.len() - 1],
                share,
            });
            rest = others;
        }
        let (mean, scv) = mean_and_scv(&values);
        Self { groups, count: values.len() as f64, mean, scv, min: values[0], max: values[values.len() - 1] }
    }

    /// The mean of a function of the values.
    pub fn mean_of(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.groups.iter().map(|group| group.share * f(group.mean)).sum()
    }

    /// The Kolmogorov-Smirnov distance from a distribution function.
    pub fn distance(&self, at_most: impl Fn(f64) -> f64) -> f64 {
        let (mut below, mut distance) = (0.0, 0.0_f64);
        for group in &self.groups {
            below += group.share;
            let excess = at_most(group.last) - below;
            distance = distance.max(-excess).max(excess + 1.0 / self.count);
        }
        distance
    }
}

/// The arrivals in each of `parts` equal parts of the time from 0 to `until`.
pub(super) fn counts(times: &[f64], until: f64, parts: usize) -> Vec<f64> {
    let before = |part: usize| times.partition_point(|&time| time < until * part as f64 / parts as f64);
    (0..parts).map(|part| (before(part + 1) - before(part)) as f64).collect()
}
