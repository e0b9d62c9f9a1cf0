//! The JSON Schema of a scenario, for editors.

use serde_json::{Map, Value, json};

use crate::read::FAMILIES;

/// A JSON Schema (draft 7) that lets an editor complete and check a scenario's keys.
pub fn json_schema() -> Value {
    let mut schema = table(json!({
        "name": text("The name in results; by default the file's."),
        "description": text("What the scenario asks."),
        "params": named("Named numbers, for use in expressions.", to("number")),
        "arrivals": table(json!({
            "rate": number("Poisson arrivals per unit time; a batch counts once."),
            "interarrival": law("The gap between arrivals."),
            "trace": trace(),
            "batch": law("Jobs per arrival."),
        })),
        "jobs": table(json!({ "size": law("The work in one job.") })),
        "station": one_or_more(to("station")),
        "routing": table(json!({
            "policy": one_of(&["random", "round_robin", "shortest_queue", "power_of_d", "pack"]),
            "choices": number("Stations that power_of_d compares."),
            "limit": number("Jobs that pack puts on a station before it uses the next."),
        })),
        "measure": table(json!({
            "quantiles": numbers("Quantiles of the response time, such as 0.99."),
            "variances": flag("Whether to add variances."),
            "state_probabilities": number("Adds the share of time with n jobs, up to this n."),
            "size_bins": numbers("Edges of the sizes by which to split the response time."),
        })),
        "derived": named("Further metrics, as expressions over metrics and params.", json!({ "type": "string" })),
        "sweep": named("Values for each param or dotted path; every combination runs.", to("values")),
        "variant": one_or_more(json!({
            "description": "A name, and overrides by param or dotted path.",
            "type": "object", "required": ["name"], "properties": { "name": { "type": "string" } },
        })),
        "claim": one_or_more(requiring(&["metric", "equals"], table(json!({
            "name": text("The name in results."),
            "metric": text("A metric or derived metric."),
            "equals": number("The formula to test, over params."),
            "expect": one_of(&["agrees", "disagrees"]),
        })))),
        "optimize": table(json!({
            "minimize": text("An expression over metrics and params."),
            "subject_to": one_or_more(text("An inequality, such as response_time_p99 <= 12.")),
            "over": named("The range of each param or dotted path.", to("values")),
        })),
        "run": run(),
    }));
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "wattq scenario".into();
    schema["definitions"] = json!({
        "number": { "type": ["number", "string"] },
        "distribution": distribution(),
        "station": station(),
        "values": values(),
    });
    schema
}

fn station() -> Value {
    let policies = table(json!({
        "policy": one_of(&["gated", "static", "linear", "power_law", "table"]),
        "value": number("The speed, under gated or static."),
        "unit": number("The speed for each job, under linear."),
        "exponent": number("Under power_law, speed is min(scale * jobs^exponent, max)."),
        "scale": number("The speed with one job, under power_law."),
        "max": number("The highest speed, under power_law."),
        "speeds": numbers("The speed with 1, 2, ... jobs, under table; the last repeats."),
    }));
    table(json!({
        "servers": number("Servers on the queue."),
        "scheduler": one_of(&["fifo", "ps", "las", "srpt"]),
        "speed": { "description": "Work per unit time.", "anyOf": [to("number"), policies] },
        "setup": law("The time from off to on."),
        "idle_timer": law("Idle time before switching off; 0 if setup is given, else inf."),
        "idle_clock": one_of(&["reset", "cumulative"]),
        "wake_after": number("Arrivals that must wait before the first server starts."),
        "max_in_setup": number("The most servers in setup at once."),
        "cancel_setup": flag("Whether a setup that no job needs is dropped."),
        "always_on": number("Servers that never switch off."),
        "power": table(json!({
            "off": number("Power when off."),
            "setup": number("Power in setup; by default as when busy."),
            "busy": numbers("Power when busy, or a list as long as the table of speeds."),
            "idle": number("Power when idle."),
            "dynamic": number("Adds dynamic * speed^exponent."),
            "exponent": number("3 by default."),
        })),
        "copies": number("How many such stations there are."),
        "weight": number("Each copy's share under random routing."),
    }))
}

