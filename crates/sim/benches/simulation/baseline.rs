//! The baseline: M/M/k as a textbook has it, with all events in one binary heap. It records only the mean.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rand_distr::{Distribution, Exp1};
use rand_pcg::Pcg64Mcg;

/// Times are held as bits, which order as the times do. A departure carries its job's arrival time.
type Event = Reverse<(u64, Option<u64>)>;

pub fn mean_response_time(rate: f64, servers: u32, jobs: u64) -> f64 {
    let mut generator = Pcg64Mcg::new(1);
    let mut exponential = move || -> f64 { Exp1.sample(&mut generator) };
    let mut calendar: BinaryHeap<Event> = BinaryHeap::from([Reverse((0, None))]);
    let (mut queue, mut free, mut done, mut total) = (VecDeque::new(), servers, 0, 0.0);
    while let Some(Reverse((time, departing))) = calendar.pop().filter(|_| done < jobs) {
        let now = f64::from_bits(time);
        if let Some(arrival) = departing {
            total += now - f64::from_bits(arrival);
            (done, free) = (done + 1, free + 1);
        } else {
            queue.push_back(time);
            calendar.push(Reverse(((now + exponential() / rate).to_bits(), None)));
        }
        if let Some(arrival) = queue.pop_front_if(|_| free > 0) {
            free -= 1;
            calendar.push(Reverse(((now + exponential()).to_bits(), Some(arrival))));
        }
    }
    total / done as f64
}
