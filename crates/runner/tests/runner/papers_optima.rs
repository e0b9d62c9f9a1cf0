//! The general search against the papers' own rules, tables and findings, on the scenarios in `validation/`.

use std::path::Path;

use wattq_analytic::rules::{CostWeights, ScaledServer, SleepingServer};
use wattq_runner::Runner;
use wattq_runner::results::{Method, PointResult};
use wattq_scenario::Scenario;

/// The search is exact, so the simulation that confirms it may be short.
fn optimize(file: &str, sets: &[&str]) -> Vec<PointResult> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../validation/{file}.toml"));
    let short = ["run.jobs=500", "run.warmup=0", "run.replications=4"];
    let sets: Vec<String> = sets.iter().chain(&short).map(|&set| set.to_owned()).collect();
    let scenario = Scenario::load(&path, &sets).unwrap();
    let points = Runner::new().optimize(&[scenario]).unwrap().scenarios.remove(0).points;
    assert!(points.iter().all(|point| point.method == Some(Method::Exact)));
    points
}

fn best(point: &PointResult, key: &str) -> f64 {
    let value = &point.optimum.as_ref().unwrap()[key];
    if value == "inf" { f64::INFINITY } else { value.as_f64().unwrap() }
}

fn objective(point: &PointResult) -> f64 {
    point.objective.unwrap().0
}

#[track_caller]
fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance * want, "{got}, not {want}");
}

fn lus_server(point: &PointResult, r: f64) -> ScaledServer {
    ScaledServer { lambda: r, mean_size: 1.0, alpha: 2.0, beta: point.values["beta"].as_f64().unwrap() }
}

