//! Metrics of several tallies together, and of all but one, as the jackknife needs them.

use std::cell::OnceCell;

use wattq_model::Metric;

use super::responses::Responses;
use super::{Field, Sums, Tally};

/// Cumulative counts of all tallies together, and of each.
struct Cumulative {
    total: Responses,
    parts: Vec<Responses>,
}

/// Independent tallies of one system. A `station` of `None` means the whole system.
///
/// A value is NaN if it was not measured, or there is no data for it.
pub struct Pooled<'a> {
    parts: &'a [Tally],
    totals: Vec<Sums>,
    cumulative: Vec<OnceCell<Cumulative>>,
}

impl<'a> Pooled<'a> {
    /// Pools the tallies, in their order.
    ///
    /// # Panics
    /// If there are none.
    pub fn new(parts: &'a [Tally]) -> Self {
        let mut totals = parts[0].sums.clone();
        for part in &parts[1..] {
            totals.iter_mut().zip(&part.sums).for_each(|(total, more)| total.add(more));
        }
        Self { parts, totals, cumulative: parts[0].responses.iter().map(|_| OnceCell::new()).collect() }
    }

    /// The number of tallies.
    pub fn parts(&self) -> usize {
        self.parts.len()
    }

    /// A metric over all tallies.
    pub fn value(&self, station: Option<usize>, metric: Metric) -> f64 {
        self.evaluate(station, metric, None).0
    }

    /// A metric over all tallies but one.
    pub fn value_without(&self, station: Option<usize>, metric: Metric, part: usize) -> f64 {
        self.evaluate(station, metric, Some(part)).0
    }

    /// How far the histogram alone may put a quantile off; 0 for other metrics.
    pub fn resolution(&self, station: Option<usize>, metric: Metric) -> f64 {
        self.evaluate(station, metric, None).1
    }

    /// The measured jobs that a metric is taken over: all, or those in its size bin.
    pub fn jobs(&self, station: Option<usize>, metric: Metric) -> f64 {
        self.totals[self.place(station)].jobs_behind(metric)
    }

    /// The switch-offs that were measured.
    pub fn cycles(&self, station: Option<usize>) -> f64 {
        self.totals[self.place(station)][Field::Cycles]
    }

    fn place(&self, station: Option<usize>) -> usize {
        station.unwrap_or(self.totals.len() - 1)
    }

    fn evaluate(&self, station: Option<usize>, metric: Metric, without: Option<usize>) -> (f64, f64) {
        let place = self.place(station);
        let Metric::ResponseTimeQuantile(quantile) = metric else {
            return (
                self.totals[place].value(metric, without.map(|part| &self.parts[part].sums[place])),
                0.0,
            );
        };
        let Some(place) = (place + self.cumulative.len()).checked_sub(self.totals.len()) else {
            return (f64::NAN, 0.0);
        };
        let cumulative = self.cumulative[place].get_or_init(|| {
            let parts: Vec<&Responses> = self.parts.iter().map(|part| &part.responses[place]).collect();
            let total = Responses::total(&parts).into_cumulative();
            Cumulative {
                total,
                parts: parts.into_iter().map(|part| part.clone().into_cumulative()).collect(),
            }
        });
        cumulative.total.quantile(quantile.probability(), without.map(|part| &cumulative.parts[part]))
    }
}
