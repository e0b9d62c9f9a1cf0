use serde_json::{Value, json};
use wattq_scenario::{Scenario, json_schema, to_toml};

use crate::{cases, scenario};

pub const RICH: &str = r#"name = "a \"rich\" one\u007f"
params = { "λ" = 0.25, k = 2 }
routing = { policy = "pack", limit = "k" }
measure = { size_bins = [0, 1e-7, inf], state_probabilities = 2 }
derived = { erp = "response_time * power" }
claim = [{ metric = "erp", equals = "1 / λ" }]
optimize = { minimize = "erp", subject_to = ["power <= 9"], over = { k = { from = 1, to = 3, integer = true } } }
[[station]]
speed = { policy = "table", speeds = [1, 2] }
power = { busy = [1, 8] }
[[station]]
setup = { dist = "gamma", mean = 1, scv = "k" }
power = { busy = 5 }
[sweep]
"λ" = { from = 0.1, to = 0.2, step = 0.1 }
[[variant]]
name = "whole"
"station.1.power" = { idle = 3 }
[[variant]]
name = "entry"
station.power.off = 3
"#;

#[test]
fn the_document_has_the_defaults() {
    let document = scenario("station = { servers = 4, power.busy = 200 }").document();
    assert_eq!(document["station"]["idle_timer"], "inf");
    assert_eq!(document["station"]["max_in_setup"], 4);
    assert_eq!(document["station"]["power"]["setup"], 200);
    assert_eq!((&document["run"]["precision"], &document["run"]["confidence"]), (&json!(0.01), &json!(0.95)));
}

#[test]
fn the_document_written_back_gives_the_same_cases() {
    let texts = [
        RICH,
        "sweep.station.setup = [0, 2]",
        "sweep.station.0.servers = [1, 5]",
        "station.power.busy = 1\nsweep.station.power.busy = [2, 3]",
        "sweep.station.speed.policy = ['static', 'gated']",
        "[[variant]]\nname = 'a'\nstation.speed.policy = 'linear'\nstation.speed.unit = 2",
        "[[variant]]\nname = 'a'\nstation.setup = 1\nrun.jobs = 5\n[[variant]]\nname = 'b'\nstation.power.busy = 7",
        "run.jobs = 5\n[[variant]]\nname = 'a'\nrun.precision.throughput = 0.1",
    ];
    for text in texts {
        let first = scenario(text);
        let second =
            Scenario::from_toml(&to_toml(&first.document())).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(format!("{:?}", cases(&first)), format!("{:?}", cases(&second)), "{text}");
        assert_eq!((first.points(), first.document()), (second.points(), second.document()));
        assert_eq!(first.name(), second.name());
    }
}

fn assert_known(path: &str, schema: &Value) {
    for key in schema["properties"].as_object().unwrap().keys() {
        let outcome = crate::with_flags(crate::BASE, &[&format!("{path}.{key}=1")]);
        assert!(!outcome.is_err_and(|error| error.to_string().contains("unknown key")), "{path}.{key}");
    }
}

#[test]
fn the_schema_and_the_reader_know_the_same_keys() {
    let schema = json_schema();
    let station = &schema["definitions"]["station"];
    let document = scenario("station.power.busy = 1").document();
    let tables = [
        ("run", &schema["properties"]["run"]),
        ("measure", &schema["properties"]["measure"]),
        ("routing", &schema["properties"]["routing"]),
        ("arrivals", &schema["properties"]["arrivals"]),
        ("arrivals.trace", &schema["properties"]["arrivals"]["properties"]["trace"]),
        ("station", station),
        ("station.power", &station["properties"]["power"]),
    ];
    for (path, table) in tables {
        assert_known(path, table);
        let written = document.pointer(&format!("/{}", path.replace('.', "/"))).and_then(Value::as_object);
        for key in written.into_iter().flat_map(|written| written.keys()) {
            assert!(table["properties"].get(key).is_some(), "{path}.{key}");
        }
    }
}
