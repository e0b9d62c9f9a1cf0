//! The search for the best policy.

use wattq_runner::Runner;
use wattq_runner::results::{Method, PointResult, Results};

use crate::support::*;

fn optimize(rest: &str, sets: &[&str]) -> Results {
    Runner::new().optimize(&[scenario(rest, sets)]).unwrap()
}

fn first(results: &Results) -> &PointResult {
    &results.scenarios[0].points[0]
}

fn best(results: &Results, key: &str) -> f64 {
    first(results).optimum.as_ref().unwrap()[key].as_f64().unwrap()
}

/// The cost is 0.5 / (s − 0.5) + 0.5 s, whose least value is 1.25, at s = 1.5.
const SPEED: &str = "params.s = 1\nstation = { speed = 's', power = { dynamic = 1, exponent = 2 } }\n\
                     optimize = { minimize = 'jobs_in_system + power', over = { s = { from = 0.1, to = 6 } } }\n";

/// As good as Poisson arrivals and exponential sizes, but written so that no formula applies.
const GAPS: &str = "arrivals={ interarrival = { dist = 'gamma', mean = 2, shape = 1.000001 } }";
const SIZES: &str = "jobs.size={ dist = 'gamma', mean = 1, shape = 1.000001 }";

#[test]
fn the_exact_search_finds_the_optimum_and_compares_it_with_what_is_written() {
    let results = optimize(SPEED, &["run.jobs=2000"]);
    let (point, search) = (first(&results), first(&results).search.as_ref().unwrap());
    assert_eq!(point.method, Some(Method::Exact));
    assert!((best(&results, "s") - 1.5).abs() < 1e-5 && (point.objective.unwrap().0 - 1.25).abs() < 1e-10);
    assert_eq!(search.as_written.as_ref().unwrap().objective.unwrap().0, 1.5);
    assert!(search.on_bound.is_empty() && point.metrics["power"].estimate.is_some());
}

#[test]
fn the_search_by_simulation_lands_on_a_known_optimum() {
    let results = optimize(SPEED, &[GAPS, SIZES, "run.jobs=20000"]);
    let confirmed = first(&results).search.as_ref().unwrap().confirmed.as_ref().unwrap();
    assert_eq!(first(&results).method, Some(Method::Simulation));
    assert!((best(&results, "s") - 1.5).abs() < 0.05, "{}", best(&results, "s"));
    let half_width = confirmed.high.unwrap().0 - confirmed.objective.unwrap().0;
    assert!((confirmed.objective.unwrap().0 - 1.25).abs() < 2.0 * half_width);
}

#[test]
fn a_limit_on_a_quantile_is_met_at_its_edge() {
    // The 99th percentile is ln(100) / (s − 0.5).
    let limit = "optimize.subject_to=['response_time_p99 <= 2']";
    let edge = 0.5 + 100_f64.ln() / 2.0;
    assert!((best(&optimize(SPEED, &[limit, "run.jobs=2000"]), "s") / edge - 1.0).abs() < 1e-6);
    let simulated = optimize(SPEED, &[limit, GAPS, SIZES, "run.jobs=10000"]);
    assert_eq!(first(&simulated).method, Some(Method::Simulation));
    assert!(
        (best(&simulated, "s") / edge - 1.0).abs() < 0.03
            && first(&simulated).search.as_ref().unwrap().feasible
    );
}

#[test]
fn controls_take_a_search_closer_to_the_edge_of_a_limit_on_a_mean() {
    // The mean is 1 / slack, so the edge is at 0.08.
    let text = "params.slack = 1\nstation.speed = '0.5 + slack'\nrun.jobs = 5000\n[optimize]\nminimize = 'slack'\n\
                subject_to = ['response_time <= 12.5']\nover.slack = { from = 0.05, to = 0.2 }\n";
    let error = |controls| (best(&optimize(text, &[GAPS, SIZES, controls]), "slack") / 0.08 - 1.0).abs();
    let (sharp, plain) = (error("run.controls=true"), error("run.controls=false"));
    assert!(sharp < 0.01 && sharp < plain, "{sharp} and {plain}");
    // Without controls the leader misses the limit in the last stage here, and the next finalist is 35% off.
    assert!(plain < 0.08, "{plain}");
}

