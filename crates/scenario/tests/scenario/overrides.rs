use serde_json::{Value, json};
use wattq_model::{Discipline, Speed};
use wattq_scenario::Point;

use crate::{BASE, assert_refused, assert_says, cases, scenario, with_flags};

fn swept(values: &str) -> Value {
    let scenario = scenario(&format!("params = {{ x = 0, top = 3 }}\nsweep.x = {values}"));
    scenario.points().iter().map(|point| point.values["x"].clone()).collect()
}

#[test]
fn ranges_give_round_values() {
    assert_eq!(swept("{ from = 0.1, to = 0.7, step = 0.1 }"), json!([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]));
    assert_eq!(swept("{ from = 0.3, to = -0.15, step = -0.1 }"), json!([0.3, 0.2, 0.1, 0, -0.1]));
    assert_eq!(swept("{ from = 0.01, to = 100, points = 5, log = true }"), json!([0.01, 0.1, 1, 10, 100]));
    assert_eq!(swept("{ from = 0, to = 0.9, points = 4 }"), json!([0, 0.3, 0.6, 0.9]));
    assert_eq!(swept("{ from = 1, to = 'top', integer = true }"), json!([1, 2, 3]));
    assert_eq!(swept("[1, '1 / 4', inf, 'top']"), json!([1, 0.25, "inf", "top"]));
}

#[test]
fn every_variant_runs_at_every_point_and_the_last_key_changes_fastest() {
    let scenario = scenario(
        "[sweep]\nrun.seed = [1, 2]\n'station.scheduler' = ['ps', 'las']
        [[variant]]\nname = 'slow'\n[[variant]]\nname = 'fast'\nstation.speed = 2",
    );
    let row = |case: &wattq_scenario::Case| {
        let station = &case.system.groups()[0];
        format!("{}{}{}", station.speed.limit(), case.run.seed, station.scheduler.name())
    };
    let rows: Vec<_> = cases(&scenario).iter().map(row).collect();
    assert_eq!(rows, ["11ps", "11las", "12ps", "12las", "21ps", "21las", "22ps", "22las"]);
    assert_eq!(scenario.points()[4].variant.as_deref(), Some("fast"));
}

#[test]
fn a_dotted_key_changes_one_entry_and_braces_replace_the_table() {
    let cases = cases(&scenario(
        "station.power = { busy = 200, idle = 120 }
        [[variant]]\nname = 'entry'\nstation.power.busy = 1
        [[variant]]\nname = 'whole'\nstation.power = { busy = 1 }",
    ));
    let idle: Vec<_> =
        cases.iter().map(|case| case.system.groups()[0].power.as_ref().unwrap().idle).collect();
    assert_eq!(idle, [120.0, 0.0]);
}

#[test]
fn a_sweep_reaches_into_a_variant_but_does_not_undo_it() {
    let cases = cases(&scenario(
        "sweep.'station.setup.mean' = [5]
        [[variant]]\nname = 'open'\n'station.setup' = { dist = 'exponential', mean = 1 }
        [[variant]]\nname = 'fixed'\nstation.setup.dist = 'exponential'\nstation.setup.mean = 1",
    ));
    let seen: Vec<_> =
        cases.iter().map(|case| (case.system.groups()[0].setup.mean(), case.notes.len())).collect();
    assert_eq!(seen, [(5.0, 0), (1.0, 1)]);
}

#[test]
fn a_path_names_one_station_or_all() {
    let flags = ["station.scheduler=ps", "station.1.weight=1 / 4", "station.0.speed.policy=static"];
    let cases = cases(&with_flags(&format!("{BASE}[[station]]\nspeed = 2\n[[station]]"), &flags).unwrap());
    let seen: Vec<_> =
        cases[0].system.groups().iter().map(|s| (s.scheduler, s.weight, s.speed.clone())).collect();
    assert_eq!(seen, [(Discipline::Ps, 1.0, Speed::Static(2.0)), (Discipline::Ps, 0.25, Speed::Gated(1.0))]);
}

