//! Collects response or waiting times in an HDR histogram.

use std::collections::BTreeMap;

use hdrhistogram::Histogram;
use wattq_model::{Span, System};

use super::durations::{Buckets, Durations, bucket_of, bucket_start};
use crate::speed::shortest_service;

/// Three significant digits: each doubling is cut into 2¹⁰ buckets.
const DIGITS: u8 = 3;
const MOST_TICKS: f64 = (1_u64 << 62) as f64;
/// Fewer values are sorted sooner than a histogram is made and read, which matters for many short replications.
const WORTH_A_HISTOGRAM: usize = 2048;

/// The time of one tick: a power of two, about 2⁻³⁰ of the shortest response time that is likely to be common.
pub(super) fn tick(system: &System) -> f64 {
    let (stations, rate) = (system.station_count(), system.arrivals().rate().max(1e-30));
    let delays = system.groups().iter().filter(|station| station.can_sleep()).map(|station| {
        let setup = station.setups().next().map_or(0.0, |setup| setup.mean());
        setup + ((station.wake_after - 1) * stations) as f64 / rate
    });
    let scale = shortest_service(system).max(delays.reduce(f64::min).unwrap_or(0.0) / 65_536.0).max(1e-100);
    libm::scalbn(1.0, libm::ilogb(scale) - 30)
}

/// Whether quantiles must be exact: a replay with nothing random has no interval to hide a bucket's width in.
pub(super) fn needs_exact_quantiles(system: &System) -> bool {
    let replays = system.classes().iter().all(|class| class.arrivals.trace().is_some());
    (replays || matches!(system.span(), Span::Replay(_))) && !system.is_random()
}

/// Times as they come in.
pub(super) struct Collector {
    histogram: Option<Histogram<u64>>,
    /// Counts past the histogram's range, by bucket.
    beyond: BTreeMap<u32, u64>,
    /// The values so far, until there is a histogram.
    listed: Vec<f64>,
    is_exact: bool,
    ticks_per_time: f64,
    least: f64,
    most: f64,
}

impl Collector {
    pub(super) fn new(tick: f64, is_exact: bool) -> Self {
        let (beyond, listed) = Default::default();
        Self {
            histogram: None,
            beyond,
            listed,
            is_exact,
            ticks_per_time: 1.0 / tick,
            least: f64::INFINITY,
            most: 0.0,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, times: impl Iterator<Item = f64>) {
        let Some(histogram) = &mut self.histogram else {
            self.listed.extend(times);
            if self.listed.len() >= WORTH_A_HISTOGRAM && !self.is_exact {
                self.start_histogram();
            }
            return;
        };
        let (mut least, mut most, ticks_per_time) = (self.least, self.most, self.ticks_per_time);
        for time in times {
            (least, most) = (if time < least { time } else { least }, if time > most { time } else { most });
            let ticks = time * ticks_per_time;
            if ticks < MOST_TICKS {
                histogram.record(ticks as i64 as u64).expect("the histogram grows to any value");
            } else {
                count_beyond(&mut self.beyond, ticks);
            }
        }
        (self.least, self.most) = (least, most);
    }

    #[cold]
    fn start_histogram(&mut self) {
        self.histogram = Some(Histogram::new(DIGITS).expect("three digits are supported"));
        let listed = std::mem::take(&mut self.listed);
        self.add(listed.into_iter());
    }

    pub(super) fn finish(mut self) -> Durations {
        self.listed.sort_unstable_by(f64::total_cmp);
        if self.is_exact {
            return Durations::Exact(self.listed);
        }
        let (tick, bucket) = (1.0 / self.ticks_per_time, |time: f64| bucket_of(time * self.ticks_per_time));
        let counts = match &self.histogram {
            Some(histogram) => {
                let counted = |bucket| (bucket, histogram.count_at(bucket_start(bucket) as u64));
                let range =
                    bucket(self.least)..=bucket_of(histogram.max() as f64).min(bucket_of(MOST_TICKS) - 1);
                range.map(counted).filter(|&(_, count)| count > 0).chain(self.beyond).collect()
            }
            None => {
                let runs = self.listed.chunk_by(|&a, &b| bucket(a) == bucket(b));
                runs.map(|run| (bucket(run[0]), run.len() as u64)).collect()
            }
        };
        let (least, most) =
            (self.listed.first().unwrap_or(&self.least), self.listed.last().unwrap_or(&self.most));
        Durations::Buckets(Buckets { tick, counts, least: least.clamp(0.0, f64::MAX), most: most.max(0.0) })
    }
}

#[cold]
fn count_beyond(beyond: &mut BTreeMap<u32, u64>, ticks: f64) {
    *beyond.entry(bucket_of(ticks)).or_default() += 1;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn buckets_are_those_of_the_histogram() {
        let histogram = Histogram::<u64>::new(DIGITS).unwrap();
        for ticks in [0, 1, 1023, 1024, 2047, 2048, 2049, 4095, 4096, 123_456_789, (1 << 62) - 1024, 1 << 62]
        {
            let bucket = bucket_of(ticks as f64);
            assert_eq!(bucket_start(bucket) as u64, histogram.lowest_equivalent(ticks));
            assert_eq!(bucket_start(bucket + 1) as u64, histogram.next_non_equivalent(ticks));
        }
    }
}
