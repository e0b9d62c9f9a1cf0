//! A distribution of response or waiting times, kept as the buckets that it filled.

use serde::{Deserialize, Serialize};

/// Each doubling is cut into 2¹⁰ buckets, and below that many ticks each tick is one.
const BUCKET_BITS: u32 = 10;
const FIRST_DOUBLING: f64 = (1 << BUCKET_BITS) as f64;
/// The leading bits of a float number the buckets of every doubling, to any size.
const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - 1 - BUCKET_BITS;
const OFFSET: u64 = (FIRST_DOUBLING.to_bits() >> DROPPED_BITS) - (1 << BUCKET_BITS);

/// The first tick of a bucket.
pub(super) fn bucket_start(bucket: u32) -> f64 {
    let linear = f64::from(bucket);
    if linear < FIRST_DOUBLING {
        linear
    } else {
        f64::from_bits((u64::from(bucket) + OFFSET) << DROPPED_BITS)
    }
}

/// Numbers the buckets of all doublings, from some far smaller one on. A negative time is past them all.
#[inline(always)]
pub(super) fn doubling_bucket(time: f64) -> u64 {
    time.to_bits() >> DROPPED_BITS
}

pub(super) fn bucket_of(ticks: f64) -> u32 {
    if ticks < FIRST_DOUBLING { ticks as u32 } else { (doubling_bucket(ticks) - OFFSET) as u32 }
}

/// Times in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Durations {
    Buckets(Buckets),
    Exact(Vec<f64>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Buckets {
    pub(super) tick: f64,
    pub(super) counts: Vec<(u32, u64)>,
    /// The least and greatest time seen.
    pub(super) least: f64,
    pub(super) most: f64,
}

impl Durations {
    /// The sum of at least one, all from the same system.
    pub(super) fn total(parts: &[&Self]) -> Self {
        match parts {
            [only] => (*only).clone(),
            _ => {
                let (first, second) = parts.split_at(parts.len() / 2);
                let mut total = Self::total(first);
                total.add(&Self::total(second));
                total
            }
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        let (Self::Buckets(ours), Self::Buckets(theirs)) = (self, other) else { return };
        (ours.least, ours.most) = (ours.least.min(theirs.least), ours.most.max(theirs.most));
        let mut merged = Vec::with_capacity(ours.counts.len() + theirs.counts.len());
        let mut rest = theirs.counts.iter().copied().peekable();
        for &(bucket, count) in &ours.counts {
            merged.extend(std::iter::from_fn(|| rest.next_if(|next| next.0 < bucket)));
            merged.push((bucket, count + rest.next_if(|next| next.0 == bucket).map_or(0, |next| next.1)));
        }
        merged.extend(rest);
        merged.shrink_to_fit();
        ours.counts = merged;
    }

    fn counts(&self) -> &[(u32, u64)] {
        match self {
            Self::Buckets(buckets) => &buckets.counts,
            Self::Exact(_) => &[],
        }
    }

    /// Turns each count into the count up to and including its bucket, as [`quantile`](Self::quantile) needs.
    pub(super) fn into_cumulative(mut self) -> Self {
        if let Self::Buckets(Buckets { counts, .. }) = &mut self {
            (1..counts.len()).for_each(|place| counts[place].1 += counts[place - 1].1);
        }
        self
    }

    /// A quantile of cumulative counts less those of `without`, and the width of the bucket that it lies in.
    pub(super) fn quantile(&self, probability: f64, without: Option<&Self>) -> (f64, f64) {
        let Buckets { tick, counts, least, most } = match self {
            Self::Buckets(buckets) => buckets,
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
        let (start, width) = (bucket_start(bucket), bucket_start(bucket + 1) - bucket_start(bucket));
        // The first bucket is for the jobs that take no time.
        let within = if bucket == 0 { 0.0 } else { (rank - below) / (up_to(&counts[place]) - below) };
        (((start + width * within) * tick).max(*least).min(*most), width * tick)
    }
}
