//! Schedules of one server, worked by hand.

use wattq_model::Discipline::{self, Fifo, Las, Ps, Srpt};
use wattq_model::{IdleClock, Measure, Metric, Quantile, Routing, Speed};

use crate::support::*;

fn departures(rows: &[(f64, f64)], scheduler: Discipline) -> Vec<f64> {
    replay(rows, station(|station| station.scheduler = scheduler)).departures
}

#[test]
fn each_scheduler_orders_three_jobs_its_own_way() {
    let rows = [(0.0, 4.0), (1.0, 2.0), (2.0, 0.5)];
    assert_near(&departures(&rows, Fifo), &[4.0, 6.0, 6.5]);
    // By time 2 the first two have had 1.5 and 0.5. The third needs 1.5 of time, and the second 2 more.
    assert_near(&departures(&rows, Ps), &[6.5, 5.5, 3.5]);
    // The second catches up at time 2, the third goes alone, and the two then share.
    assert_near(&departures(&rows, Las), &[6.5, 4.5, 2.5]);
    assert_near(&departures(&rows, Srpt), &[6.5, 3.5, 2.5]);
}

#[test]
fn equal_sizes_end_together_under_las_and_in_order_under_srpt() {
    let rows = [(0.0, 2.0), (1.0, 2.0), (1.0, 2.0)];
    assert_near(&departures(&rows, Las), &[6.0, 6.0, 6.0]);
    assert_near(&departures(&rows, Srpt), &[2.0, 4.0, 6.0]);
    assert_near(&departures(&[(0.0, 2.0), (1.0, 1.0)], Srpt), &[2.0, 3.0]);
}

#[test]
fn a_job_of_no_size_waits_only_under_fifo_or_for_a_setup() {
    let rows = [(0.0, 2.0), (1.0, 0.0)];
    assert_near(&departures(&rows, Fifo), &[2.0, 2.0]);
    for scheduler in [Ps, Las, Srpt] {
        assert_near(&departures(&rows, scheduler), &[2.0, 1.0]);
        assert_near(&replay(&rows, sleeper(3.0, 0.0, |it| it.scheduler = scheduler)).departures, &[5.0, 3.0]);
    }
}

#[test]
fn a_timer_that_ends_as_a_job_arrives_switches_off_first() {
    // In floating point 0.1 + 0.2 is past 0.3.
    let run = replay(&[(0.0, 0.0), (0.3, 1.0)], sleeper(0.1, 0.2, |_| ()));
    assert_near(&run.departures, &[0.1, 1.4]);
    assert_near(&run.state_times(), &[0.0, 0.2, 1.0, 0.2]);
}

#[test]
fn a_cumulative_timer_runs_down_over_idle_periods() {
    let rows = [(0.0, 1.0), (4.0, 1.0), (7.0, 1.0)];
    let reset = replay(&rows, sleeper(1.0, 3.0, |_| ()));
    assert_near(&reset.departures, &[2.0, 5.0, 8.0]);
    let cumulative = replay(&rows, sleeper(1.0, 3.0, |it| it.idle_clock = IdleClock::Cumulative));
    assert_near(&cumulative.departures, &[2.0, 5.0, 9.0]);
    assert_near(&cumulative.state_times(), &[1.0, 2.0, 3.0, 3.0]);
}

#[test]
fn a_server_waits_for_its_threshold_or_the_end_of_the_trace() {
    let rows = [(0.0, 1.0), (1.0, 1.0), (3.0, 1.0), (20.0, 1.0), (22.0, 1.0)];
    let run = replay(&rows, sleeper(2.0, 0.0, |it| it.wake_after = 3));
    assert_near(&run.departures, &[6.0, 7.0, 8.0, 25.0, 26.0]);
    assert_near(&run.jobs.iter().map(|job| job.wait).collect::<Vec<_>>(), &[5.0, 5.0, 4.0, 4.0, 3.0]);
}

#[test]
fn speed_and_power_follow_the_number_of_jobs() {
    let rows = [(0.0, 3.0), (1.0, 1.0), (5.0, 1.0)];
    let run = |speed: Speed, scheduler| {
        let mut station =
            station(|it| (it.speed, it.scheduler, it.power) = (speed, scheduler, power(0.0, 0.0, 0.0, 0.0)));
        station.power.iter_mut().for_each(|power| (power.dynamic, power.exponent) = (1.0, 2.0));
        let run = replay(&rows, station);
        [run.departures.clone(), vec![run.total(Metric::Power)]].concat()
    };
    assert_near(&run(Speed::Linear(1.0), Fifo), &[2.0, 3.0, 6.0, 7.0]);
    assert_near(&run(Speed::Linear(1.0), Ps), &[3.0, 2.0, 6.0, 7.0]);
    assert_near(&run(Speed::Table(vec![1.0, 4.0]), Fifo), &[1.5, 2.5, 6.0, 11.0]);
    let capped = Speed::PowerLaw { exponent: 3.0, scale: 1.0, max: 4.0 };
    assert_near(&run(capped, Srpt), &[3.25, 1.25, 6.0, 8.0]);
    assert_near(&run(Speed::Gated(2.0), Fifo), &[1.5, 2.0, 5.5, 10.0]);
    assert_near(&run(Speed::Static(2.0), Fifo), &[1.5, 2.0, 5.5, 22.0]);
}

#[test]
fn variances_probabilities_bins_and_quantiles_of_a_short_replay() {
    // Setup until 1; two jobs until 2; one until 5. The responses are 2 and 5.
    let sleeper = sleeper(1.0, 0.0, |it| it.power = power(0.0, 5.0, 10.0, 0.0));
    let mut measure = Measure::default();
    (measure.variances, measure.state_probabilities, measure.size_bins) =
        (true, Some(2), vec![0.0, 3.0, 9.0]);
    let (tally, _) =
        listed(&traced(&[(0.0, 1.0), (0.0, 3.0)], vec![sleeper], Routing::Random), &measure, 0, 0);
    let quantile = |share| Metric::ResponseTimeQuantile(Quantile::new(share).unwrap());
    let expected = [
        (Metric::ResponseTimeVariance, 2.25),
        (Metric::JobsInSystemVariance, 2.2 - 1.4 * 1.4),
        (Metric::PowerVariance, 85.0 - 81.0),
        (Metric::JobsTimesPower, 12.0),
        (Metric::ProbJobs(1), 0.6),
        (Metric::ProbOnJobs { on: 0, jobs: 2 }, 0.2),
        (Metric::ProbOnJobs { on: 1, jobs: 2 }, 0.2),
        (Metric::ResponseTimeBin(0), 2.0),
        (Metric::ResponseTimeBin(1), 5.0),
        (quantile(0.5), 2.0),
        (quantile(0.95), 5.0),
    ];
    assert_near(&expected.map(|(metric, _)| tally.value(metric)), &expected.map(|(_, value)| value));
}
