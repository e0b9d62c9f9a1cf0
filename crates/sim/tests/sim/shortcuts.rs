//! Every shortcut against the general station, job by job, on the same random numbers.

use proptest::prelude::*;
use wattq_model::{Arrivals, Class, Discipline, Measure, Metric, Routing, Speed, State, System};
use wattq_sim::{Replication, Simulation};

use crate::support::*;
use crate::systems::*;

fn assert_same_jobs(system: &System) {
    let (measure, replication) = (Measure::default(), Replication::new(5, 2, 300, 4000));
    let simulation = Simulation::new(system, &measure);
    let (fast, fast_jobs) = simulation.run_listing_jobs(&replication).unwrap();
    let (general, general_jobs) = simulation.on_event_loop().run_listing_jobs(&replication).unwrap();
    assert_eq!(fast_jobs.len(), general_jobs.len());
    let waits = f64::from(measure.metrics(system).contains(&Metric::WaitingTime));
    for (ours, theirs) in fast_jobs.iter().zip(&general_jobs) {
        assert_eq!((ours.id, ours.class, ours.cold_start), (theirs.id, theirs.class, theirs.cold_start));
        let [ours, theirs] =
            [ours, theirs].map(|job| [job.size, job.arrival, waits * job.wait, job.response]);
        assert_near(&ours, &theirs);
    }
    for scope in measure.scopes(system) {
        assert!(
            (fast.value_in(scope, Metric::ResponseTime) / general.value_in(scope, Metric::ResponseTime)
                - 1.0)
                .abs()
                < 0.025
        );
    }
    assert_near(&[waits * fast.value(Metric::ProbWaiting)], &[waits * general.value(Metric::ProbWaiting)]);
    // A recursion's time runs from departure to departure, and so differs by one response time at each end.
    for metric in State::ALL.map(Metric::Fraction).into_iter().chain([Metric::CycleRate, Metric::Throughput])
    {
        assert!((fast.value(metric) - general.value(metric)).abs() < 0.025, "{metric}");
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn one_server_matches_job_for_job(arrivals in arrivals(1.0), size in law(1.0), mut server in server()) {
        server.speed = Speed::Gated(2.0);
        assert_same_jobs(&System::single(arrivals, size, server).unwrap());
    }

    #[test]
    fn the_loop_of_one_server_matches_job_for_job(
        (arrivals, size) in (arrivals(0.8), law(1.0)),
        (mut server, speed) in (server(), speed()),
        scheduler in prop::sample::select(&SCHEDULERS[..]),
    ) {
        // Rounding must not decide a tie between remaining sizes.
        let size = if matches!(scheduler, Discipline::Srpt | Discipline::Las) { exponential(1.0) } else { size };
        (server.scheduler, server.speed) = (scheduler, speed);
        assert_same_jobs(&System::single(arrivals, size, server).unwrap());
    }

    #[test]
    fn priorities_on_one_server_match_job_for_job(size in law(1.0), server in server(), priorities in [0_i64..3, 0..3, 0..3]) {
        let class = |(place, priority)| named(place, priority, Class::new(Arrivals::poisson(0.25).unwrap(), size.clone()));
        assert_same_jobs(&system_of(priorities.into_iter().enumerate().map(class).collect(), vec![server]));
    }

    #[test]
    fn servers_in_a_line_match_job_for_job(
        (gap, size) in (law(1.5), law(1.0)),
        stages in prop::collection::vec((server(), prop::option::of(law(0.8))), 2..5),
    ) {
        let count = stages.len();
        let stage = |(place, (mut server, size)): (usize, (wattq_model::Station, _))| {
            (server.size, server.wake_after) = (size, 1);
            server.next = Vec::from_iter((place + 1 < count).then_some((place + 1, 1.0)));
            server
        };
        let line = stages.into_iter().enumerate().map(stage).collect();
        assert_same_jobs(&System::new(Arrivals::renewal(gap).unwrap(), size, line, Routing::Random).unwrap());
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
