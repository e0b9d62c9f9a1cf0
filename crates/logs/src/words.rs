//! Wording that messages share.

use serde_json::Value;
pub(crate) use wattq_expr::{excerpt, listed};

/// The known name that a misspelt one most likely stands for.
pub(crate) fn nearest<'a>(name: &str, known: impl DoubleEndedIterator<Item = &'a str>) -> Option<String> {
    let name = excerpt(name).to_lowercase();
    let likeness = |other: &str| {
        let other = excerpt(other).to_lowercase();
        let contained = name.len().min(other.len()) >= 3 && (other.contains(&name) || name.contains(&other));
        let likeness = strsim::normalized_damerau_levenshtein(&name, &other);
        if contained { 0.5 + likeness / 2.0 } else { likeness }
    };
    let best = known.rev().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|&(likeness, _)| likeness >= 0.5)
        .map(|(_, other)| format!("did you mean `{}`?", excerpt(other)))
}

/// A number to so many significant digits, as TOML and people read it.
pub fn rounded(number: f64, digits: usize) -> String {
    let short: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    if short == 0.0 || (1e-4..1e12).contains(&short.abs()) { short.to_string() } else { format!("{short:e}") }
}

/// A value as TOML writes it on one line.
pub fn inline_toml(value: &Value) -> String {
    match value {
        Value::String(text) => quoted(text),
        Value::Number(number) => rounded(number.as_f64().unwrap_or(f64::NAN), 15),
        Value::Array(items) => format!("[{}]", items.iter().map(inline_toml).collect::<Vec<_>>().join(", ")),
        Value::Object(table) => {
            let entries: Vec<String> =
                table.iter().map(|(key, value)| format!("{key} = {}", inline_toml(value))).collect();
            format!("{{ {} }}", entries.join(", "))
        }
        Value::Bool(_) | Value::Null => value.to_string(),
    }
}

/// Text as a TOML string.
pub(crate) fn quoted(text: &str) -> String {
    // JSON's escapes are TOML's too, but JSON leaves DEL as it is.
    Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// The value of `time` that names these columns or this expression.
pub(crate) fn time_value(parts: &[String]) -> String {
    match parts {
        [one] => quoted(one),
        _ => format!("[{}]", parts.iter().map(|part| quoted(part)).collect::<Vec<_>>().join(", ")),
    }
}
