//! Inputs, flags and exit statuses.

use serde_json::Value;

use crate::sandbox::{BRIEFLY, Outcome, SERVER, Sandbox};

fn claim(equals: &str, expect: &str) -> String {
    format!("[[claim]]\nname = 'mine'\nmetric = 'response_time'\nequals = '{equals}'\nexpect = '{expect}'\n")
}

#[test]
fn a_claim_that_gets_the_opposite_of_what_it_expects_exits_with_1() {
    for (equals, expect, status) in
        [("4", "agrees", 0), ("5", "agrees", 1), ("5", "disagrees", 0), ("4", "disagrees", 1)]
    {
        let table = Sandbox::with(&[SERVER, &claim(equals, expect)]).run("run s.toml").exits(status);
        assert_eq!(table.contains("claim \"mine\""), status == 1, "{table}");
    }
}

#[test]
fn an_inconclusive_verdict_fails_only_when_strict() {
    let sandbox = Sandbox::with(&[SERVER, "[run]\njobs = 1000\nreplications = 4\n"]);
    let outcome = sandbox.run("run s.toml --out r.json");
    assert!(outcome.stderr.contains("warning: "));
    assert!(outcome.exits(0).contains("inconclusive"));
    sandbox.run("run s.toml --strict").exits(1);
    sandbox.run("report r.json --strict").exits(1);
}

