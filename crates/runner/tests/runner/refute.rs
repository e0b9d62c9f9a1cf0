//! The search for a counterexample.

use std::path::Path;

use serde_json::json;
use wattq_runner::Runner;
use wattq_runner::results::{PointResult, Verdict};
use wattq_scenario::Scenario;

use crate::support::*;

const SPACE: &str = "params = { rho = 0.5, d = 2 }\n[refute.over]\nrho = { from = 0.05, to = 1.2 }\n";
/// Makes gaps and sizes as good as exponential, but so that no formula applies.
const NO_PREDICTION: [&str; 2] =
    ["arrivals.scv=1.000001", "jobs.size={ dist = 'gamma', mean = 1, scv = 1.000001 }"];

fn refute(claims: &str, sets: &[&str]) -> PointResult {
    let scenario = scenario(&format!("{SPACE}{claims}"), &[&["arrivals.rate=rho"], sets].concat());
    Runner::new().refute(&[scenario]).unwrap().scenarios.remove(0).points.remove(0)
}

#[test]
fn without_its_variance_term_pollaczek_khinchine_fails_for_constant_sizes() {
    let point = refute(&claim("waiting_time", "rho / (1 - rho)"), &["refute.over.jobs.size=any"]);
    assert_eq!(json!(point.counterexample), json!({ "rho": 0.5, "jobs.size": 1 }));
    let refutation = point.refutation.unwrap();
    assert!(refutation.skipped > 0 && refutation.over.len() == 2);
    let shown = Runner::new().run(&[Scenario::from_toml(&refutation.scenario.unwrap()).unwrap()]).unwrap();
    assert_eq!(shown.scenarios[0].points[0].claims[0].verdict, Some(Verdict::Disagrees));
}

#[test]
fn a_true_formula_stands_for_any_shape() {
    let formula = "rho * moment(size, 2) / (2 * (1 - rho))";
    let point = refute(&claim("waiting_time", formula), &["refute.over.jobs.size=any", "run.jobs=1000"]);
    let refutation = point.refutation.unwrap();
    assert_eq!((point.counterexample, refutation.simulated), (None, 0));
    assert_eq!(refutation.predicted + refutation.skipped, refutation.candidates);
    assert!(refutation.nearest.is_some() && refutation.detectable_percent.unwrap().0 <= 0.01);
}

#[test]
fn the_misprint_in_maccio_and_downs_theorem_3_is_found() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../validation/claims/maccio-down.toml");
    let results =
        Runner::new().refute(&[Scenario::load(&path, &["claim.expect=agrees".to_owned()]).unwrap()]).unwrap();
    assert_eq!(
        results.scenarios[0].points[0].refutation.as_ref().unwrap().claim.as_deref(),
        Some("Thm 3 as printed")
    );
    let values = results.scenarios[0].points[0].counterexample.as_ref().unwrap();
    assert_eq!(json!([values["lambda"], values["gamma"], values["k"]]), json!([0.5, 1, 1]));
    assert_eq!(results.counts().counterexamples, 1);
}

#[test]
fn an_error_in_a_corner_is_found_by_simulation_alone() {
    let formula = "if(rho > 0.21 and rho < 0.24, 1.01, 1) / (1 - rho)";
    let sets = [&NO_PREDICTION[..], &["refute.over.rho={ from = 0.1, to = 0.4, step = 0.02 }"]].concat();
    let point = refute(&claim("response_time", formula), &sets);
    assert_eq!(point.refutation.unwrap().predicted, 0);
    assert_eq!(point.counterexample.unwrap()["rho"], 0.22);
}

#[test]
fn a_bound_is_refuted_only_where_it_is_passed() {
    let bound = |value: &str| {
        refute(&format!("[[claim]]\nmetric = 'response_time'\nat_most = '{value}'"), &["run.jobs=1000"])
    };
    assert_eq!(bound("1.5 / (1 - rho)").counterexample, None);
    assert!(bound("2.5").counterexample.unwrap()["rho"].as_f64().unwrap() > 0.6);
}

#[test]
fn a_gap_too_small_to_simulate_is_a_warning_and_no_counterexample() {
    let point =
        refute(&claim("response_time", "1.0002 / (1 - rho)"), &["run.max_jobs=2e7", "run.controls=false"]);
    assert_eq!(point.counterexample, None);
    assert_warns(&point, "no simulation confirmed");
}

#[test]
fn a_searched_key_is_not_swept_as_well() {
    let sets = ["arrivals.rate=rho", "run.jobs=100"];
    let text = format!("sweep = {{ rho = [0.1, 0.2], d = [1, 2] }}\n{SPACE}{}", claim("throughput", "rho"));
    let points = Runner::new().refute(&[scenario(&text, &sets)]).unwrap().scenarios.remove(0).points;
    assert_eq!(
        json!(points.iter().map(|point| &point.values).collect::<Vec<_>>()),
        json!([{ "d": 1 }, { "d": 2 }])
    );
}

#[test]
fn a_search_with_nothing_to_try_is_an_error() {
    let error =
        |text: &str, sets: &[&str]| Runner::new().refute(&[scenario(text, sets)]).unwrap_err().to_string();
    let text = format!("{SPACE}{}", claim("throughput", "rho"));
    assert!(error(&text, &["arrivals.rate=1 + rho"]).contains("every system that was tried is unstable"));
    assert!(error(SPACE, &[]).contains("no claim"));
    assert!(error("", &[]).contains("no [refute] table"));
}

/// No prediction applies, so only the simulation stands between noise and a counterexample.
#[test]
#[ignore = "takes over ten minutes of one core"]
fn a_true_claim_is_seldom_refuted() {
    let searches = 300;
    let refuted = (1..=searches).filter(|seed| {
        let seed = format!("run.seed={seed}");
        let sets =
            [&NO_PREDICTION[..], &["refute.over.rho={ from = 0.1, to = 0.9, points = 40 }", &seed]].concat();
        refute(&claim("response_time", "1 / (1 - rho)"), &sets).counterexample.is_some()
    });
    let refuted = refuted.count();
    println!("{refuted} of {searches} searches refuted a true claim");
    assert!(100 * refuted <= searches);
}
