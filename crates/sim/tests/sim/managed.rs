//! Capacity, patience, spares, shutdown, ladders and autoscalers, on schedules worked by hand.

use wattq_model::Discipline::{Lcfs, Plcfs, Ps, Sjf};
use wattq_model::{Arrivals, Autoscale, Measure, Metric, SleepState, Speed, Station, System};
use wattq_sim::Outcome::{Abandoned, Rejected, Served};

use crate::support::*;

const ROWS: [(f64, f64); 4] = [(0.0, 4.0), (1.0, 3.0), (2.0, 1.0), (3.0, 2.0)];

#[test]
fn each_order_picks_its_own_next_job() {
    let departures = |scheduler| replay(&ROWS, station(|it| it.scheduler = scheduler)).departures;
    assert_near(&departures(Sjf), &[4.0, 10.0, 5.0, 7.0]);
    assert_near(&departures(Lcfs), &[4.0, 10.0, 7.0, 6.0]);
    assert_near(&departures(Plcfs), &[10.0, 7.0, 3.0, 5.0]);
    // The choice is made when the setup ends, among all four.
    assert_near(
        &replay(&ROWS, sleeper(5.0, 0.0, |it| it.scheduler = Sjf)).departures,
        &[15.0, 11.0, 6.0, 8.0],
    );
}

#[test]
fn a_completion_makes_room_for_an_arrival_at_that_instant() {
    let run = replay(&[(0.0, 2.0), (1.0, 1.0), (2.0, 1.0)], station(|it| it.job_limit = Some(1)));
    assert_eq!(run.jobs.iter().map(|job| job.outcome).collect::<Vec<_>>(), [Served, Rejected, Served]);
    assert_near(
        &[Metric::ProbRejected, Metric::ResponseTime].map(|it| run.tally.value(it)),
        &[1.0 / 3.0, 1.5],
    );
}

#[test]
fn a_job_whose_patience_ends_with_the_setup_is_served() {
    let outcome = |patience| {
        let class = replaying(&[(0.0, 1.0)], |class| class.patience = Some(constant(patience)));
        let run = replay_classes(vec![class], vec![sleeper(2.0, 0.0, |_| {})]);
        (run.jobs[0].outcome, run.tally.value(Metric::ProbWaiting), run.tally.value(Metric::ProbColdStart))
    };
    assert_eq!([outcome(2.0), outcome(1.9)], [(Served, 1.0, 1.0), (Abandoned, 1.0, 1.0)]);
}

#[test]
fn a_job_that_gave_up_no_longer_counts_towards_the_threshold() {
    let class =
        replaying(&[(0.0, 1.0), (3.0, 1.0), (4.0, 1.0)], |class| class.patience = Some(constant(2.5)));
    let run = replay_classes(vec![class], vec![sleeper(1.0, 0.0, |it| it.wake_after = 2)]);
    assert_near(&run.departures, &[2.5, 6.0, 7.0]);
}

#[test]
fn a_full_station_wakes_though_its_threshold_is_not_met() {
    let arrivals = Arrivals::renewal(constant(10.0)).unwrap().in_batches(constant(3.0)).unwrap();
    let server = sleeper(1.0, 0.0, |it| (it.wake_after, it.job_limit) = (2, Some(2)));
    let (tally, _) =
        listed(&System::single(arrivals, constant(1.0), server).unwrap(), &Measure::default(), 0, 30);
    assert_near(&[tally.value(Metric::ResponseTime), tally.value(Metric::ProbRejected)], &[2.5, 1.0 / 3.0]);
}

#[test]
fn a_shutdown_runs_to_its_end_before_the_setup() {
    let mut server = sleeper(2.0, 1.0, |it| {
        (it.shutdown, it.power) = (Some(constant(3.0)), power(1.0, 10.0, 100.0, 50.0))
    });
    server.power.as_mut().unwrap().shutdown = Some(20.0);
    let run = replay(&[(0.0, 1.0), (5.0, 1.0)], server);
    assert_near(&run.departures, &[3.0, 10.0]);
    assert_near(&[run.total(Metric::Power)], &[4.0 * 10.0 + 2.0 * 100.0 + 50.0 + 3.0 * 20.0]);
}

#[test]
fn waking_takes_the_setup_of_the_state_reached() {
    let rung = |(after, setup, watts)| SleepState::new(constant(after), constant(setup), watts);
    let server = station(|it| {
        (it.sleep, it.power) =
            ([(1.0, 1.0, 8.0), (4.0, 5.0, 2.0)].map(rung).into(), power(0.0, 0.0, 0.0, 0.0))
    });
    let run = replay(&[(0.0, 1.0), (9.0, 1.0), (20.0, 1.0)], server);
    assert_near(&run.departures, &[6.0, 11.0, 26.0]);
    assert_near(&[run.total(Metric::Power)], &[(2.0 + 4.0) * 8.0 + 4.0 * 2.0]);
}

#[test]
fn a_spare_is_replaced_as_soon_as_it_is_taken() {
    let run = replay(
        &[(0.0, 10.0), (3.0, 10.0), (4.0, 1.0)],
        sleeper(2.0, 0.0, |it| (it.servers, it.spare) = (4, 1)),
    );
    assert_near(&run.departures, &[12.0, 13.0, 6.0]);
    assert_eq!(run.jobs.iter().map(|job| job.cold_start).collect::<Vec<_>>(), [true, false, true]);
}

#[test]
fn jobs_past_the_concurrency_wait_their_turn() {
    let run = replay(
        &[(0.0, 1.0), (0.0, 2.0), (0.0, 1.0)],
        station(|it| (it.scheduler, it.concurrency) = (Ps, Some(2))),
    );
    assert_near(&run.departures, &[2.0, 4.0, 4.0]);
    assert_near(&[run.tally.value(Metric::WaitingTime)], &[2.0 / 3.0]);
}

#[test]
fn an_autoscaler_adds_servers_only_at_its_ticks() {
    let pool = station(|it| {
        (it.servers, it.setup, it.autoscale) = (5, constant(1.0), Some(Autoscale::new(1.0, 4.0, 8.0)))
    });
    // One server starts at once. At 4 the mean over the window is 1.5 jobs, and at 8 it is 3.
    assert_near(&replay(&[(0.0, 20.0); 3], pool).departures, &[21.0, 25.0, 29.0]);
}

#[test]
fn a_job_takes_the_fastest_idle_server_and_stays_on_it() {
    let mut pool = station(|it| {
        (it.servers, it.speed, it.power) = (2, Speed::PerServer(vec![1.0, 2.0]), power(0.0, 0.0, 0.0, 0.0))
    });
    pool.power.as_mut().unwrap().dynamic = 1.0;
    let run = replay(&[(0.0, 2.0), (0.5, 4.0), (2.0, 2.0)], pool);
    assert_near(&run.departures, &[1.0, 4.5, 3.0]);
    assert_near(&[run.total(Metric::Power)], &[2.0 * 8.0 + 4.0]);
}

#[test]
fn unlimited_servers_count_only_those_in_use() {
    let on = |pool| replay(&[(0.0, 4.0), (1.0, 1.0), (1.5, 1.0)], pool).total(Metric::ServersOn);
    assert_near(&[on(station(|it| it.servers = Station::UNLIMITED))], &[6.0]);
    assert_near(&[on(sleeper(0.0, 0.5, |it| it.servers = Station::UNLIMITED))], &[7.0]);
}
