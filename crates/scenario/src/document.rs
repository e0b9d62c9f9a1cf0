//! The scenario as results record it, and the way back from that to a file.

use serde_json::{Value, json};

use crate::RunSettings;
use crate::node::{Item, Node, Origin, Place};
use crate::overrides::overlap;
use crate::sweep::varied_paths;

pub(crate) fn with_defaults(root: &Node, name: &str) -> Value {
    let mut filled = root.clone();
    fill(&mut filled, json!({ "name": name }));
    fill_defaults(&mut filled, &varied_paths(root));
    if let Some(entries) = filled.entries_mut() {
        // A file has its plain values above its tables, and reading it back must give the same order.
        entries.sort_by_key(|key, _| (&**key != "name", &**key != "description"));
    }
    filled.to_value()
}

/// Writes out the defaults, but for those that would stop following a key that is `varied`.
pub(crate) fn fill_defaults(root: &mut Node, varied: &[Vec<&str>]) {
    let is_varied = |key: &str| varied.iter().any(|path| overlap(path, &key.split('.').collect::<Vec<_>>()));
    let run = RunSettings::default();
    fill(root, json!({ "station": {}, "routing": {}, "measure": {}, "run": {} }));
    for (name, section) in root.entries_mut().into_iter().flatten() {
        match &**name {
            "station" => section.each_mut().iter_mut().for_each(|station| fill_station(station, &is_varied)),
            "routing" if !is_varied("routing") => fill(section, json!({ "policy": "random" })),
            "measure" => fill(section, json!({ "quantiles": [0.5, 0.95, 0.99], "variances": false })),
            "claim" => section.each_mut().iter_mut().for_each(|c| fill(c, json!({ "expect": "agrees" }))),
            "run" => {
                fill(section, json!({ "seed": run.seed, "replications": run.replications }));
                if section.get("jobs").is_none() {
                    fill(section, json!({ "precision": RunSettings::PRECISION, "max_jobs": run.max_jobs }));
                }
                fill(section, json!({ "warmup": "auto", "confidence": run.confidence }));
                fill(section, json!({ "significance": run.significance, "tolerance": run.tolerance }));
            }
            _ => {}
        }
    }
}

fn fill_station(station: &mut Node, is_varied: &dyn Fn(&str) -> bool) {
    fill(station, json!({ "servers": 1, "scheduler": "fifo", "speed": 1 }));
    if station.get("setup").is_some() {
        fill(station, json!({ "idle_timer": 0 }));
    } else if !is_varied("station.setup") {
        fill(station, json!({ "setup": 0, "idle_timer": "inf" }));
    }
    fill(station, json!({ "idle_clock": "reset", "wake_after": 1 }));
    let servers = station.get("servers").filter(|_| !is_varied("station.servers"));
    fill(station, json!({ "max_in_setup": servers.map_or("inf".into(), Node::to_value) }));
    fill(station, json!({ "cancel_setup": true, "always_on": 0, "copies": 1, "weight": 1 }));
    if let Some(power) = station.entries_mut().and_then(|entries| entries.get_mut("power")) {
        fill(power, json!({ "off": 0, "busy": 0, "idle": 0, "dynamic": 0, "exponent": 3 }));
        let busy = power.get("busy").filter(|busy| !matches!(busy.item, Item::List(_)));
        if let Some(busy) = busy.filter(|_| !is_varied("station.power.busy")).map(Node::to_value) {
            fill(power, json!({ "setup": busy }));
        }
    }
}

fn fill(table: &mut Node, defaults: Value) {
    let (Some(entries), Value::Object(defaults)) = (table.entries_mut(), defaults) else { return };
    for (key, value) in defaults {
        let default = || Node::from_value(&value, &Origin::new(&key, Place::Nowhere));
        entries.entry(key.as_str().into()).or_insert_with(default);
    }
}

/// Writes a scenario's [`document`](crate::Scenario::document) as a file that gives the same results.
pub fn to_toml(document: &Value) -> String {
    let mut text = String::new();
    let is_tables =
        |value: &Value| value.as_array().is_some_and(|v| !v.is_empty() && v.iter().all(Value::is_object));
    write_entries(&mut text, document, |_, value| !value.is_object() && !is_tables(value));
    for (name, section) in document.as_object().into_iter().flatten() {
        if section.is_object() {
            let over = section.get("over").filter(|over| name == "optimize" && over.is_object());
            text += &format!("\n[{}]\n", key_text(name));
            write_entries(&mut text, section, |key, _| over.is_none() || key != "over");
            if let Some(over) = over {
                text += "\n[optimize.over]\n";
                write_entries(&mut text, over, |_, _| true);
            }
        }
        for table in section.as_array().filter(|_| is_tables(section)).into_iter().flatten() {
            text += &format!("\n[[{}]]\n", key_text(name));
            write_entries(&mut text, table, |_, _| true);
        }
    }
    text.trim_start().to_owned()
}

fn write_entries(text: &mut String, table: &Value, wanted: impl Fn(&str, &Value) -> bool) {
    for (key, value) in table.as_object().into_iter().flatten() {
        if wanted(key, value) && !value.is_null() {
            *text += &(entry_text(key, value) + "\n");
        }
    }
}

fn entry_text(key: &str, value: &Value) -> String {
    format!("{} = {}", key_text(key), value_text(value))
}

fn key_text(key: &str) -> String {
    let bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if bare { key.to_owned() } else { quoted(key) }
}

/// Every JSON string is a TOML string, once DEL is escaped too.
fn quoted(text: &str) -> String {
    Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// Tables go in braces, since an override takes only those as one value.
fn value_text(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Array(values) => format!("[{}]", values.iter().map(value_text).collect::<Vec<_>>().join(", ")),
        Value::Object(map) => {
            format!("{{ {} }}", map.iter().map(|(key, v)| entry_text(key, v)).collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}
