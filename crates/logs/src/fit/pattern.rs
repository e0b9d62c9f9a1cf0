//! Finds a rise and fall of the arrival rate that repeats.

use std::f64::consts::TAU;

use serde::Serialize;

use super::maximise::maximise;
use super::sample::{counts, mean_and_scv};

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const WEEK: f64 = 7.0 * DAY;
/// The parts of the log in which a period of unknown length is sought, and the most periods that it may hold.
const PARTS: usize = 2048;
const MOST_PERIODS: usize = 256;
/// How much more the steps must differ from each other than one step does from period to period (Fisher's F).
const SURE: f64 = 4.0;
/// The same for the best of all lengths, which chance favours.
const SURE_IF_SOUGHT: f64 = 8.0;

/// The arrival rate over a period, counted from the first arrival.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The time after which it repeats.
    pub period: f64,
    /// The rate in each equal part of the period.
    pub rates: Vec<f64>,
}

impl Pattern {
    /// The highest rate.
    pub fn peak(&self) -> f64 {
        self.rates.iter().copied().fold(0.0, f64::max)
    }

    /// The log's rate over its own span, whether it repeats or not.
    pub(super) fn of_span(times: &[f64]) -> Self {
        let period = times[times.len() - 1];
        // The number of steps with the least expected square error (Shimazaki and Shinomoto 2007).
        let error = |steps: usize| {
            let (mean, scv) = mean_and_scv(&counts(times, period, steps));
            (2.0 * mean - scv * mean * mean) * (steps * steps) as f64
        };
        let steps = [2, 4, 6, 12, 24, 48, 96, 192]
            .into_iter()
            .min_by(|&a, &b| error(a).total_cmp(&error(b)))
            .unwrap_or(2);
        Self {
            period,
            rates: counts(times, period, steps).iter().map(|count| count * steps as f64 / period).collect(),
        }
    }

    /// A weekly, daily or hourly pattern, or else one of any length that the log holds three times or more.
    pub(super) fn find(times: &[f64]) -> Option<Self> {
        let daily = || fold(times, DAY, 24, SURE);
        // A week is a pattern of its own only if its days differ.
        let weekly = || fold(times, WEEK, 7, 2.0 * SURE).and_then(|_| fold(times, WEEK, 7 * 24, SURE));
        let sought = || fold(times, strongest_period(times), 24, SURE_IF_SOUGHT);
        weekly().or_else(daily).or_else(sought).or_else(|| fold(times, HOUR, 30, SURE))
    }
}

/// The mean rate in each step of a period, if the steps differ by more than chance.
fn fold(times: &[f64], period: f64, steps: usize, sure: f64) -> Option<Pattern> {
    let length = period / steps as f64;
    let parts = (times[times.len() - 1] / length).floor();
    // A log of two days ends a little before they do.
    if parts < 1.9 * steps as f64 || times.len() < 5 * steps || parts > 1e6 {
        return None;
    }
    let counts = counts(times, parts * length, parts as usize);
    let of_step =
        |step: usize| mean_and_scv(&Vec::from_iter(counts.iter().skip(step).step_by(steps).copied())).0;
    let (means, whole) = (Vec::from_iter((0..steps).map(of_step)), mean_and_scv(&counts).0);
    let squares = |of: &dyn Fn(usize) -> f64| (0..counts.len()).map(|part| of(part).powi(2)).sum::<f64>();
    let between = squares(&|part| means[part % steps] - whole) / (steps - 1) as f64;
    let within = squares(&|part| counts[part] - means[part % steps]) / (counts.len() - steps) as f64;
    // Evenly spaced arrivals repeat too, but vary less than Poisson ones.
    let is_pattern = between > sure * within.max(whole) && mean_and_scv(&means).1 > 0.05 * 0.05;
    is_pattern.then(|| Pattern { period, rates: means.iter().map(|mean| mean / length).collect() })
}

/// The period at the peak of the periodogram.
fn strongest_period(times: &[f64]) -> f64 {
    let span = times[times.len() - 1];
    let (counts, mean) = (counts(times, span, PARTS), times.len() as f64 / PARTS as f64);
    let power = |periods: f64| {
        let (sin, cos) = libm::sincos(TAU * periods / PARTS as f64);
        let turn = |(x, y): (f64, f64), count: &f64| (x * cos - y * sin + count - mean, x * sin + y * cos);
        let (x, y) = counts.iter().fold((0.0, 0.0), turn);
        x * x + y * y
    };
    let grid =
        (12..4 * MOST_PERIODS).map(|quarters| quarters as f64 / 4.0).map(|periods| (periods, power(periods)));
    let best = grid.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(3.0, |(periods, _)| periods);
    span / maximise(best - 0.25, best + 0.25, 20, power)
}
