//! What the formats hold. Set UPDATE_EXPECT=1 to accept a changed snapshot.

use std::collections::{HashMap, HashSet};

use expect_test::expect_file;

use crate::sandbox::{BRIEFLY, SERVER, Sandbox};

const SWEEP: &str = "[sweep]\nrate = [0.2, 0.5, 0.7, 1.5]\n'station.scheduler' = ['fifo', 'srpt']\n";

fn rows(csv: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The JSON files were written in format 1, which every later version must still read.
#[test]
fn saved_results_show_as_in_their_snapshots() {
    for (name, status) in
        [("single", 1), ("sweep", 0), ("farm", 0), ("trace", 0), ("optimum", 0), ("predict", 0)]
    {
        let folder = format!("{}/tests/cli/fixtures", env!("CARGO_MANIFEST_DIR"));
        let saved = std::fs::read_to_string(format!("{folder}/{name}.json")).unwrap();
        let sandbox = Sandbox::new();
        let table = sandbox.pipe(&saved, "report - --out r.html --out r.csv").exits(status);
        expect_file![format!("{folder}/{name}.txt")].assert_eq(&table);
        assert!(sandbox.read("r.html").contains("<svg"), "{name}");
        assert!(rows(&sandbox.read("r.csv")).iter().any(|row| row["metric"] == "response_time"), "{name}");
    }
}

#[test]
fn a_saved_result_gives_the_same_bytes_in_every_format() {
    let sandbox = Sandbox::with(&[SERVER, BRIEFLY, SWEEP]);
    let table = sandbox.run("run s.toml --out a.json --out a.csv --out a.html").exits(0);
    assert_eq!(sandbox.run("report a.json --out b.json --out b.csv --out b.html").exits(0), table);
    for ending in ["json", "csv", "html"] {
        assert!(sandbox.read(&format!("a.{ending}")) == sandbox.read(&format!("b.{ending}")), "{ending}");
    }
    let wide = format!("\u{feff}{}", sandbox.read("a.json"));
    sandbox.write("wide.json", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(sandbox.run("report wide.json").exits(0), table);
}

#[test]
fn the_scenario_on_the_page_reproduces_the_result() {
    let sandbox = Sandbox::with(&[SERVER, BRIEFLY, SWEEP]);
    let first = sandbox.run("run s.toml --set run.seed=9 --out r.html --format json").exits(0);
    let page = sandbox.read("r.html");
    let shown = page.split_once("<pre class=\"input\">").unwrap().1.split_once("</pre>").unwrap().0;
    let again = sandbox.pipe(&shown.replace("&quot;", "\""), "run - --format json").exits(0);
    assert!(first == again);
}

#[test]
fn the_csv_is_tidy() {
    let sandbox = Sandbox::with(&[SERVER, BRIEFLY, SWEEP]);
    let result = sandbox.run("run s.toml --format json --out r.csv").json();
    let rows = rows(&sandbox.read("r.csv"));
    let keys: HashSet<_> =
        rows.iter().map(|row| ["point", "kind", "metric", "source"].map(|key| &row[key])).collect();
    assert_eq!(keys.len(), rows.len(), "one row for each observation");
    for row in &rows {
        let point = &result["scenarios"][0]["points"][row["point"].parse::<usize>().unwrap()];
        assert_eq!(row["rate"].parse().ok(), point["values"]["rate"].as_f64());
        assert_eq!(row["estimate"].parse().ok(), point["metrics"][&row["metric"]]["estimate"].as_f64());
    }
    assert_eq!(rows.iter().filter(|row| row["stable"] == "false").count(), 2);
}

#[test]
fn users_text_stays_text() {
    let names = r#"
        [[variant]]
        name = "=1+1"
        [[variant]]
        name = "</text><script>alert(1)</script>\u001b[31m"
        [[claim]]
        name = "@SUM(A1)\" onload=\"x"
        metric = "response_time"
        equals = "1 / (1 - rate) + 2"
    "#;
    let sandbox =
        Sandbox::with(&["name = '-<b>x</b>'\n", SERVER, BRIEFLY, "[sweep]\nrate = [0.2, 0.4, 0.6]", names]);
    let outcome = sandbox.run("run s.toml --out r.html --out r.csv");
    assert!(!outcome.stderr.contains('\x1b') && !outcome.exits(0).contains('\x1b'));

    let page = sandbox.read("r.html");
    assert!(page.contains("&lt;script&gt;alert(1)"));
    for markup in ["<script>alert", "<b>x", "\" onload=", "\x1b"] {
        assert!(!page.contains(markup), "{markup}");
    }
    let rows = rows(&sandbox.read("r.csv"));
    for (column, cell) in
        [("scenario", "'-<b>x</b>"), ("variant", "'=1+1"), ("claim", "'@SUM(A1)\" onload=\"x")]
    {
        assert!(rows.iter().any(|row| row[column] == cell), "{cell}");
    }
}

#[test]
fn long_names_and_many_metrics_fit_100_columns() {
    let long = "unbroken".repeat(20);
    let derived: String = (0..9).map(|n| format!("metric_number_{n} = 'power * {n}e7'\n")).collect();
    let variants =
        format!("[[variant]]\nname = '{long}'\n[[variant]]\nname = '{}'\n", "two words ".repeat(15));
    let sandbox =
        Sandbox::with(&[&format!("name = '{long}'\n"), SERVER, SWEEP, "[derived]\n", &derived, &variants]);
    let table = sandbox.run("predict s.toml").exits(0);
    assert!(table.contains("metric_number_8"));
    assert!(table.lines().any(|line| line.starts_with("\"  ")), "a long name is not repeated:\n{table}");
    assert!(table.lines().all(|line| line.chars().count() <= 100), "{table}");
}

#[test]
fn a_row_that_agrees_says_what_it_did_not_check() {
    let sandbox = Sandbox::with(&[SERVER, BRIEFLY, "[sweep]\n'station.scheduler' = ['fifo', 'ps']"]);
    assert!(!sandbox.run("run s.toml").exits(0).contains("has no prediction"));
    let table = sandbox.run("run s.toml --set jobs.size=1 --set station.servers=2").exits(0);
    assert!(table.contains("has no prediction, the verdict covers only"), "{table}");
}

#[test]
fn a_replay_is_given_no_empty_table_and_no_fresh_replications() {
    let sandbox = Sandbox::with(&[r#"
        arrivals.trace = { file = "log.csv", time = "t", size = "s" }
        station = { servers = 2, setup = 1 }
        sweep."station.max_in_setup" = [1, 2]
        optimize = { minimize = "response_time", over."station.idle_timer" = [0, 5] }
    "#]);
    sandbox.write("log.csv", "t,s\n0,1\n4,2\n9,1\n");
    assert!(!sandbox.run("predict s.toml").exits(0).contains("max_in_setup"));
    let table = sandbox.run("optimize s.toml --set station.max_in_setup=1").exits(0);
    assert!(table.contains("fitted to this one trace") && !table.contains("fresh"), "{table}");
}
