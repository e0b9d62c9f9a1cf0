//! The intervals of quantiles, where few jobs lie beyond them or the times jump.

use wattq_runner::Runner;
use wattq_runner::results::{PointResult, Verdict};

use crate::support::*;

/// No job waits, so the response time is the size: 1 or 8.
const TWO_SIZES: [&str; 2] = [
    "station.servers=inf",
    "jobs.size={ dist = 'discrete', values = [1, 8], probs = ['short', '1 - short'] }",
];

fn on_200_seeds(rest: &str, sets: &[&str]) -> Vec<PointResult> {
    let text = format!("sweep = {{ 'run.seed' = {{ from = 1, to = 200, step = 1 }} }}\n{rest}");
    Runner::new().run(&[scenario(&text, sets)]).unwrap().scenarios.remove(0).points
}

#[track_caller]
fn assert_covered(points: &[PointResult], metric: &str, truth: f64) {
    let intervals = points.iter().map(|point| &point.metrics[metric]);
    let missed = intervals.filter(|it| !(it.low.unwrap().0..=it.high.unwrap().0).contains(&truth)).count();
    // At 95%, more than 20 of 200 are missed once in a thousand times.
    assert!(missed <= 20, "{truth} was missed {missed} times");
}

#[track_caller]
fn assert_no_claim_is_refuted(points: &[PointResult]) {
    assert_eq!(points.iter().filter(|point| point.claims[0].verdict == Some(Verdict::Disagrees)).count(), 0);
}

#[test]
fn a_quantile_that_rests_on_a_burst_or_two_is_unreliable() {
    let is_unreliable = |rate| run("run.jobs = 1000", &[rate]).metrics["response_time_p99"].unreliable;
    assert_eq!([is_unreliable("arrivals.rate=0.3"), is_unreliable("arrivals.rate=0.9")], [false, true]);
}

#[test]
fn a_quantile_is_covered_with_many_short_runs_and_with_few_bursts() {
    for (run, rate) in
        [("replications = 300, jobs = 50, warmup = 50", 0.2), ("jobs = 1000, warmup = 300", 0.8)]
    {
        let text = format!("run = {{ {run} }}\nmeasure.quantiles = [0.99]");
        let points = on_200_seeds(&text, &[&format!("arrivals.rate={rate}")]);
        // The response time of M/M/1 is exponential.
        assert_covered(&points, "response_time_p99", 100.0_f64.ln() / (1.0 - rate));
    }
}

#[test]
fn a_quantile_on_either_side_of_a_gap_is_covered_and_not_refuted() {
    for (short, truth) in [(0.949, 8.0), (0.951, 1.0)] {
        let claim = claim("response_time_p95", &truth.to_string());
        let text = format!("params.short = {short}\nrun = {{ jobs = 300, warmup = 20 }}\n{claim}");
        let points = on_200_seeds(&text, &TWO_SIZES);
        assert_covered(&points, "response_time_p95", truth);
        assert_no_claim_is_refuted(&points);
        assert_warns(&points[0], "the times jump near this quantile");
    }
}

#[test]
fn a_quantile_far_from_a_gap_is_judged() {
    let claims = [claim("response_time_p95", "8"), claim("response_time_p95", "1")].concat();
    let point = run(&format!("params.short = 0.9\nrun.jobs = 1000\n{claims}"), &TWO_SIZES);
    assert_eq!(
        [point.claims[0].verdict, point.claims[1].verdict],
        [Verdict::Agrees, Verdict::Disagrees].map(Some)
    );
}

#[test]
fn a_quantile_just_past_a_time_that_many_jobs_share_is_covered_and_not_refuted() {
    // In M/D/1 with sizes of 1, P(wait ≤ t) = (1 − ρ) exp(ρt) for t < 1 (Erlang, 1909).
    let truth = 1.0 + (0.5_f64 / (1.0 - 0.506)).ln() / 0.506;
    let claim = claim("response_time_p50", &truth.to_string());
    let text = format!("run = {{ jobs = 1000, warmup = 100 }}\nmeasure.quantiles = [0.5]\n{claim}");
    let points = on_200_seeds(&text, &["arrivals.rate=0.506", "jobs.size=1"]);
    assert_covered(&points, "response_time_p50", truth);
    assert_no_claim_is_refuted(&points);
}

#[test]
fn a_search_stops_on_the_safe_side_of_a_gap() {
    // The limit holds just where at least 95% of jobs are short.
    let search = "params.short = 0.99\nrun.jobs = 1000\nsweep.'run.seed' = [1, 2, 3]\n\
                  [optimize]\nminimize = '-jobs_in_system'\nsubject_to = ['response_time_p95 <= 2']\n\
                  over.short = { from = 0.9, to = 0.99 }";
    for point in &Runner::new().optimize(&[scenario(search, &TWO_SIZES)]).unwrap().scenarios[0].points {
        let short = point.optimum.as_ref().unwrap()["short"].as_f64().unwrap();
        assert!((0.95..0.955).contains(&short), "{short}");
        assert!(point.search.as_ref().unwrap().constraints[0].holds);
    }
}
