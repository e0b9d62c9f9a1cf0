//! Declared keys as tables in Markdown.

use std::collections::BTreeMap;

use super::key::{Default, Described, Key, Shape};

/// Adds a table, and all tables and choices within it, by their titles. Keys named in `skipped` are left out.
pub(crate) fn markdown(
    table: &dyn Described,
    skipped: &dyn Fn(&str, &Key) -> bool,
    found: &mut BTreeMap<String, String>,
) {
    let mut text = "| Key | Value | Default | Meaning |\n| --- | --- | --- | --- |\n".to_owned();
    for key in table.keys().filter(|key| !skipped(table.title(), key)) {
        text += &format!(
            "| `{}` | {} | {} | {} |\n",
            key.name,
            value(&key.shape),
            default(key.default),
            key.help
        );
        if let Some(inner) = key.shape.table() {
            markdown(inner, skipped, found);
        }
        if let Shape::Choice(options) = key.shape
            && options.names().iter().all(|(_, help)| !help.is_empty())
        {
            let row = |(names, help): &(&[&str], &str)| format!("| `{}` | {help} |\n", names.join("`, `"));
            let rows: String = options.names().iter().map(row).collect();
            found.insert(options.title().to_owned(), format!("| Names | Meaning |\n| --- | --- |\n{rows}"));
        }
    }
    found.insert(table.title().to_owned(), text);
}

fn default(default: Default) -> String {
    match default {
        Default::None | Default::Recorded("{}") => String::new(),
        Default::Required(_) => "required".to_owned(),
        Default::Recorded(json) | Default::Implied(json) => format!("`{}`", json.replace("\"inf\"", "inf")),
        Default::Described(words) | Default::Rule(words, _) => words.to_owned(),
    }
}

fn value(shape: &Shape) -> String {
    match *shape {
        Shape::Number => "number".to_owned(),
        Shape::Whole(least, i64::MAX) => format!("{least} or more"),
        Shape::Whole(least, most) => format!("{} to {}", count(least), count(most)),
        Shape::Limit(most) => format!("1 to {}, or `inf`", count(most)),
        Shape::Share => "between 0 and 1".to_owned(),
        Shape::Flag => "true or false".to_owned(),
        Shape::Text => "text".to_owned(),
        Shape::Choice(options) if options.names().iter().all(|(_, help)| !help.is_empty()) => {
            "name, below".to_owned()
        }
        Shape::Choice(options) => {
            options.names().iter().map(|(names, _)| format!("`{}`", names[0])).collect::<Vec<_>>().join(", ")
        }
        Shape::Distribution => "distribution".to_owned(),
        Shape::List(Shape::Table(_) | Shape::Variant) => "tables".to_owned(),
        Shape::List(Shape::Text) => "texts".to_owned(),
        Shape::List(_) => "numbers".to_owned(),
        Shape::Values | Shape::Variant | Shape::Table(_) | Shape::Named(_) => "table".to_owned(),
        Shape::Either(one, other) => format!("{}, or {}", value(one), value(other)),
    }
}

fn count(number: i64) -> String {
    let (plain, short) = (number.to_string(), format!("{number:e}"));
    if plain.len() > 5 && short.len() < plain.len() { short } else { plain }
}
