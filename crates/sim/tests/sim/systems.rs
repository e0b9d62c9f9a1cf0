//! Random systems for the property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use wattq_model::{Arrivals, Discipline, Distribution, IdleClock, Speed, Station};

use crate::support::*;

pub const SCHEDULERS: [Discipline; 4] = [Discipline::Fifo, Discipline::Ps, Discipline::Las, Discipline::Srpt];

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Distributions with this mean, among them some with ties and zeros.
pub fn law(mean: f64) -> impl Strategy<Value = Distribution> {
    prop::sample::select(vec![
        constant(mean),
        exponential(mean),
        Distribution::lognormal_with_scv(mean, 3.0).unwrap(),
        Distribution::uniform(0.0, 2.0 * mean).unwrap(),
        Distribution::discrete(&[0.0, mean, 2.0 * mean], &[0.25, 0.5, 0.25]).unwrap(),
    ])
}

fn delay() -> impl Strategy<Value = Distribution> {
    prop_oneof![Just(constant(0.0)), law(0.5), law(3.0)]
}

/// A FIFO server of speed 1, with any way of sleeping.
pub fn server() -> impl Strategy<Value = Station> {
    let timer = prop_oneof![1 => Just(constant(f64::INFINITY)), 5 => delay()];
    (delay(), timer, any::<bool>(), 1_usize..4).prop_map(|(setup, timer, cumulative, wake_after)| {
        station(|it| {
            (it.setup, it.idle_timer, it.wake_after) = (setup, timer, wake_after);
            it.idle_clock = if cumulative { IdleClock::Cumulative } else { IdleClock::Reset };
            it.power = power(15.0, 180.0, 200.0, 120.0);
        })
    })
}

pub fn pool() -> impl Strategy<Value = Station> {
    (server(), 2_usize..6, 1_usize..6, 0_usize..3, any::<bool>()).prop_map(
        |(mut it, servers, limit, reserve, cancel)| {
            (it.servers, it.max_in_setup, it.always_on, it.cancel_setup) = (servers, limit, reserve, cancel);
            it
        },
    )
}

pub fn speed() -> impl Strategy<Value = Speed> {
    prop::sample::select(vec![
        Speed::Gated(1.0),
        Speed::Linear(0.5),
        Speed::Table(vec![0.5, 2.0, 1.0]),
        Speed::PowerLaw { exponent: 0.5, scale: 1.0, max: 3.0 },
    ])
}

/// Arrivals of this many jobs per unit time.
pub fn arrivals(rate: f64) -> impl Strategy<Value = Arrivals> {
    let in_pairs =
        |gap| Arrivals::renewal(gap).unwrap().in_batches(Distribution::geometric(2.0).unwrap()).unwrap();
    prop_oneof![
        law(1.0 / rate).prop_map(|gap| Arrivals::renewal(gap).unwrap()),
        law(2.0 / rate).prop_map(in_pairs)
    ]
}

/// Rows of arrival time and size. Long queues and, on a grid, simultaneous events are common.
pub fn rows(on_grid: bool) -> impl Strategy<Value = Vec<(f64, f64)>> {
    (prop::collection::vec((0.0..1.0_f64, 0.0..2.0_f64), 1..150), 0.3..6.0_f64).prop_map(
        move |(draws, spread)| {
            let fit = |value: f64| if on_grid { (2.0 * value).round() / 2.0 } else { value };
            let mut time = 0.0;
            let row = |(gap, size): (f64, f64)| {
                let row = (time, fit(size));
                time += fit(gap * spread);
                row
            };
            draws.into_iter().map(row).chain([(1000.0, 1.0)]).collect()
        },
    )
}
