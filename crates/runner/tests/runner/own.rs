//! A library user's own policies and distributions, and the log of jobs.

use wattq_model::Distribution;
use wattq_runner::{RunError, Runner};
use wattq_scenario::{Loader, Scenario};
use wattq_sim::{Draws, Generator, Policies, Router, SleepRule};

use crate::support::*;

struct AlwaysTheFirst;

impl Router for AlwaysTheFirst {
    fn route(&mut self, _: &[u32], _: &mut Generator) -> usize {
        0
    }
}

struct NeverWakes;

impl SleepRule for NeverWakes {
    fn wakes(&self, _: usize) -> bool {
        false
    }

    fn idle_allowance(&mut self, _: Option<f64>, _: &mut Draws<'_>) -> f64 {
        0.0
    }
}

#[test]
fn an_own_policy_gets_no_prediction_and_is_never_mistaken_for_a_stored_point() {
    let (store, farm) =
        (tempfile::tempdir().unwrap(), [scenario("station.copies = 2\nrun.jobs = 5000", &[])]);
    let described = Runner::new().store(store.path().to_owned());
    let own = described.clone().policies(|_| Policies::described().router(|_| AlwaysTheFirst).erased());
    let response =
        |runner: &Runner| runner.run(&farm).unwrap().scenarios[0].points[0].metrics["response_time"].clone();
    let [before, ours, after] = [&described, &own, &described].map(response);
    assert!((ours.estimate.unwrap().0 - 2.0).abs() < 0.1 && ours.predicted.is_none());
    assert!((before.estimate.unwrap().0 - 4.0 / 3.0).abs() < 0.1 && before == after);
    assert!(matches!(own.run_shard(&farm, "1/2".parse().unwrap()), Err(RunError::ShardOfOwnCode)));
}

#[test]
fn a_replication_that_fails_is_not_called_an_interruption() {
    let runner = Runner::new().policies(|_| Policies::described().sleep(|_| NeverWakes).erased());
    let error =
        runner.run(&[scenario("station.setup = 1\nrun = { jobs = 100, warmup = 0 }", &[])]).unwrap_err();
    assert!(!matches!(error, RunError::Interrupted), "{error}");
}

#[test]
fn two_own_laws_of_one_name_do_not_share_a_stored_point() {
    let store = tempfile::tempdir().unwrap();
    let busy = |most: f64| {
        let loader = Loader::new()
            .with_distribution("mine", &[], move |_| Distribution::own("mine", move |p| most * (1.0 - p)));
        let scenario =
            loader.read_toml("arrivals.rate = 0.5\njobs.size = { dist = 'mine' }\nrun.jobs = 2000").unwrap();
        let results = Runner::new().store(store.path().to_owned()).run(&[scenario]).unwrap();
        results.scenarios[0].points[0].metrics["fraction_busy"].estimate.unwrap().0
    };
    assert!((busy(1.0) - 0.25).abs() < 0.02 && (busy(2.0) - 0.5).abs() < 0.02);
}

fn logged(scenario: Scenario) -> Vec<csv::StringRecord> {
    let mut text = Vec::new();
    Runner::new().log_jobs(&[scenario], &mut text).unwrap();
    csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(&text[..])
        .records()
        .map(Result::unwrap)
        .collect()
}

#[test]
fn the_log_of_jobs_has_the_mean_of_the_first_replication() {
    for station in ["setup = 2", "scheduler = 'ps'", "capacity = 2", "copies = 3"] {
        let text = format!("station = {{ {station} }}\nrun = {{ jobs = 3000, replications = 1 }}");
        let rows = logged(scenario(&text, &[]));
        let time = |row: &csv::StringRecord, column: usize| row[column].parse::<f64>().unwrap();
        let stays: Vec<f64> =
            rows.iter().filter(|row| &row[5] == "served").map(|row| time(row, 2) - time(row, 0)).collect();
        let mean = run(&text, &[]).metrics["response_time"].estimate.unwrap().0;
        assert_eq!(rows.len(), 3001);
        assert!((stays.iter().sum::<f64>() / stays.len() as f64 - mean).abs() < 1e-9, "{station}");
    }
}

#[test]
fn the_log_of_jobs_tells_points_apart_and_keeps_text_as_text() {
    let text = "run.jobs = 1\nparams.size = 1\nsweep.size = [7]\n[[variant]]\nname = '=cmd, \"x\"'";
    let rows = logged(scenario(text, &[]));
    assert_eq!(
        [&rows[0][0], &rows[0][1], &rows[1][0], &rows[1][1]],
        ["variant", "params.size", "'=cmd, \"x\"", "7"]
    );
}

#[test]
fn a_log_that_cannot_be_written_stops_the_run() {
    let endless = scenario("run = { jobs = 1e11, warmup = 0, replications = 1 }", &[]);
    let outcome = Runner::new().log_jobs(&[endless], &mut &mut [0; 100][..]);
    assert!(matches!(outcome, Err(RunError::JobLog(_))));
}