fn run() -> Value {
    table(json!({
        "seed": number("Determines every random number."),
        "replications": number("Independent runs of each point."),
        "jobs": number("Measured jobs per replication, for a run of fixed size."),
        "precision": { "anyOf": [
            number("The relative half-width to reach for response_time and power."),
            named("The relative half-width to reach for each metric.", to("number")),
        ] },
        "max_jobs": number("The most jobs to spend on a point."),
        "warmup": number("Jobs to discard at the start, or \"auto\"."),
        "confidence": number("The level of the intervals."),
        "significance": number("The chance of any false disagreement in an invocation."),
        "tolerance": number("The largest relative half-width that can earn agrees."),
    }))
}

fn distribution() -> Value {
    let mut forms = vec![to("number")];
    for (family, ways) in FAMILIES {
        for (keys, _) in ways {
            let mut properties = if family == "empirical" { file_keys() } else { Map::new() };
            properties.insert("dist".into(), one_of(&[family]));
            for &key in *keys {
                let value = match key {
                    "values" | "probs" | "rates" => one_or_more(to("number")),
                    "file" | "column" => json!({ "type": "string" }),
                    _ => to("number"),
                };
                properties.entry(key).or_insert(value);
            }
            forms.push(requiring(&[&["dist"], *keys].concat(), table(properties.into())));
        }
    }
    json!({ "anyOf": forms })
}

fn file_keys() -> Map<String, Value> {
    let keys = [
        ("file", text("A table, relative to the scenario.")),
        ("delimiter", text("The character between cells; found automatically by default.")),
        ("decimal", json!({ "description": "The decimal mark.", "enum": [".", ","] })),
        ("encoding", text("The code page, such as windows-1252.")),
        ("header_row", number("The row that names the columns, from 1.")),
    ];
    keys.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn trace() -> Value {
    let mut properties = file_keys();
    let keys = [
        ("time", text("The column of arrival times: numbers or date-times.")),
        ("size", text("A column, or an expression over columns and params.")),
        ("time_scale", number("Multiplies the times: 0.001 turns milliseconds into seconds.")),
        ("date_order", one_of(&["dmy", "mdy", "ymd"])),
        ("time_zone", text("The zone of date-times that name none, such as Europe/Berlin.")),
    ];
    properties.extend(keys.map(|(key, value)| (key.to_owned(), value)));
    requiring(&["file", "time"], table(properties.into()))
}

fn values() -> Value {
    let range = table(json!({
        "from": number("The first value."),
        "to": number("The last value."),
        "step": number("The distance between values."),
        "points": number("The number of values."),
        "log": flag("Whether to space values by a constant factor."),
        "integer": flag("Whether to take only whole numbers."),
    }));
    let dotted =
        json!({ "type": "object", "additionalProperties": to("values"), "not": { "required": ["from"] } });
    json!({ "anyOf": [{ "type": ["array", "number", "string", "boolean"] }, requiring(&["from", "to"], range), dotted] })
}

fn table(properties: Value) -> Value {
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}

fn requiring(keys: &[&str], mut table: Value) -> Value {
    table["required"] = keys.into();
    table
}

fn named(description: &str, each: Value) -> Value {
    json!({ "description": description, "type": "object", "additionalProperties": each })
}

fn to(definition: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{definition}") })
}

fn one_or_more(each: Value) -> Value {
    json!({ "anyOf": [each, { "type": "array", "items": each }] })
}

/// The list lets an editor complete the names, and the pattern allows any letter case.
fn one_of(names: &[&str]) -> Value {
    let any_case =
        |name: &&str| name.chars().map(|c| format!("[{c}{}]", c.to_ascii_uppercase())).collect::<String>();
    let pattern = format!("^({})$", names.iter().map(any_case).collect::<Vec<_>>().join("|"));
    json!({ "anyOf": [{ "enum": names }, { "type": "string", "pattern": pattern }] })
}

fn text(description: &str) -> Value {
    json!({ "description": description, "type": "string" })
}

fn flag(description: &str) -> Value {
    json!({ "description": description, "type": "boolean" })
}

fn number(description: &str) -> Value {
    json!({ "description": description, "type": ["number", "string"] })
}

fn numbers(description: &str) -> Value {
    json!({ "description": description, "type": ["array", "number", "string"], "items": to("number") })
}

fn law(description: &str) -> Value {
    json!({ "description": description, "allOf": [to("distribution")] })
}
