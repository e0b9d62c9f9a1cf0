//! Priorities, closed loops and jobs of several servers.

use wattq_model::{
    Arrivals, Class, Discipline, Measure, Metric, Routing, Scope, Series, Stability, Station, System, Trace,
};
use wattq_sim::Simulation;

use crate::support::*;

#[test]
fn a_better_priority_goes_next_and_with_preempt_at_once() {
    let rows = [(0.0, 4.0, 1), (1.0, 2.0, 1), (2.0, 1.0, 0)];
    let run = |preempt| replay_classes(labelled(&rows, &[0, 1]), vec![station(|it| it.preempt = preempt)]);
    assert_near(&run(false).departures, &[4.0, 7.0, 5.0]);
    assert_near(&run(true).departures, &[5.0, 7.0, 3.0]);
    let jobs = [0, 1].map(|class| run(true).tally.value_in(Scope::Class(class), Metric::JobsInSystem));
    assert_near(&jobs, &[1.0 / 7.0, 11.0 / 7.0]);
}

#[test]
fn users_think_only_once_their_jobs_have_left() {
    let users = Arrivals::population(3, constant(1.0)).unwrap();
    let (tally, _) = listed(
        &System::single(users, constant(2.0), Station::default()).unwrap(),
        &Measure::default(),
        30,
        300,
    );
    assert_near(
        &[Metric::Throughput, Metric::ResponseTime, Metric::JobsInSystem].map(|it| tally.value(it)),
        &[0.5, 5.0, 2.5],
    );
}

/// Rows of arrival time, size and servers.
fn wide(rows: &[[f64; 3]], pool: Station) -> Replayed {
    let [times, sizes, servers] =
        [0, 1, 2].map(|cell| Series::new(rows.iter().map(|row| row[cell]).collect()).unwrap());
    let trace = Trace::new(times, Some(sizes)).unwrap().with_servers(servers).unwrap();
    replay_classes(vec![Class::new(Arrivals::replay(trace), constant(1.0))], vec![pool])
}

#[test]
fn a_job_that_does_not_fit_blocks_the_queue_unless_under_first_fit() {
    let rows = [[0.0, 5.0, 3.0], [1.0, 2.0, 4.0], [2.0, 1.0, 1.0]];
    let departures =
        |scheduler| wide(&rows, station(|it| (it.servers, it.scheduler) = (4, scheduler))).departures;
    assert_near(&departures(Discipline::Fifo), &[5.0, 7.0, 8.0]);
    assert_near(&departures(Discipline::FirstFit), &[5.0, 7.0, 3.0]);
}

#[test]
fn servers_stay_on_while_a_job_gathers_them_and_no_longer() {
    let run = wide(
        &[[0.0, 1.0, 3.0], [20.0, 1.0, 1.0]],
        sleeper(2.0, 0.0, |it| (it.servers, it.max_in_setup) = (4, 1)),
    );
    assert_near(&run.departures, &[7.0, 23.0]);
    assert_near(&run.state_times()[1..], &[8.0, 4.0, 6.0]);
}

#[test]
fn a_queue_that_grows_for_wasted_servers_is_found() {
    // Two jobs never fit at once, so three servers do the work of two.
    let growing = |rate| {
        let mut class = Class::new(Arrivals::poisson(rate).unwrap(), exponential(1.0));
        class.servers = constant(2.0);
        let system =
            System::of_classes(vec![class], vec![station(|it| it.servers = 3)], Routing::Random, None)
                .unwrap();
        assert_eq!(system.stability(), Stability::Unknown);
        Simulation::new(&system, &Measure::default()).growing_station(1).unwrap()
    };
    assert_eq!([growing(0.95), growing(1.05)], [None, Some(0)]);
}