#[test]
fn with_no_feasible_candidate_the_nearest_is_shown() {
    let results = optimize(SPEED, &["optimize.subject_to=['response_time <= 0.01']", "run.jobs=2000"]);
    assert_eq!((best(&results, "s"), results.counts().infeasible), (6.0, 1));
    assert_eq!(first(&results).search.as_ref().unwrap().on_bound, ["s"]);
    let results = optimize(SPEED, &["arrivals.rate=7"]);
    assert_eq!((best(&results, "s"), first(&results).stable, results.counts().infeasible), (6.0, false, 1));
}

#[test]
fn a_hopeless_search_ends_early_and_says_what_could_help() {
    let limit = "optimize.subject_to=['response_time <= 0.1']";
    let results = optimize(SPEED, &[limit, GAPS, SIZES, "run.precision=0.0001"]);
    assert!(first(&results).jobs_simulated < 21_000_000);
    // 1 / (6 − 0.5) is 82% above the limit.
    assert_warns(first(&results), "the nearest, s = 6.0, gives 0.18");
    assert_warns(first(&results), "misses by 82%; widen the range of `s`");
    let timers = "optimize.over={ 'station.idle_timer' = { from = 0, to = 900 } }";
    let results = optimize(SPEED, &[limit, timers, "station.setup=1", "run.jobs=100"]);
    assert_warns(first(&results), "no range helps");
}

#[test]
fn a_narrow_valley_is_found_past_a_wide_one() {
    let valleys = "optimize.minimize='response_time * 0 + min((s - 5)^2 + 1, 200 * (s - 0.8)^2)'";
    assert!((best(&optimize(SPEED, &[valleys, "run.jobs=100"]), "s") - 0.8).abs() < 1e-4);
}

#[test]
fn ten_mixed_variables_under_a_constraint() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h"];
    let params = names.map(|name| format!("{name} = 1\n")).concat();
    let ranges = names.map(|name| format!("{name} = {{ from = -5, to = 5 }}\n")).concat();
    let (squares, sum) = (names.map(|name| format!("{name}^2")).join(" + "), names.join(" + "));
    let text = format!(
        "run.jobs = 100\n[params]\n{params}k = 0\nm = 0\n[optimize]\n\
         minimize = 'response_time + {squares} + (k - 617)^2 + m'\nsubject_to = ['{sum} + m + throughput >= 10.5']\n\
         [optimize.over]\n{ranges}k = {{ from = 0, to = 100000, integer = true }}\nm = [0, 6, 9]\n"
    );
    // With m = 6 the eight share 4 evenly, for 2 + 2 + 6. The others give 14.5 and 11.125.
    let results = optimize(&text, &[]);
    assert_eq!([best(&results, "k"), best(&results, "m")], [617.0, 6.0]);
    assert!((first(&results).objective.unwrap().0 - 10.0).abs() < 1e-6, "{:?}", first(&results).objective);
}

#[test]
fn candidates_that_noise_cannot_part_are_called_tied() {
    let choice = "optimize.over={ 'station.scheduler' = ['ps', 'las'] }";
    let tied = |sets: &[&str]| first(&optimize(SPEED, sets)).search.as_ref().unwrap().tied;
    assert!(tied(&[GAPS, SIZES, choice, "run.jobs=5000"]));
    assert!(!tied(&[GAPS, SIZES, choice, "run.jobs=5000", "jobs.size=1"]));
}

#[test]
fn the_best_variant_is_named_at_each_sweep_point() {
    let variants = "sweep = { 'arrivals.rate' = [0.3, 0.6] }\n[[variant]]\nname = 'static'\n\
                    'station.speed' = { policy = 'static', value = 's' }\n[[variant]]\nname = 'gated'\n";
    let results = optimize(&[SPEED, variants].concat(), &["run.jobs=500"]);
    assert_eq!(results.scenarios[0].points.len(), 4);
    for point in &results.scenarios[0].points {
        assert_eq!(point.best, Some(point.variant.as_deref() == Some("gated")));
    }
}

#[test]
fn a_timer_that_is_best_never_to_run_out_lies_on_its_bound() {
    let text = "params = { t = 1, k = 2 }\nstation = { setup = 5, idle_timer = 't', wake_after = 'k' }\nrun.jobs = 100\n\
                [optimize]\nminimize = 'response_time'\n\
                over = { k = { from = 1, to = 20, integer = true }, t = { from = 0, to = 500 } }";
    let results = optimize(text, &[]);
    assert_eq!([best(&results, "t"), best(&results, "k")], [500.0, 1.0]);
}