#[test]
fn a_search_with_no_feasible_candidate_shows_the_nearest_and_exits_with_1() {
    let search = "[optimize]\nminimize = 'power'\nsubject_to = ['response_time <= 1']\n\
                  over = { 'station.wake_after' = [1, 2, 3] }\n";
    assert!(Sandbox::with(&[SERVER, search]).run("optimize s.toml").exits(1).contains("nearest"));
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let sandbox = Sandbox::with(&[SERVER]);
    sandbox.write("typo.toml", SERVER.replace("setup", "setpu"));
    sandbox.write("empty/notes.txt", "");
    sandbox.write("later.json", r#"{ "format": 99 }"#);
    for (arguments, words) in [
        ("run typo.toml", &["typo.toml", "setpu", "setup"][..]),
        ("run s.toml --set rate=1.25", &["load", "1.25"]),
        ("run s.toml --set rate", &["rate"]),
        ("run missing.toml", &["missing.toml"]),
        ("run keep-warm", &["wattq example keep-warm"]),
        ("run empty", &["empty", "no .toml"]),
        ("run - -", &["once"]),
        ("run s.toml --threads 0", &["--threads"]),
        ("run s.toml --shard 1/2", &["--store"]),
        ("run s.toml --shard 3/2 --store d", &["--shard"]),
        ("optimize s.toml", &["[optimize]"]),
        ("example nothing", &["nothing", "sleeping-server"]),
        ("report s.toml", &["s.toml", "not a wattq result"]),
        ("report later.json", &["format 99", "newer"]),
    ] {
        sandbox.run(arguments).refuses(words);
    }
}

#[test]
fn the_result_is_the_same_for_any_number_of_threads() {
    for size in [BRIEFLY, "[run]\nprecision = 0.02\n"] {
        let sandbox = Sandbox::with(&[
            SERVER,
            size,
            "[sweep]\nrate = [0.1, 0.7]\n'station.scheduler' = ['fifo', 'las']",
        ]);
        let run = |flags: &str| sandbox.run(&format!("run s.toml --format json {flags}")).exits(0);
        let alone = run("--threads 1");
        assert!(alone == run("--threads 2") && alone == run("--threads 7"));
        assert!(alone != run("--set run.seed=2"));
    }
}

#[test]
fn a_folder_is_read_at_any_depth_in_order_of_name() {
    let sandbox = Sandbox::new();
    for name in ["b", "a/z", "a/y", "c", ".hidden/d"] {
        sandbox.write(&format!("all/{name}.toml"), format!("name = '{name}'\n{SERVER}"));
    }
    sandbox.write("all/notes.md", "not a scenario");
    let result = sandbox.run("predict all --format json").json();
    let names: Vec<_> = result["scenarios"].as_array().unwrap().iter().map(|s| &s["name"]).collect();
    assert_eq!(names, ["a/y", "a/z", "b", "c"]);
}

#[test]
fn standard_input_takes_overrides_too() {
    let result = Sandbox::new().pipe(SERVER, "predict - --set rate=0.75 --format json").json();
    assert_eq!(result["scenarios"][0]["points"][0]["metrics"]["response_time"]["predicted"], 6.0);
}

#[test]
fn timing_goes_to_standard_error_unless_quiet() {
    let sandbox = Sandbox::with(&[SERVER]);
    assert!(sandbox.run("run s.toml").stderr.starts_with("Done in"));
    assert_eq!(sandbox.run("run s.toml --quiet").stderr, "");
}

#[test]
fn colour_needs_a_terminal_or_force_and_yields_to_no_color() {
    let sandbox = Sandbox::with(&[SERVER]);
    let coloured = |variables: &[&str]| {
        let child = sandbox.command("predict s.toml").envs(variables.iter().map(|name| (name, "1"))).spawn();
        Outcome::of(child.unwrap()).exits(0).contains('\x1b')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&["CLICOLOR_FORCE"]));
    assert!(!coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn every_command_shows_examples_in_its_help() {
    for command in ["", "run", "predict", "optimize", "report", "example", "schema", "completions"] {
        assert!(Sandbox::new().run(&format!("{command} --help")).exits(0).contains("\nExample"), "{command}");
    }
}

#[test]
fn editors_and_shells_get_their_descriptions() {
    let sandbox = Sandbox::new();
    let schema: Value = sandbox.run("schema").json();
    assert!(schema["properties"]["station"].is_object());
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(sandbox.run(&format!("completions {shell}")).exits(0).contains("optimize"));
    }
}

#[test]
fn scenarios_of_one_name_are_told_apart_by_their_paths() {
    let sandbox = Sandbox::new();
    ["a/s.toml", "b/s.toml", "b/t.toml"].into_iter().for_each(|name| sandbox.write(name, SERVER));
    let result = sandbox.run("predict a/s.toml b/s.toml b/t.toml --format json").json();
    let names = [0, 1, 2].map(|index| result["scenarios"][index]["name"].as_str().unwrap());
    assert_eq!(names, ["s (a/s.toml)", "s (b/s.toml)", "t"]);
}

#[test]
fn a_result_or_a_log_in_place_of_a_scenario_is_recognised() {
    let sandbox = Sandbox::new();
    sandbox.write("r.json", "{}");
    sandbox.write("log.csv", "time,size\n0,1\n");
    sandbox.run("run r.json").refuses(&["r.json", "`wattq report`"]);
    sandbox.run("run log.csv").refuses(&["log.csv", "arrivals.trace"]);
}

#[test]
fn kendalls_notation_stands_for_a_file_unless_there_is_one() {
    let sandbox = Sandbox::new();
    let response_time = |outcome: crate::sandbox::Outcome| {
        outcome.json()["scenarios"][0]["points"][0]["metrics"]["response_time"]["predicted"].as_f64()
    };
    // M/D/1 waits for load / (2 (1 - load)).
    assert_eq!(response_time(sandbox.run("predict M/D/1 --set load=0.8 --format json")), Some(3.0));
    let file = sandbox.run("example M/D/1 --set load=0.8").exits(0);
    assert_eq!(response_time(sandbox.pipe(&file, "predict - --format json")), Some(3.0));
    sandbox.write("M/D/1", SERVER);
    assert_eq!(response_time(sandbox.run("predict M/D/1 --format json")), Some(4.0));
}

#[test]
fn refute_exits_with_1_only_for_a_counterexample() {
    let status = |formula: &str| {
        let claim = format!("[[claim]]\nname = 'mine'\nmetric = 'response_time'\nequals = '{formula}'\n");
        let sandbox = Sandbox::with(&[SERVER, &claim, "[refute.over]\nrate = { from = 0.1, to = 0.6 }\n"]);
        sandbox.run("refute s.toml").status
    };
    assert_eq!((status("1 / (1 - rate) + 2"), status("1 / (1 - rate) + 4 * rate")), (Some(0), Some(1)));
}
