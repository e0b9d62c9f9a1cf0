//! The scenario as results record it, and the way back from that to a file.

use serde_json::Value;

use crate::error::{Origin, Place};
use crate::keys::fill_defaults;
use crate::node::Node;
use crate::overrides::SEARCHES;
use crate::path::overlap;
use crate::read::ROOT;
use crate::sweep::varied_paths;

/// Writes out the defaults, but for those that would stop following a key that is varied.
pub(crate) fn with_defaults(root: &Node, name: &str) -> Value {
    let (mut filled, varied) = (root.clone(), varied_paths(root));
    let is_varied = |key: &str| varied.iter().any(|path| overlap(path, &key.split('.').collect::<Vec<_>>()));
    fill_defaults(&mut filled, &ROOT, &is_varied);
    named(filled, name)
}

pub(crate) fn named(mut root: Node, name: &str) -> Value {
    if let Some(entries) = root.entries_mut() {
        entries
            .entry("name".into())
            .or_insert_with(|| Node::from_value(&name.into(), &Origin::new("name", Place::Nowhere)));
        // A file has its plain values above its tables, and reading it back must give the same order.
        entries.sort_by_key(|key, _| (&**key != "name", &**key != "description"));
    }
    root.to_value()
}

/// Writes a scenario's [`document`](crate::Scenario::document) as a file that gives the same results.
pub fn to_toml(document: &Value) -> String {
    let mut text = String::new();
    let is_tables =
        |value: &Value| value.as_array().is_some_and(|v| !v.is_empty() && v.iter().all(Value::is_object));
    write_entries(&mut text, document, |_, value| !value.is_object() && !is_tables(value));
    for (name, section) in document.as_object().into_iter().flatten() {
        if section.is_object() {
            let over =
                section.get("over").filter(|over| SEARCHES.contains(&name.as_str()) && over.is_object());
            text += &format!("\n[{}]\n", key_text(name));
            write_entries(&mut text, section, |key, _| over.is_none() || key != "over");
            if let Some(over) = over {
                text += &format!("\n[{name}.over]\n");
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
