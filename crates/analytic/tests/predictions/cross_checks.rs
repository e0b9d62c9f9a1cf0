//! Systems that two families can solve. A capacity that is never reached leaves only the general Markov chain.

use wattq_model::{Class, Discipline, Routing, SleepState};

use crate::*;

fn erlang(phases: usize, mean: f64) -> Distribution {
    Distribution::erlang(phases, mean).unwrap()
}

fn mixed(mean: f64) -> Distribution {
    Distribution::hyperexponential_with_scv(mean, 3.0).unwrap()
}

/// Every metric that both have must agree, and `name` must be among them, from two sources.
#[track_caller]
fn assert_chain_agrees(system: &System, name: &str) {
    let mut station = system.groups()[0].clone();
    station.job_limit = Some(1_000_000);
    let bounded =
        System::of_classes(system.classes().to_vec(), vec![station], Routing::Random, None).unwrap();
    let (own, chain) = (solve(system), solve(&bounded));
    let sources = [&own, &chain].map(|it| it.exact(metric(system, name)).map(|it| it.source.as_str()));
    assert!(matches!(sources, [Some(own), Some(chain)] if own != chain), "{sources:?}");
    for metric in everything().metrics(system) {
        if let (Some(own), Some(chain)) = (own.exact(metric), chain.exact(metric)) {
            assert_close(&format!("{metric}, {}", own.source), own.value, chain.value, 5e-7);
        }
    }
}

#[test]
fn the_transform_with_thresholds_batches_ladders_and_shutdowns() {
    let server = |k| sleeper(erlang(2, 3.0), erlang(3, 1.0), k, |_| ());
    assert_chain_agrees(&poisson(0.5, mixed(1.0), server(3)), "response_time_p99");
    assert_chain_agrees(&batches(0.15, erlang(2, 1.0), server(1)), "waiting_time_p90");
    let ladder = station(|station| {
        let rung = |after, setup, watts| SleepState::new(erlang(2, after), mixed(setup), watts);
        (station.sleep, station.shutdown) =
            (vec![rung(1.0, 0.5, 50.0), rung(2.0, 3.0, 5.0)], Some(erlang(2, 1.5)));
        station.power.as_mut().unwrap().off = 0.0;
    });
    assert_chain_agrees(&poisson(0.3, erlang(3, 1.0), ladder), "prob_wait_over_1");
    let slow_to_stop =
        sleeper(mixed(2.0), constant(0.0), 3, |station| station.shutdown = Some(erlang(2, 4.0)));
    assert_chain_agrees(&poisson(0.5, erlang(2, 1.0), slow_to_stop), "response_time");
}

#[test]
fn the_integral_equation_of_processor_sharing() {
    for size in [erlang(2, 1.0), mixed(1.0)] {
        let server = sleeper(exponential(2.0), exponential(1.0), 2, |it| it.scheduler = Discipline::Ps);
        assert_chain_agrees(&poisson(0.3, size, server), "response_time");
    }
}

#[test]
fn the_embedded_chain_of_gi_m_k() {
    for (gap, servers) in [(erlang(3, 0.25), 5), (mixed(0.05), 25), (erlang(2, 2.0), 12)] {
        let pool = station(|station| station.servers = servers);
        let system = System::single(Arrivals::renewal(gap).unwrap(), exponential(1.0), pool).unwrap();
        assert_chain_agrees(&system, "response_time_p95");
    }
}

#[test]
fn erlang_a() {
    for (lambda, servers) in [(0.5, 1), (11.0, 10), (40.0, 10), (90.0, 100)] {
        let mut class = Class::new(Arrivals::poisson(lambda).unwrap(), exponential(1.0));
        class.patience = Some(exponential(2.0));
        let pool = vec![station(|station| station.servers = servers)];
        assert_chain_agrees(
            &System::of_classes(vec![class], pool, Routing::Random, None).unwrap(),
            "prob_abandoned",
        );
    }
}

#[test]
fn pools_with_setups() {
    let pool = |most, timer| {
        sleeper(exponential(2.0), exponential(timer), 1, |it| (it.servers, it.max_in_setup) = (6, most))
    };
    assert_chain_agrees(&poisson(4.0, exponential(1.0), pool(1, 0.0)), "response_time_p99");
    assert_chain_agrees(&poisson(4.0, exponential(1.0), pool(6, 1.0)), "prob_cold_start");
}

#[test]
fn a_large_pool_as_the_whole_chain_has_it() {
    for (lambda, timer, reserve, most) in
        [(70.0, 0.0, 0, 150), (70.0, 3.0, 10, 150), (148.0, 1.0, 0, 9), (30.0, 9.0, 60, 5)]
    {
        let pool = sleeper(exponential(2.0), exponential(timer), 1, |it| {
            (it.servers, it.always_on, it.max_in_setup) = (150, reserve, most);
        });
        // State probabilities make it solve the whole chain.
        let (system, mut measure) = (poisson(lambda, exponential(1.0), pool), Measure::default());
        (measure.variances, measure.quantiles) = (true, Vec::new());
        let kept = predict(&system, &measure);
        assert!(kept.system().exact(Metric::Power).unwrap().source.contains("Phung-Duc"));
        measure.state_probabilities = Some(0);
        let whole = predict(&system, &measure);
        for metric in measure.metrics(&system) {
            if let (Some(kept), Some(whole)) = (kept.system().exact(metric), whole.system().exact(metric)) {
                assert_close(&metric.to_string(), kept.value, whole.value, 1e-8);
            }
        }
    }
}

#[test]
fn one_server_with_finite_room() {
    // Bursts of one rate are Poisson arrivals, which only the chain takes.
    let server = || station(|it| it.job_limit = Some(6));
    let embedded = poisson(0.9, erlang(3, 1.0), server());
    let by_phases = System::single(
        Arrivals::bursty(wattq_model::Bursts::new(vec![0.9; 2], vec![1.0; 2]).unwrap()),
        erlang(3, 1.0),
        server(),
    )
    .unwrap();
    for name in ["prob_rejected", "waiting_time", "prob_waiting", "jobs_in_system_variance"] {
        assert_close(name, value(&embedded, name), value(&by_phases, name), 1e-8);
    }
}