#[test]
fn a_flag_pins_a_swept_key_or_changes_its_sweep() {
    let text = format!("{BASE}[sweep]\nrun.seed = {{ from = 1, to = 3, step = 1 }}");
    let seeds =
        |flag| cases(&with_flags(&text, &[flag]).unwrap()).iter().map(|c| c.run.seed).collect::<Vec<_>>();
    assert_eq!(seeds("run.seed=7"), [7]);
    assert_eq!(seeds("sweep.run.seed=[4, 5]"), [4, 5]);
    assert_eq!(seeds("sweep.run.seed.to=2"), [1, 2]);
}

#[test]
fn setting_a_key_removes_its_alternatives() {
    let flags = ["arrivals.interarrival=4", "run.precision=0.5"];
    let cases = cases(&with_flags(&format!("{BASE}run.jobs = 10"), &flags).unwrap());
    assert_eq!((cases[0].system.load(), cases[0].run.jobs), (0.25, None));
}

#[test]
fn unknown_keys_are_found_when_loading() {
    assert_refused("params.rho = 1\n[sweep]\nroh = [1]", &[":5:1", "did you mean `rho`?"]);
    assert_refused("[sweep]\nsetup = [1]", &["did you mean `station.setup`?"]);
    assert_refused("[sweep]\n'station.setpu' = [1]", &[":4:1", "did you mean `setup`?"]);
    assert_refused("[sweep]\n'station.scheduler' = ['ps', 'lsa']", &[":4:30", "did you mean `las`?"]);
    assert_refused("[sweep]\nrun.seed = { from = 1, to = 2 }", &["add `step` or `points`"]);
    assert_refused("[sweep]\nrun.seed = { from = 2, to = 1, step = 1 }", &["do not lead from 2 to 1"]);
    assert_refused("[sweep]\nrun.seed = []", &["empty"]);
    assert_refused("[[variant]]\nname = 'a'\n[[variant]]\nname = 'a'", &[":6:", "two variants"]);
    assert_says(with_flags(BASE, &["run.sed=7"]), &["--set run.sed=7", "did you mean `seed`?"]);
    assert_says(with_flags(BASE, &["params.rho=7"]), &["--set params.rho=7", "neither in [params]"]);
    assert_says(with_flags(BASE, &["station.1.speed=7"]), &["no entry 1"]);
    assert_says(with_flags(BASE, &["run.seed"]), &["KEY=VALUE"]);
}

#[test]
fn written_values_are_evaluated() {
    let scenario = scenario("params = { a = 2, b = 'a / 4' }\nstation = { scheduler = 'ps', speed = 'b' }");
    let value = |key| scenario.written_value(&Point::default(), key);
    assert_eq!([value("b"), value("station.0.speed")], [Some(json!(0.5)), Some(json!(0.5))]);
    assert_eq!(
        [value("station.scheduler"), value("station.idle_timer")],
        [Some(json!("ps")), Some(json!("inf"))]
    );
    assert_eq!(value("station.setup.mean"), None);
}

#[test]
fn settings_that_change_nothing_get_a_warning() {
    let notes = |text: &str| cases(&scenario(text)).pop().unwrap().notes.join("\n");
    let swept = "description = 'The best k'\nparams.k = 1\nsweep.k = [1, 2]\n";
    assert!(notes(swept).contains("varying `k` has no effect"));
    assert!(notes("station.wake_after = 3").contains("`wake_after` has no effect"));
    for used in [
        "station = { setup = 1, wake_after = '2*k' }",
        "sweep.'station.speed' = ['k', 2]",
        "station.wake_after = 'k'\nsweep.'station.idle_timer' = [0, inf]",
        "optimize = { minimize = 'throughput', subject_to = ['response_time<=k'], over.run.seed = [1] }",
    ] {
        assert_eq!(notes(&format!("{swept}{used}")), "", "{used}");
    }
}