#[test]
fn maccio_and_downs_threshold_and_choice_to_sleep() {
    let mut choices = Vec::new();
    for (lambda, gamma, beta) in [(0.2, 1.0, 20.0), (0.2, 0.5, 400.0), (0.5, 0.1, 2.0), (0.7, 0.3, 900.0)] {
        let over = r#"optimize.over={ k = { from = 1, to = 80, integer = true }, "station.idle_timer" = [0, 1, inf] }"#;
        let params = [format!("lambda={lambda}"), format!("gamma={gamma}"), format!("beta={beta}")];
        let sets = [&params[0], &params[1], &params[2], r#"optimize.minimize="cost""#, over];
        let point = &optimize("maccio-down/equation-15-direction", &sets)[1];
        let server = SleepingServer { lambda, mu: 1.0, gamma, r_idle: 0.6, r_setup: 0.8 };
        let weights = CostWeights { energy: beta, cycles: 0.0 };
        let k = server.best_threshold(weights).unwrap();
        let sleeps = server.should_switch_off(k, weights).unwrap();
        assert_eq!(best(point, "station.idle_timer"), if sleeps { 0.0 } else { f64::INFINITY });
        assert!(!sleeps || best(point, "k") == k as f64);
        choices.push(sleeps);
    }
    assert!(choices.contains(&true) && choices.contains(&false));
}

#[test]
fn maccio_and_downs_timer_under_a_response_time_limit() {
    let goal = r#"optimize={ minimize = "power", subject_to = ["response_time <= limit"], over = { alpha = { from = 0, to = 50 } } }"#;
    for (point, r_idle) in optimize("maccio-down/response-time-limit", &[goal]).iter().zip([0.05, 0.6]) {
        let server = SleepingServer { lambda: 0.2, mu: 1.0, gamma: 1.0, r_idle, r_setup: 0.8 };
        assert_close(best(point, "alpha"), server.timer_rate_for_limit(1.85).unwrap(), 1e-4);
    }
}

#[test]
fn the_middle_sleep_state_is_best_and_each_has_its_own_threshold() {
    let points = optimize("maccio-down/sleep-states", &[]);
    assert_eq!(points.iter().map(|point| point.best == Some(true)).collect::<Vec<_>>(), [false, true, false]);
    for (point, (gamma, r_sleep)) in points.iter().zip([(5.0, 0.45), (1.0, 0.1), (0.05, 0.0)]) {
        // Taking the sleep power off every state changes the cost by a constant.
        let server =
            SleepingServer { lambda: 0.2, mu: 1.0, gamma, r_idle: 0.6 - r_sleep, r_setup: 0.8 - r_sleep };
        let k = server.best_threshold(CostWeights { energy: 60.0, cycles: 0.0 }).unwrap();
        assert_eq!(best(point, "k"), k as f64);
    }
}

#[test]
fn an_even_split_over_two_servers_is_not_the_best() {
    let even = optimize("maccio-down/observation-5", &["optimize.over.p=[0.5]"]);
    for (free, even) in optimize("maccio-down/observation-5", &[]).iter().zip(&even) {
        assert!((0.6..0.95).contains(&best(free, "p")), "{:?}", free.optimum);
        assert!(objective(free) < 0.99 * objective(even));
    }
}

#[test]
fn the_best_timer_is_zero_or_infinite_under_every_scheduler() {
    for scheduler in ["las", "fifo", "srpt"] {
        let points = optimize("lassila-aalto/corollary-1", &[&format!("station.scheduler={scheduler}")]);
        assert_eq!([best(&points[0], "timer"), best(&points[1], "timer")], [0.0, f64::INFINITY]);
    }
}

#[test]
fn lus_least_cost_and_least_queue() {
    let cost = &optimize("lu/least-cost", &[])[0];
    assert_close(best(cost, "s"), 0.669966, 1e-4);
    assert_close(objective(cost), 8.83805, 1e-6);
    let queue = &optimize("lu/least-queue", &[])[0];
    assert_close(best(queue, "s"), 6.6314, 1e-3);
    assert_close(objective(queue), 1.98482, 3e-6);
}

#[test]
fn lus_static_and_gated_speeds() {
    let points = optimize("lu/chapter-6-2", &[]);
    let (statics, gateds) = points.split_at(points.len() / 2);
    for (fixed, gated) in statics.iter().zip(gateds) {
        let server = lus_server(fixed, fixed.values["r"].as_f64().unwrap());
        assert_close(best(fixed, "s"), server.best_static_speed(0.0).unwrap(), 1e-4);
        assert_close(best(gated, "s"), server.best_gated_speed(0.0, 0.0).unwrap(), 1e-4);
        assert!(objective(gated) < objective(fixed));
    }
}

#[test]
fn with_a_switching_delay_linear_speed_beats_gated_speed() {
    let gain = |point: &PointResult| point.metrics["gain"].predicted.unwrap().0;
    for (gated, linear) in
        optimize("lu/chapter-6-3-gated", &[]).iter().zip(&optimize("lu/chapter-6-3-linear", &[]))
    {
        let server = lus_server(gated, 0.5);
        let delay = gated.variant.as_ref().unwrap().trim_start_matches("d = ").parse::<f64>().ok();
        assert_close(
            best(gated, "s"),
            server.best_gated_speed(1.0, f64::from(delay.is_none())).unwrap(),
            1e-4,
        );
        if let Some(delay) = delay {
            assert_close(best(linear, "s"), server.best_linear_speed(delay).unwrap(), 1e-4);
        }
        assert!(objective(linear) < objective(gated));
        // With the long delay, even the better of the two loses to a static speed.
        assert!(delay != Some(10.0) || gain(linear) > 1.0);
    }
}

#[test]
fn prabhus_table_3() {
    let mut points = optimize("prabhu/table-3", &[]);
    points.push(optimize("prabhu/table-3", &["total=18"]).remove(0));
    let rows = [
        ([0.2, 0.2, 0.2, 0.2], 2.258, 0.001),
        ([1.489, 1.627, 1.627, 1.627], 6.57, 0.01),
        ([1.877, 2.836, 3.777, 4.636], 35.117, 0.001),
    ];
    for (point, (rates, value, last_place)) in points.iter().zip(rows) {
        for (key, rate) in ["r1", "r2", "r3", "r4"].into_iter().zip(rates) {
            assert!((best(point, key) - rate).abs() < 1e-3, "{:?}", point.optimum);
        }
        assert!((0.0..last_place).contains(&(objective(point) - value)), "{}", objective(point));
    }
}
