//! Schedules of pools, worked by hand.

use wattq_model::Metric;

use crate::support::*;

const THREE_AT_ONCE: [(f64, f64); 3] = [(0.0, 10.0); 3];

#[test]
fn setups_are_limited_in_number() {
    for (limit, departures) in [(1, [12.0, 14.0, 16.0]), (2, [12.0, 12.0, 14.0]), (3, [12.0; 3])] {
        let run = replay(&THREE_AT_ONCE, sleeper(2.0, 0.0, |it| (it.servers, it.max_in_setup) = (3, limit)));
        assert_near(&run.departures, &departures);
    }
}

#[test]
fn the_newest_needless_setup_is_dropped_and_is_no_cycle() {
    // The first server is free at 6, and takes the second job. The setup from 4 goes, and the one from 3 serves.
    let rows = [(0.0, 1.0), (3.0, 9.0), (4.0, 1.0)];
    let run = replay(&rows, sleeper(5.0, 0.0, |it| it.servers = 3));
    assert_near(&run.departures, &[6.0, 15.0, 9.0]);
    assert_near(&run.state_times(), &[22.0, 12.0, 11.0, 0.0]);
    assert_near(&[run.total(Metric::CycleRate)], &[2.0]);

    let run = replay(&rows, sleeper(5.0, 0.0, |it| (it.servers, it.cancel_setup) = (3, false)));
    assert_near(&run.state_times(), &[19.0, 15.0, 11.0, 0.0]);
    assert_near(&[run.total(Metric::CycleRate)], &[3.0]);
}

#[test]
fn a_job_takes_the_server_that_went_idle_last() {
    // So the server idle since 2 switches off at 7, and one of the last two jobs must wait.
    let rows = [(0.0, 1.0), (0.0, 2.0), (4.0, 1.0), (7.5, 3.0), (7.5, 3.0)];
    let run = replay(&rows, sleeper(1.0, 5.0, |it| it.servers = 2));
    assert_near(&run.departures, &[2.0, 3.0, 5.0, 10.5, 11.5]);
}

#[test]
fn a_reserve_starts_on_and_stays_on() {
    let rows = [(0.0, 2.0), (0.0, 2.0), (10.0, 1.0)];
    let run = replay(&rows, sleeper(1.0, 0.5, |it| (it.servers, it.always_on) = (2, 1)));
    assert_near(&run.departures, &[2.0, 3.0, 11.0]);
    assert_near(&run.state_times(), &[8.5, 1.0, 5.0, 7.5]);
}

#[test]
fn a_completion_comes_before_the_end_of_a_setup() {
    // At 3 the first server takes the second job, so the other's setup is dropped and it is never on.
    let run = replay(&[(0.0, 1.0), (1.0, 1.0)], sleeper(2.0, 100.0, |it| it.servers = 2));
    assert_near(&run.state_times(), &[2.0, 4.0, 2.0, 0.0]);
}

#[test]
fn the_threshold_holds_only_while_all_servers_are_off() {
    let rows = [(0.0, 5.0), (2.0, 1.0), (5.0, 1.0), (20.0, 1.0), (21.0, 1.0)];
    let run = replay(&rows, sleeper(1.0, 0.0, |it| (it.servers, it.wake_after) = (2, 2)));
    assert_near(&run.departures, &[8.0, 4.0, 7.0, 23.0, 23.0]);
}
