//! Pools that are too large for the brute-force chain, and their response times.

use wattq_model::{Discipline, IdleClock, SleepState, Station, System};

use crate::*;

fn pool(lambda: f64, servers: usize, setup: f64, edit: impl FnOnce(&mut Station)) -> System {
    let station = sleeper(exponential(setup), constant(0.0), 1, |station| {
        station.servers = servers;
        edit(station);
    });
    poisson(lambda, exponential(1.0), station)
}

#[test]
fn the_staggered_response_time_also_at_its_singular_point() {
    let staggered = |lambda, servers| pool(lambda, servers, 2.0, |station| station.max_in_setup = 1);
    assert_predicts(
        &staggered(3.0, 5),
        &[("response_time_p99", 10.74284696), ("response_time_variance", 5.104133907)],
    );
    assert_predicts(
        &staggered(1.5, 2),
        &[("response_time_p99", 13.72022179), ("response_time_variance", 8.489795918)],
    );
}

#[test]
fn three_equal_rates_give_erlang_tails() {
    for offset in [0.0, 1e-12, 1e-8] {
        let system = pool(1.0, 2, 1.0 + offset, |station| station.max_in_setup = 1);
        let t = value(&system, "response_time_p95");
        assert_close("tail", (1.0 + t + t * t / 6.0) * (-t).exp(), 0.05, 1e-7);
    }
}

#[test]
fn five_thousand_staggered_servers() {
    assert_predicts(&pool(4900.0, 5000, 0.01, |s| s.max_in_setup = 1), &[("response_time", 1.010999379)]);
}

#[test]
fn parallel_setup_and_a_reserve_with_timers() {
    assert_predicts(&pool(12.0, 20, 5.0, |_| ()), &[("jobs_in_system", 19.51116463), ("power", 3307.740396)]);
    for clock in [IdleClock::Reset, IdleClock::Cumulative] {
        let delayed = pool(12.0, 20, 2.0, |s| {
            (s.always_on, s.max_in_setup, s.idle_timer, s.idle_clock) = (4, 3, exponential(4.0), clock);
        });
        assert_predicts(&delayed, &[("jobs_in_system", 13.9461066), ("fraction_idle", 0.09217160978)]);
    }
}

#[test]
fn a_large_chain_tends_to_the_staggered_closed_form() {
    for lambda in [1.0, 150.0, 199.8] {
        let time = |timer| {
            let system = pool(lambda, 200, 0.5, |s| (s.max_in_setup, s.idle_timer) = (1, exponential(timer)));
            value(&system, "response_time")
        };
        assert_close("response time", time(1e-13), time(0.0), 1e-9);
    }
}

#[test]
fn a_reserve_that_is_never_exhausted_overflows_nothing() {
    let system =
        pool(1.0, 400, 1.0, |station| (station.always_on, station.idle_timer) = (300, exponential(1.0)));
    assert_predicts(&system, &[("response_time", 1.0), ("fraction_off", 0.25)]);
}

#[test]
fn what_is_not_solved_says_why() {
    assert_refuses(&pool(4000.0, 5000, 1.0, |s| s.cancel_setup = false), "response_time", "too large");
    assert_refuses(&pool(1.0, 4, 1.0, |s| s.idle_timer = constant(1.0)), "power", "idle timer");
    let steady = pool(1.0, 4, 1.0, |s| s.setup = constant(1.0));
    assert_refuses(&steady, "power", "setup time");
    assert_predicts(&steady, &[("fraction_busy", 0.25), ("throughput", 1.0)]);
}

#[test]
fn who_gets_a_server_that_wakes_at_once_is_solved_only_in_order() {
    let with = |scheduler| {
        let states =
            [exponential(1.0), constant(0.0)].map(|setup| SleepState::new(exponential(1.0), setup, 0.0));
        let mut pool = Station::default();
        (pool.servers, pool.scheduler, pool.sleep) = (3, scheduler, states.to_vec());
        poisson(1.0, exponential(1.0), pool)
    };
    assert!(value(&with(Discipline::Fifo), "prob_waiting") > 0.0);
    assert_refuses(&with(Discipline::Lcfs), "prob_waiting", "in order");
}
