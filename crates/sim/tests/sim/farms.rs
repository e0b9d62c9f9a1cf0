//! Where each routing policy sends jobs.

use wattq_model::{Arrivals, Distribution, Measure, Metric, Routing, Station, System};
use wattq_sim::Pooled;

use crate::support::*;

fn copies(count: usize) -> Vec<Station> {
    vec![station(|it| it.copies = count)]
}

fn stations(rows: &[(f64, f64)], stations: Vec<Station>, routing: Routing) -> Vec<usize> {
    replay_farm(rows, stations, routing).jobs.iter().map(|job| job.station).collect()
}

fn shares(chosen: &[usize], count: usize) -> Vec<f64> {
    (0..count).map(|at| chosen.iter().filter(|&&it| it == at).count() as f64 / chosen.len() as f64).collect()
}

/// Jobs that each find the farm empty.
fn lonely(count: u32) -> Vec<(f64, f64)> {
    (0..count).map(|row| (2.0 * f64::from(row), 1.0)).collect()
}

#[test]
fn round_robin_takes_turns() {
    assert_eq!(stations(&lonely(5), copies(3), Routing::RoundRobin), [0, 1, 2, 0, 1]);
}

#[test]
fn pack_fills_the_first_with_room() {
    let rows = [(0.0, 1.0), (0.0, 9.0), (0.0, 9.0), (0.0, 9.0), (0.0, 9.0), (1.0, 9.0)];
    assert_eq!(stations(&rows, copies(3), Routing::Pack(2)), [0, 0, 1, 1, 2, 0]);
    let many = stations(&[(0.0, 1.0); 5000], copies(5000), Routing::Pack(1));
    assert!(many.into_iter().eq(0..5000));
}

#[test]
fn a_job_joins_a_shortest_queue() {
    let rows: Vec<(f64, f64)> =
        (0..400).map(|row| (f64::from(row) / 4.0, f64::from(row * 7 % 5 + 1) / 2.0)).collect();
    for routing in [Routing::ShortestQueue, Routing::PowerOfD(5), Routing::Pack(1)] {
        let run = replay_farm(&rows, copies(5), routing);
        for (index, job) in run.jobs.iter().enumerate() {
            let present = |at| {
                (0..index).filter(|&i| run.jobs[i].station == at && run.departures[i] > rows[index].0).count()
            };
            assert_eq!(Some(present(job.station)), (0..5).map(present).min(), "{routing:?}, job {index}");
        }
    }
}

#[test]
fn ties_break_evenly_and_weights_hold() {
    for routing in [Routing::ShortestQueue, Routing::PowerOfD(2), Routing::Random] {
        let shares = shares(&stations(&lonely(20_000), copies(4), routing), 4);
        assert!(shares.iter().all(|share| (share - 0.25).abs() < 0.015), "{routing:?}: {shares:?}");
    }
    let weighted =
        [(0.0, 1), (1.0, 2), (6.0, 1), (0.0, 1)].map(|pair| station(|it| (it.weight, it.copies) = pair));
    let shares = shares(&stations(&lonely(20_000), weighted.to_vec(), Routing::Random), 5);
    assert!(
        shares
            .iter()
            .zip([0.0, 0.125, 0.125, 0.75, 0.0])
            .all(|(got, share)| (got - share).abs() <= 0.08 * share)
    );
}

#[test]
fn a_batch_stays_together() {
    let arrivals = Arrivals::poisson(0.3).unwrap().in_batches(Distribution::constant(3.0).unwrap()).unwrap();
    let system = System::new(arrivals, exponential(1.0), copies(4), Routing::ShortestQueue).unwrap();
    let (_, jobs) = listed(&system, &Measure::default(), 0, 300);
    assert!(jobs.chunks(3).all(|batch| batch.iter().all(|job| job.station == batch[0].station)));
}

#[test]
fn the_whole_has_variances_of_its_own() {
    // Two jobs until 1, at 10 + 30; then one until 4, at 30.
    let stations = [10.0, 30.0].map(|busy| station(|it| it.power = power(0.0, 0.0, busy, 0.0))).to_vec();
    let mut measure = Measure::default();
    (measure.variances, measure.state_probabilities) = (true, Some(2));
    let tallies =
        [listed(&traced(&[(0.0, 1.0), (0.0, 4.0)], stations, Routing::RoundRobin), &measure, 0, 0).0];
    let pooled = Pooled::new(&tallies);
    let metrics = [Metric::ResponseTime, Metric::Power, Metric::PowerVariance, Metric::ProbJobs(1)];
    assert_near(&metrics.map(|metric| pooled.value(None, metric)), &[2.5, 32.5, 18.75, 0.75]);
    assert_near(&metrics.map(|metric| pooled.value(Some(0), metric)), &[1.0, 2.5, 18.75, 0.25]);
}
