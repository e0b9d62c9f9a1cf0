//! What a result says about a trace.

use wattq_runner::Runner;
use wattq_runner::results::PointResult;
use wattq_scenario::Scenario;

/// Replays pairs of jobs of size 1, a pair every 4 time units.
fn replay(rest: &str) -> PointResult {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (0..101).map(|row| format!("{},1\n", row / 2 * 4)).collect();
    std::fs::write(folder.path().join("log.csv"), format!("t,s\n{rows}")).unwrap();
    let text = format!("arrivals.trace = {{ file = 'log.csv', time = 't', size = 's' }}\n{rest}");
    let scenario = Scenario::from_bytes(text.as_bytes(), "test", folder.path(), &[]).unwrap();
    Runner::new().run(&[scenario]).unwrap().scenarios.remove(0).points.remove(0)
}

#[test]
fn a_replay_with_nothing_random_is_exact_and_described() {
    let point = replay("");
    let (response, trace) = (&point.metrics["response_time"], point.trace.as_ref().unwrap());
    assert_eq!((point.replications, response.low, response.high), (1, response.estimate, response.estimate));
    assert!((response.estimate.unwrap().0 - 151.0 / 101.0).abs() < 1e-10);
    assert_eq!((trace.rows, trace.span.0, trace.load.0, trace.gap_scv.unwrap().0), (101, 200.0, 0.5, 1.0));
    // M/D/1 at load 0.5.
    assert_eq!(response.approximations[0].value.0, 1.5);
}

#[test]
fn a_random_replay_is_repeated_until_it_is_precise() {
    let point = replay("station.setup = { dist = 'exponential', mean = 1 }\nrun.precision = 0.005");
    let response = &point.metrics["response_time"];
    assert!(point.replications > 32 && point.jobs_simulated == 101 * point.replications);
    assert!(response.high.unwrap().0 <= 1.005 * response.estimate.unwrap().0);
}

#[test]
fn poisson_arrivals_are_simulated_where_no_formula_gives_them() {
    // With equal sizes SRPT is FIFO, but no formula knows that.
    // Two servers never make a pair wait. Under Poisson arrivals M/M/2 would wait 1/15, and M/D/2 a bit over half that.
    let point = replay("station = { servers = 2, scheduler = 'srpt' }");
    let poisson = &point.metrics["response_time"].approximations[0];
    assert!(poisson.source.contains("simulated") && (1.033..1.045).contains(&poisson.value.0), "{poisson:?}");
}
