//! Several stations.

use wattq_analytic::predict;
use wattq_model::{Arrivals, Metric, Routing, Speed, Station, System};

use crate::*;

fn farm(rate: f64, routing: Routing, stations: Vec<Station>) -> System {
    System::new(Arrivals::poisson(rate).unwrap(), exponential(1.0), stations, routing).unwrap()
}

#[test]
fn random_routing_is_solved_station_by_station() {
    let sleepy = sleeper(exponential(4.0), constant(0.0), 2, |station| station.weight = 0.2);
    let system = farm(1.0, Routing::Random, vec![station(|station| station.weight = 0.8), sleepy]);
    assert_predicts(&system, &[("jobs_in_system", 5.407142857), ("power", 273.7142857)]);
    let first = predict(&system, &everything()).station(0).exact(Metric::ResponseTime).unwrap().value;
    assert_close("first station", first, 5.0, 1e-12);
}

#[test]
fn two_unlike_servers_worked_by_hand() {
    let system = farm(1.0, Routing::Random, vec![station(|_| ()), station(|s| s.speed = Speed::Gated(1.5))]);
    // Response times are exponential with the means 2 and 1, so the median solves x + x² = 1 for x = exp(−t/2).
    let median = -2.0 * ((5.0_f64.sqrt() - 1.0) / 2.0).ln();
    let expected = [
        ("response_time_p50", median),
        ("response_time_variance", 5.0 - 2.25),
        ("jobs_in_system_variance", 2.0 + 0.75),
        ("prob_jobs_1", (0.5 + 1.0 / 3.0) / 3.0),
        ("fraction_busy", 5.0 / 12.0),
        ("jobs_times_power", 200.0 * 1.5 + 1.0 * (120.0 + 80.0 / 3.0) + 0.5 * 160.0),
    ];
    assert_predicts(&system, &expected);
}

#[test]
fn stations_of_weight_zero_add_only_their_power() {
    let unused =
        sleeper(constant(1.0), constant(0.0), 1, |station| (station.weight, station.copies) = (0.0, 2));
    let system = farm(0.5, Routing::Random, vec![unused, station(|_| ()), station(|s| s.weight = 0.0)]);
    let expected = [("response_time", 2.0), ("power", 30.0 + 160.0 + 120.0), ("fraction_off", 0.5)];
    assert_predicts(&system, &expected);
    assert!(predict(&system, &everything()).station(1).exact(Metric::ResponseTime).is_none());
}

#[test]
fn round_robin_gives_each_station_erlang_gaps() {
    let system = farm(1.4, Routing::RoundRobin, vec![station(|station| station.copies = 2)]);
    assert_predicts(&system, &[("response_time", 2.600622926)]);
    assert_refuses(&system, "jobs_in_system_variance", "independent");
}

#[test]
fn routing_by_queue_length_leaves_only_flow_balance() {
    for routing in [Routing::ShortestQueue, Routing::PowerOfD(2), Routing::Pack(2)] {
        let system = farm(1.5, routing, vec![station(|station| station.copies = 3)]);
        assert_refuses(&system, "response_time", "couples");
        assert_predicts(&system, &[("throughput", 1.5), ("fraction_busy", 0.5), ("power", 480.0)]);
        let own =
            predict(&system, &everything()).station(2).exact(Metric::Throughput).map(|known| known.value);
        assert_eq!(own, (routing != Routing::Pack(2)).then_some(0.5));
    }
}
