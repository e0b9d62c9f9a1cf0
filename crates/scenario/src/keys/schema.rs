//! JSON Schema (draft 7) for declared keys.

use serde_json::{Map, Value, json};

use super::key::{Default, Described, Key, Shape};

/// Tables that stand under `definitions`, by their titles.
const DEFINED: [&str; 1] = ["station"];

/// The schema of a table.
pub(crate) fn schema_of(table: &dyn Described) -> Value {
    let properties: Map<_, _> = table.keys().map(|key| (key.name.to_owned(), property(key))).collect();
    let mut schema = json!({ "type": "object", "additionalProperties": false, "properties": properties });
    let required = table.keys().filter(|key| matches!(key.default, Default::Required(_)));
    let required: Vec<_> = required.map(|key| key.name).collect();
    if !required.is_empty() {
        schema["required"] = required.into();
    }
    schema
}

/// What [`schema_of`] refers to, given the forms of a distribution and the keys of a range.
pub(crate) fn definitions(root: &dyn Described, distributions: Vec<Value>, range: &dyn Described) -> Value {
    let dotted =
        json!({ "type": "object", "additionalProperties": to("values"), "not": { "required": ["from"] } });
    let mut definitions = json!({
        "number": of(&Shape::Number),
        "distribution": { "anyOf": ([vec![to("number")], distributions].concat()) },
        "values": { "anyOf": [{ "type": ["array", "number", "string", "boolean"] }, schema_of(range), dotted] },
    });
    for table in
        root.keys().filter_map(|key| key.shape.table()).filter(|table| DEFINED.contains(&table.title()))
    {
        definitions[table.title()] = schema_of(table);
    }
    definitions
}

fn property(key: &Key) -> Value {
    let mut schema = of(&key.shape);
    if schema.get("$ref").is_some() {
        // Draft 7 ignores whatever stands beside a reference.
        schema = json!({ "allOf": [schema] });
    }
    let mut description = key.help.to_owned();
    if let Shape::Limit(most) = key.shape {
        description += &format!(" At most {most}, or `inf`.");
    }
    match key.default {
        Default::Recorded(json) | Default::Implied(json) => {
            schema["default"] = serde_json::from_str(json).unwrap_or_default()
        }
        Default::Described(words) | Default::Rule(words, _) => {
            description += &format!(" By default: {words}.")
        }
        Default::None | Default::Required(_) => {}
    }
    schema["description"] = description.into();
    schema
}

fn of(shape: &Shape) -> Value {
    match *shape {
        Shape::Number => json!({ "type": ["number", "string"] }),
        Shape::Whole(least, most) => {
            json!({ "type": ["number", "string"], "minimum": least, "maximum": most })
        }
        Shape::Limit(_) => json!({ "type": ["number", "string"], "minimum": 1 }),
        Shape::Share => json!({ "type": ["number", "string"], "exclusiveMinimum": 0, "exclusiveMaximum": 1 }),
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Text => json!({ "type": "string" }),
        Shape::Choice(options) => {
            one_of(&options.names().into_iter().map(|(names, _)| names).collect::<Vec<_>>())
        }
        Shape::Distribution => to("distribution"),
        Shape::Values => to("values"),
        Shape::Variant => {
            json!({ "type": "object", "required": ["name"], "properties": { "name": { "type": "string" } } })
        }
        Shape::Table(table) if DEFINED.contains(&table.title()) => to(table.title()),
        Shape::Table(table) => schema_of(table),
        Shape::List(each) => json!({ "anyOf": [of(each), { "type": "array", "items": of(each) }] }),
        Shape::Named(each) => json!({ "type": "object", "additionalProperties": of(each) }),
        Shape::Either(one, other) => json!({ "anyOf": [of(one), of(other)] }),
    }
}

fn to(definition: &str) -> Value {
    json!({ "$ref": format!("#/definitions/{definition}") })
}

/// The list lets an editor complete each option's first name, and the pattern allows all its names in any case.
pub(crate) fn one_of(options: &[&[&str]]) -> Value {
    let any_case =
        |name: &&str| name.chars().map(|c| format!("[{c}{}]", c.to_ascii_uppercase())).collect::<String>();
    let pattern = format!("^({})$", options.concat().iter().map(any_case).collect::<Vec<_>>().join("|"));
    let first_names: Vec<_> = options.iter().map(|names| names[0]).collect();
    json!({ "anyOf": [{ "enum": first_names }, { "type": "string", "pattern": pattern }] })
}
