//! The figures that describe a log's arrivals and sizes.

use libm::{exp, log};
use serde::Serialize;

use super::pattern::Pattern;
use super::sample::{counts, mean_and_scv};

/// A statistic this many standard errors from 0 is no chance, even though several are looked at.
const SURE: f64 = 4.0;

/// A log in figures.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// How many jobs it has.
    pub jobs: usize,
    /// The time from the first arrival to the last.
    pub span: f64,
    /// Jobs per unit time.
    pub rate: f64,
    /// The variance of the gaps over the square of their mean: 1 for Poisson arrivals, and more for bursts.
    pub gap_scv: f64,
    /// The correlation of each gap with the next, after long ones are damped.
    pub gap_correlation: f64,
    /// The variance over the mean of the arrivals in a time that holds 100 on average: 1 for Poisson arrivals.
    pub dispersion: Option<f64>,
    /// Whether the gaps pass for independent of each other.
    pub is_renewal: bool,
    /// A rise and fall that repeats.
    pub pattern: Option<Pattern>,
    /// None if the log has no sizes.
    pub sizes: Option<SizeDescription>,
}

/// The sizes of a log in figures.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeDescription {
    /// Their mean.
    pub mean: f64,
    /// Their variance over the square of their mean.
    pub scv: f64,
    /// Half are at most this.
    pub median: f64,
    /// 99% are at most this.
    pub p99: f64,
    /// The greatest.
    pub max: f64,
    /// Hill's estimate of a in P(X > x) ~ x^−a, from the √n greatest. Below 2 the variance is unbounded.
    pub tail_index: Option<f64>,
    /// The correlation of each size with the next, after large ones are damped.
    pub correlation: f64,
    /// Whether they pass for independent of each other.
    pub are_independent: bool,
}

/// The correlation of neighbours, and whether values near and far pass for independent.
fn dependence(values: &[f64]) -> (f64, bool) {
    let (mean, scv) = mean_and_scv(values);
    if scv < 1e-12 {
        return (0.0, true);
    }
    // Bounded values make the tests hold for heavy tails too.
    let mut damped: Vec<f64> = values.iter().map(|value| exp(-value / mean)).collect();
    let (centre, count) = (mean_and_scv(&damped).0, values.len() as f64);
    damped.iter_mut().for_each(|value| *value -= centre);
    let variance = damped.iter().map(|value| value * value).sum::<f64>() / count;
    let correlation = damped.windows(2).map(|pair| pair[0] * pair[1]).sum::<f64>() / (count * variance);
    // Sums of k independent values vary k times as much as one. Slow swings make them vary more.
    let swings = |k: usize| {
        let blocks = (values.len() / k) as f64;
        let squares: f64 = damped.chunks_exact(k).map(|block| block.iter().sum::<f64>().powi(2)).sum();
        let ratio = squares / ((blocks - 1.0) * k as f64 * variance);
        // The cube root of a chi-squared variable is nearly normal (Wilson and Hilferty 1931).
        blocks >= 10.0
            && ratio > 1.2
            && libm::cbrt(ratio) - 1.0 > SURE * (2.0 / (9.0 * (blocks - 1.0))).sqrt()
    };
    let is_correlated = correlation.abs() > (SURE / count.sqrt()).max(0.02);
    (correlation, !is_correlated && ![10, 100, 1000, 10_000].into_iter().any(swings))
}

impl Description {
    /// Takes times that rise from 0 and have a span.
    pub(super) fn of(times: &[f64], gaps: &[f64], sizes: Option<&[f64]>, pattern: Option<Pattern>) -> Self {
        let span = times[times.len() - 1];
        let (gap_correlation, is_renewal) = dependence(gaps);
        let dispersion = (times.len() >= 1000).then(|| mean_and_scv(&counts(times, span, times.len() / 100)));
        Self {
            jobs: times.len(),
            span,
            rate: (times.len() - 1) as f64 / span,
            gap_scv: mean_and_scv(gaps).1,
            gap_correlation,
            dispersion: dispersion.map(|(mean, scv)| mean * scv),
            is_renewal: is_renewal && pattern.is_none(),
            pattern,
            sizes: sizes.map(SizeDescription::of),
        }
    }
}

impl SizeDescription {
    fn of(sizes: &[f64]) -> Self {
        let ((mean, scv), (correlation, are_independent)) = (mean_and_scv(sizes), dependence(sizes));
        let mut sorted = sizes.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        let quantile = |share: f64| sorted[((share * sorted.len() as f64).ceil() as usize).max(1) - 1];
        let tail = &sorted[sorted.len() - sorted.len().isqrt()..];
        let index = (tail.len() - 1) as f64 / tail.iter().map(|size| log(size / tail[0])).sum::<f64>();
        let tail_index = Some(index).filter(|index| tail.len() >= 10 && index.is_finite());
        Self {
            mean,
            scv,
            median: quantile(0.5),
            p99: quantile(0.99),
            max: quantile(1.0),
            tail_index,
            correlation,
            are_independent,
        }
    }
}
