//! The shortcuts against the event loop, on the same random numbers.

use proptest::prelude::*;
use wattq_model::{Measure, Metric, Routing, Speed, State, System};
use wattq_sim::{Replication, Simulation};

use crate::support::*;
use crate::systems::*;

fn assert_same_jobs(system: &System) {
    let (measure, replication) = (Measure::default(), Replication::new(5, 2, 300, 4000));
    let simulation = Simulation::new(system, &measure);
    let (fast, fast_jobs) = simulation.run_listing_jobs(&replication).unwrap();
    let (events, event_jobs) = simulation.on_event_loop().run_listing_jobs(&replication).unwrap();
    assert_eq!(fast_jobs.len(), event_jobs.len());
    for (ours, theirs) in fast_jobs.iter().zip(&event_jobs) {
        assert_eq!((ours.id, ours.size), (theirs.id, theirs.size));
        assert_near(&[ours.wait, ours.response], &[theirs.wait, theirs.response]);
    }
    // Their windows differ by one response time at each end.
    for metric in State::ALL.map(Metric::Fraction).into_iter().chain([Metric::CycleRate, Metric::Throughput])
    {
        assert!((fast.value(metric) - events.value(metric)).abs() < 0.025, "{metric}");
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn one_server_matches_job_for_job(arrivals in arrivals(1.0), size in law(1.0), mut server in server()) {
        server.speed = Speed::Gated(2.0);
        assert_same_jobs(&System::single(arrivals, size, server).unwrap());
    }

    #[test]
    fn stations_that_run_apart_match_job_for_job(
        (arrivals, size) in (arrivals(1.0), law(1.0)),
        (single, pool) in (server(), pool()),
        routing in prop::sample::select(&[Routing::Random, Routing::RoundRobin][..]),
    ) {
        // Copies would share a stream of setups, and draw from it in another order.
        assert_same_jobs(&System::new(arrivals, size, vec![single, pool], routing).unwrap());
    }

    #[test]
    fn a_pool_that_never_sleeps_matches_job_for_job(arrivals in arrivals(1.0), size in law(1.5), servers in 2_usize..9) {
        assert_same_jobs(&System::single(arrivals, size, station(|it| it.servers = servers)).unwrap());
    }
}
