//! Periods and horizons, against differential equations that can be solved by hand.

use wattq_model::{Autoscale, Class, Profile, Routing, Scope, Start};

use crate::*;

fn by_window(
    arrivals: Arrivals,
    size: Distribution,
    station: Station,
    horizon: Option<f64>,
    metric: Metric,
) -> Vec<f64> {
    let system =
        System::of_classes(vec![Class::new(arrivals, size)], vec![station], Routing::Random, horizon)
            .unwrap();
    let mut measure = Measure::default();
    measure.windows = 2;
    let all = predict(&system, &measure);
    let of =
        |it: &MetricPredictions| it.exact(metric).unwrap_or_else(|| panic!("{:?}", it.why_not(metric))).value;
    (0..2).map(|window| of(all.scope(Scope::Window(window)))).collect()
}

fn on_and_off(period: f64) -> Arrivals {
    Arrivals::periodic(Profile::even(period, &[3.0, 0.0]).unwrap())
}

#[test]
fn a_loss_server_from_a_busy_start() {
    // P(busy) = 2/3 + exp(−3t)/3.
    let server = station(|it| (it.job_limit, it.start) = (Some(1), Start::new(1, None)));
    let lost =
        by_window(Arrivals::poisson(2.0).unwrap(), exponential(1.0), server, Some(2.0), Metric::ProbRejected);
    for (window, lost) in lost.into_iter().enumerate() {
        let decay = |t: usize| (-3.0 * t as f64).exp();
        assert_close("lost", lost, 2.0 / 3.0 + (decay(window) - decay(window + 1)) / 9.0, 1e-7);
    }
}

#[test]
fn ample_servers_under_a_load_that_comes_and_goes() {
    // m′ = λ − m, which falls from 3/(1 + 1/e) in the quiet half.
    let quiet = 3.0 / (1.0 + (-1.0_f64).exp()) * (1.0 - (-1.0_f64).exp());
    // A capacity leaves only the Markov chain.
    for job_limit in [None, Some(1_000)] {
        let pool = station(|it| (it.servers, it.job_limit) = (50, job_limit));
        let jobs = by_window(on_and_off(2.0), exponential(1.0), pool, None, Metric::JobsInSystem);
        assert_close("busy half", jobs[0], 3.0 - quiet, 1e-7);
        assert_close("quiet half", jobs[1], quiet, 1e-7);
    }
}

#[test]
fn jobs_that_stay_for_many_periods() {
    let jobs =
        |size| by_window(on_and_off(2.0), size, station(|it| it.servers = 500), None, Metric::JobsInSystem);
    // Ten whole periods bring 30 jobs. The last half unit of time brings 9/8 on average in one window, 3/8 in the other.
    let steady = jobs(constant(20.5));
    assert_close("busy half", steady[0], 31.125, 1e-9);
    assert_close("quiet half", steady[1], 30.375, 1e-9);
    let heavy = jobs(Distribution::lomax_with_mean(2.5, 4.0).unwrap());
    assert_close("Little's law", (heavy[0] + heavy[1]) / 2.0, 6.0, 1e-7);
}

#[test]
fn servers_that_switch_off_at_the_start_count_in_the_first_window() {
    // Each job switches a server off as it leaves, at the rate 1 − exp(−t).
    let pool =
        sleeper(constant(0.0), constant(0.0), 1, |it| (it.servers, it.start) = (30, Start::new(0, Some(3))));
    let rates =
        by_window(Arrivals::poisson(1.0).unwrap(), exponential(1.0), pool, Some(2.0), Metric::CycleRate);
    let decay = (-1.0_f64).exp();
    assert_close("first", rates[0], 3.0 + decay, 1e-7);
    assert_close("second", rates[1], 1.0 - decay + decay * decay, 1e-7);
}

#[test]
fn unlimited_servers_that_start_on_with_no_timer_stay_on() {
    // The chance that more than 20 are ever needed is below 1e-18.
    let mut pool = Station::default();
    (pool.servers, pool.start) = (Station::UNLIMITED, Start::new(0, Some(20)));
    let on = by_window(Arrivals::poisson(0.5).unwrap(), exponential(1.0), pool, Some(2.0), Metric::ServersOn);
    on.into_iter().for_each(|on| assert_close("servers on", on, 20.0, 1e-7));
}

#[test]
fn with_all_servers_off_spares_wait_for_the_first_job() {
    // The server comes on at the first arrival, and then stays on as the spare.
    let server =
        sleeper(constant(0.0), constant(0.0), 1, |it| (it.spare, it.start) = (1, Start::new(0, Some(0))));
    let off = Metric::Fraction(wattq_model::State::Off);
    let shares = by_window(Arrivals::poisson(1.0).unwrap(), exponential(1.0), server, Some(2.0), off);
    assert_close("first", shares[0], 1.0 - (-1.0_f64).exp(), 1e-7);
}

#[test]
fn the_rules_for_waking_count_also_where_no_server_switches_off() {
    let over_a_horizon = |arrivals: Arrivals, edit: fn(&mut Station)| {
        let pool = station(|it| {
            (it.servers, it.always_on, it.start) = (2, 2, Start::new(0, Some(0)));
            edit(it);
        });
        let class = Class::new(arrivals, exponential(1.0));
        System::of_classes(vec![class], vec![pool], Routing::Random, Some(5.0)).unwrap()
    };
    let single = Arrivals::poisson(1.0).unwrap();
    let scaled = over_a_horizon(single.clone(), |it| it.autoscale = Some(Autoscale::new(1.0, 1.0, 1.0)));
    assert_refuses(&scaled, "servers_on", "autoscaler");
    let in_pairs = over_a_horizon(single.in_batches(constant(2.0)).unwrap(), |it| it.wake_after = 3);
    assert_refuses(&in_pairs, "servers_on", "batches with `wake_after`");
}
