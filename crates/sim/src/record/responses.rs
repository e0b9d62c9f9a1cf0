//! The distribution of response times: recorded in an HDR histogram, and kept as the buckets that it filled.

use hdrhistogram::Histogram;
use serde::{Deserialize, Serialize};
use wattq_model::System;

use super::Departure;
use crate::speed::shortest_service;

/// Three significant digits: each doubling is cut into 2¹⁰ buckets.
const DIGITS: u8 = 3;
const BUCKET_BITS: u32 = 10;
const MOST_TICKS: f64 = (1_u64 << 62) as f64;

/// The time of one tick: a power of two, about 2⁻³⁰ of the shortest response time that is likely to be common.
fn tick(system: &System) -> f64 {
    let delays = system.groups().iter().filter(|station| station.can_sleep()).map(|station| {
        let gaps = (station.wake_after - 1) * system.station_count();
        station.setup.mean() + gaps as f64 / system.arrivals().rate().max(1e-30)
    });
    let scale = shortest_service(system).max(delays.fold(0.0, f64::max) / 65_536.0).max(1e-100);
    libm::scalbn(1.0, libm::ilogb(scale) - 30)
}

/// The first tick of a bucket.
fn bucket_start(bucket: u32) -> u64 {
    let doublings = (bucket >> BUCKET_BITS).saturating_sub(1);
    u64::from(bucket - (doublings << BUCKET_BITS)) << doublings
}

fn bucket_of(ticks: u64) -> u32 {
    let doublings = (ticks | 1).ilog2().saturating_sub(BUCKET_BITS);
    (doublings << BUCKET_BITS) + (ticks >> doublings) as u32
}

/// Response times as they come in.
pub(super) enum Collector {
    Histogram {
        histogram: Histogram<u64>,
        tick: f64,
    },
    /// A replay with nothing random has no interval to hide a bucket's width in.
    Exact(Vec<f64>),
}

impl Collector {
    pub(super) fn new(system: &System) -> Self {
        if system.arrivals().trace().is_some() && !system.is_random() {
            return Self::Exact(Vec::new());
        }
        let histogram = Histogram::new(DIGITS).expect("three digits are supported");
        Self::Histogram { histogram, tick: tick(system) }
    }

    #[inline]
    pub(super) fn add(&mut self, departures: &[Departure]) {
        match self {
            Self::Histogram { histogram, tick } => {
                let ticks_per_time = 1.0 / *tick;
                for departure in departures {
                    let ticks = departure.response * ticks_per_time;
                    let ticks = if ticks < MOST_TICKS { ticks } else { MOST_TICKS };
                    histogram.record(ticks as i64 as u64).expect("the histogram grows to any value");
                }
            }
            Self::Exact(values) => values.extend(departures.iter().map(|departure| departure.response)),
        }
    }

    pub(super) fn finish(self) -> Responses {
        match self {
            Self::Histogram { histogram, tick } => {
                let counted = |bucket| (bucket, histogram.count_at(bucket_start(bucket)));
                let range = bucket_of(histogram.min())..=bucket_of(histogram.max());
                Responses::Buckets {
                    tick,
                    counts: range.map(counted).filter(|&(_, count)| count > 0).collect(),
                }
            }
            Self::Exact(mut values) => {
                values.sort_unstable_by(f64::total_cmp);
                Responses::Exact(values)
            }
        }
    }
}

/// Response times in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Responses {
    Buckets { tick: f64, counts: Vec<(u32, u64)> },
    Exact(Vec<f64>),
}

impl Responses {
    pub(super) fn add(&mut self, other: &Self) {
        *self = Self::total(&[self, other]);
    }

    /// The sum of at least one, all from the same system.
    pub(super) fn total(parts: &[&Self]) -> Self {
        let Self::Buckets { tick, .. } = *parts[0] else {
            // Every replay with nothing random is the same.
            return parts[0].clone();
        };
        let ends = parts.iter().flat_map(|part| [part.counts().first(), part.counts().last()]).flatten();
        let (first, last) = ends.fold((u32::MAX, 0), |(first, last), &(at, _)| (first.min(at), last.max(at)));
        let mut dense = vec![0; (last + 1).saturating_sub(first) as usize];
        for &(bucket, count) in parts.iter().flat_map(|part| part.counts()) {
            dense[(bucket - first) as usize] += count;
        }
        Self::Buckets { tick, counts: (first..=last).zip(dense).filter(|&(_, count)| count > 0).collect() }
    }

    fn counts(&self) -> &[(u32, u64)] {
        match self {
            Self::Buckets { counts, .. } => counts,
            Self::Exact(_) => &[],
        }
    }

    /// Turns each count into the count up to and including its bucket, as [`quantile`](Self::quantile) needs.
    pub(super) fn into_cumulative(mut self) -> Self {
        if let Self::Buckets { counts, .. } = &mut self {
            (1..counts.len()).for_each(|place| counts[place].1 += counts[place - 1].1);
        }
        self
    }

    /// A quantile of cumulative counts less those of `without`, and the width of the bucket that it lies in.
    pub(super) fn quantile(&self, probability: f64, without: Option<&Self>) -> (f64, f64) {
        let (tick, counts) = match self {
            Self::Buckets { tick, counts } => (*tick, counts),
            Self::Exact(values) => {
                let rank = (probability * values.len() as f64 * (1.0 - 1e-14)).ceil() as usize;
                return (values.get(rank.saturating_sub(1)).copied().unwrap_or(f64::NAN), 0.0);
            }
        };
        let left_out = without.map_or(&[][..], Self::counts);
        let up_to = |&(bucket, count): &(u32, u64)| {
            let place = left_out.partition_point(|&(other, _)| other <= bucket);
            (count - place.checked_sub(1).map_or(0, |place| left_out[place].1)) as f64
        };
        let rank = probability * counts.last().map_or(0.0, up_to);
        if rank == 0.0 {
            return (f64::NAN, 0.0);
        }
        let place = counts.partition_point(|entry| up_to(entry) < rank);
        let below = place.checked_sub(1).map_or(0.0, |place| up_to(&counts[place]));
        let bucket = counts[place].0;
        let (start, width) =
            (bucket_start(bucket) as f64, (bucket_start(bucket + 1) - bucket_start(bucket)) as f64);
        // The first bucket is for the jobs that leave at once.
        let within = if bucket == 0 { 0.0 } else { (rank - below) / (up_to(&counts[place]) - below) };
        ((start + width * within) * tick, width * tick)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_are_those_of_the_histogram() {
        let histogram = Histogram::<u64>::new(DIGITS).unwrap();
        for ticks in [0, 1, 1023, 1024, 2047, 2048, 2049, 4095, 4096, 123_456_789, (1 << 62) - 1, 1 << 62] {
            assert_eq!(bucket_start(bucket_of(ticks)), histogram.lowest_equivalent(ticks));
            assert_eq!(bucket_start(bucket_of(ticks) + 1), histogram.next_non_equivalent(ticks));
        }
    }
}
