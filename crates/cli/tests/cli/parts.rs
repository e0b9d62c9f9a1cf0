//! Classes, stations, windows, differences and claims in the table, the CSV and the page.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::sandbox::{BRIEFLY, SERVER, Sandbox};

const TIERS: &str = r#"
    class = [
        { name = "web", arrivals.rate = 0.2, jobs.size = 1 },
        { name = "batch", arrivals.rate = 0.1, jobs.size = 2 },
    ]
    station = [{ name = "front", next = { back = 0.5 } }, { name = "back", size = 4 }]
"#;

fn rows(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The table with its lines joined, and the page's answer.
fn shown(points: Value) -> (String, String) {
    let sandbox = Sandbox::new();
    let result = json!({ "format": 1, "version": "0", "scenarios": [{ "name": "s", "points": points }] });
    let table = sandbox.pipe(&result.to_string(), "report - --out r.html").stdout;
    let page = sandbox.read("r.html");
    let answer = page.split_once("<div class=\"answer\">").map(|it| it.1.split_once("</div>").unwrap().0);
    (table.replace('\n', " "), answer.unwrap_or("").to_owned())
}

fn measured(estimate: f64, half_width: f64) -> Value {
    json!({ "estimate": estimate, "low": estimate - half_width, "high": estimate + half_width })
}

#[test]
fn classes_and_stations_are_in_every_output() {
    let sandbox = Sandbox::with(&[TIERS, BRIEFLY]);
    let table = sandbox.run("run s.toml --out r.json --out r.csv --out r.html").exits(0);
    let line =
        |start: &str| table.lines().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("{table}"));
    // 0.3 jobs a unit of time, of which half bring 4 of work.
    assert!(line("back ").contains("0.6  bottleneck") && !line("front ").contains("bottleneck"), "{table}");
    assert!(line("batch ").contains('±'));
    assert!(sandbox.read("r.html").contains("Station back is the bottleneck"));

    let result: Value = serde_json::from_str(&sandbox.read("r.json").replace("\"web\"", "\"=web\"")).unwrap();
    let rows = rows(&sandbox.pipe(&result.to_string(), "report - --format csv").exits(0));
    let times: Vec<_> = rows
        .iter()
        .filter(|row| row["metric"] == "response_time" && row["kind"] != "approximation")
        .collect();
    let places: Vec<_> =
        times.iter().map(|row| ["kind", "station_name", "class"].map(|key| &*row[key]).join(",")).collect();
    assert_eq!(places, ["metric,,", "metric,front,", "metric,back,", "class,,'=web", "class,,batch"]);
    let batch = &result["scenarios"][0]["points"][0]["classes"][1]["metrics"]["response_time"];
    assert_eq!(times[4]["estimate"].parse().ok(), batch["estimate"].as_f64());
}

#[test]
fn windows_are_rows_and_a_param_keeps_its_column() {
    let sandbox = Sandbox::with(&[
        "params.window_to = 1\nsweep.window_to = [1]\narrivals.profile = { period = 20, rates = [0.1, 0.8] }\n",
        "jobs.size = 'window_to'\nmeasure.windows = 2\n",
        BRIEFLY,
    ]);
    let table = sandbox.run("run s.toml --out r.csv --out r.html").exits(0);
    assert!(table.contains("\n10 to 20 "), "{table}");
    assert!(sandbox.read("r.html").contains("Over the period"));
    let rows = rows(&sandbox.read("r.csv"));
    let rates = rows.iter().filter(|row| row["kind"] == "window" && row["metric"] == "arrival_rate");
    let rates: Vec<_> = rates
        .map(|row| {
            (&*row["window_to"], &*row["result_window_to"], row["estimate"].parse::<f64>().unwrap() > 0.5)
        })
        .collect();
    assert_eq!(rates, [("1", "10.0", false), ("1", "20.0", true)]);
}

#[test]
fn differences_are_told_in_words() {
    let with = |mut metric: Value, mut difference: Value, baseline: f64| {
        difference["baseline"] = baseline.into();
        metric["difference"] = difference;
        metric
    };
    let variant = |name: &str, power: Value, time: Value| json!({ "variant": name, "stable": true, "baseline": "on", "metrics": { "response_time": time, "power": power } });
    let (table, answer) = shown(json!([
        { "variant": "on", "stable": true, "metrics": { "response_time": measured(2.0, 0.1), "power": measured(200.0, 4.0) } },
        // The difference is certain, but its share of the baseline is not: 25% ± 25% × 4 / 200.
        variant("off", with(measured(150.0, 4.0), measured(-50.0, 0.0), 200.0), with(measured(2.31, 0.1), measured(0.31, 0.012), 2.0)),
        variant("alike", with(measured(200.0, 4.0), measured(0.2, 0.4), 200.0), measured(2.0, 0.1)),
    ]));
    for sentence in [
        "off, against on: saves 25.00% ± 0.50% power, adds 0.310 ± 0.012 to response time.",
        "alike, against on: no difference in power larger than 0.3% seen.",
    ] {
        assert!(table.contains(sentence) && answer.contains(sentence), "{table}");
    }
}

#[test]
fn no_winner_is_named_within_noise() {
    let points = |half_width: f64| {
        let point = |name: &str, time: f64| json!({ "variant": name, "stable": true, "metrics": { "response_time": measured(time, half_width) } });
        json!([point("a", 2.1), point("b", 2.0)])
    };
    assert!(shown(points(0.01)).1.contains("lowest with “b”"));
    assert!(shown(points(0.1)).1.contains("the same throughout, within noise"));
}

#[test]
fn a_sweep_says_how_tight_a_bound_is_and_where_an_approximation_is_worst() {
    let claims = r#"
        [[claim]]
        name = "bound"
        metric = "response_time"
        at_most = "1 / (1 - rate) + 3"
        [[claim]]
        name = "rough"
        metric = "response_time"
        equals = "3 + rate"
        within = 0.5
    "#;
    let sandbox = Sandbox::with(&[SERVER, "[sweep]\nrate = [0.2, 0.5, 0.75]\n", claims]);
    let table = sandbox.run("predict s.toml").exits(0).replace('\n', " ");
    // The exact values are 3.25, 4 and 6.
    assert!(
        table.contains("tightest at rate = 0.75, 17% above the metric, and loosest at rate = 0.2, 31% above"),
        "{table}"
    );
    assert!(table.contains("worst at rate = 0.75, off by -38%"), "{table}");
}

#[test]
fn the_question_mark_is_explained_only_where_it_is_shown() {
    let points = |name: &str| {
        let mut metrics = json!({ "response_time": measured(2.0, 0.1), "cycle_rate": measured(1.0, 0.1) });
        metrics[name]["unreliable"] = true.into();
        json!([{ "variant": "a", "stable": true, "metrics": metrics }, { "variant": "b", "stable": true, "metrics": metrics }])
    };
    assert!(shown(points("response_time")).0.contains("? marks"));
    assert!(!shown(points("cycle_rate")).0.contains('?'));
}
