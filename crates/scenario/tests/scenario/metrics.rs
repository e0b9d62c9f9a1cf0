use serde_json::json;
use wattq_model::Metric;
use wattq_scenario::{Point, Range};

use crate::{assert_refused, assert_says, case, scenario};

fn value_of(metric: Metric) -> f64 {
    if metric == Metric::Power { 100.0 } else { 3.0 }
}

#[test]
fn derived_metrics_may_use_params_and_each_other() {
    let case = case(
        "params.beta = 2\nstation.power.busy = 1\n[derived]\ncost = 'power + beta * erp'\nerp = 'response_time * power'",
    );
    let values: Vec<_> =
        case.derived.iter().map(|d| (d.name.as_str(), d.formula.evaluate(&value_of))).collect();
    assert_eq!(values, [("cost", 700.0), ("erp", 300.0)]);
    assert_eq!(case.derived[0].formula.metrics(), [Metric::Power, Metric::ResponseTime]);
}

#[test]
fn every_reported_metric_can_be_named() {
    let text = "station.power.busy = 1\n[measure]\nvariances = true\nstate_probabilities = 1\nsize_bins = [0, 1, inf]";
    let plain = case(text);
    for metric in plain.measure.metrics(&plain.system) {
        assert_eq!(
            case(&format!("{text}\n[derived]\nx = '{metric}'")).derived[0].formula.metrics(),
            [metric]
        );
    }
}

#[test]
fn naming_an_optional_metric_measures_it() {
    let case = case(
        "run.precision = { response_time_p999 = 0.1 }
        derived.sd = 'sqrt(response_time_variance)'
        claim = [{ metric = 'prob_jobs_4', equals = 0, expect = 'disagrees' }]
        optimize = { minimize = 'response_time_p90', over = { 'station.speed' = [1] } }",
    );
    let names: Vec<_> = case.measure.metrics(&case.system).iter().map(Metric::to_string).collect();
    for name in ["response_time_p999", "response_time_variance", "prob_jobs_4", "response_time_p90"] {
        assert!(names.iter().any(|known| known == name), "{name}");
    }
    assert_eq!((case.claims[0].name.as_str(), case.claims[0].expect_agrees), ("prob_jobs_4 = 0", false));
}

#[test]
fn a_metric_that_cannot_be_had_is_explained() {
    assert_refused("derived.x = 'power'", &["a station has no `power`"]);
    assert_refused("derived.x = 'waiting_time'\nstation.scheduler = 'ps'", &["only fifo"]);
    assert_refused("derived.x = 'response_time_bin_0'", &["size_bins"]);
    assert_refused("derived.x = 'prob_on_2_jobs_0'", &["that many servers"]);
    assert_refused("derived.x = 'prob_jobs_99999999999'", &["`derived.x`", "limit"]);
    assert_refused("derived.x = 'respone_time'", &["did you mean `response_time`?"]);
    assert_refused("derived.throughput = '1'", &["already named"]);
    assert_refused("params.throughput = 1\nderived.x = 'throughput'", &["both a param and a metric"]);
    assert_refused("run.precision.troughput = 0.1", &["did you mean `throughput`?"]);
}

#[test]
fn derived_metrics_cannot_double_without_end() {
    let chain: String = (1..99).map(|n| format!("d{n} = 'd{0} + d{0}'\n", n - 1)).collect();
    assert_refused(&format!("[derived]\nd0 = 'throughput'\n{chain}"), &["longer than the limit"]);
}

#[test]
fn the_goal_follows_the_candidate() {
    let scenario = scenario(
        "params = { s = 1, k = 1 }\nstation = { speed = 's', power.busy = 1 }
        [optimize]\nminimize = 'power * s'\nsubject_to = ['response_time <= 2 * s', 'throughput ≥ 1']
        [optimize.over]\ns = { from = -9, to = 5 }\nk = { from = 1, to = 9, integer = true }\nstation.idle_timer = [0, inf]",
    );
    let point = Point::default();
    let ranges: Vec<_> =
        scenario.variables(&point).unwrap().into_iter().map(|variable| variable.range).collect();
    let speeds = Range::Continuous { from: -9.0, to: 5.0, log: false };
    assert_eq!(
        ranges,
        [speeds, Range::Integer { from: 1, to: 9 }, Range::Listed(vec![json!(0), json!("inf")])]
    );
    let candidate = [("s".to_owned(), json!(4))];
    let case = scenario.resolve(&point, &candidate).unwrap();
    let goal = scenario.goal(&point, &candidate, &case).unwrap();
    assert_eq!((case.system.load(), goal.objective.evaluate(&value_of)), (0.125, 400.0));
    let sides =
        |c: &wattq_scenario::Constraint| (c.left.evaluate(&value_of), c.at_most, c.right.evaluate(&value_of));
    assert_eq!(goal.constraints.iter().map(sides).collect::<Vec<_>>(), [(3.0, true, 8.0), (3.0, false, 1.0)]);
    assert_says(scenario.resolve(&point, &[("s".to_owned(), json!(-1))]), &["with: s = -1"]);
}

#[test]
fn mistakes_in_the_goal_are_found_when_loading() {
    let goal = "[optimize]\nminimize = 'response_time'\n";
    assert_refused(&format!("{goal}over.station.sped = [1]"), &["did you mean `speed`?"]);
    assert_refused(&format!("{goal}over.station.speed = {{ from = 1, to = inf }}"), &["finite ends"]);
    assert_refused(&format!("{goal}over.run.seed = [1]\n[sweep]\nrun.seed = [1]"), &["already swept"]);
    assert_refused(&format!("{goal}subject_to = ['throughput = 1']"), &["<= or >="]);
    assert_refused(goal, &["`over` is missing"]);
    assert_says(scenario("").variables(&Point::default()), &["no [optimize]"]);
}
