//! The tree of a scenario. Each value remembers where it was written; copies share what they do not change.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use serde_json::Value;
use wattq_expr::{Error, Expression};

use crate::error::Origin;

pub(crate) type Entries = IndexMap<Arc<str>, Node>;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub origin: Arc<Origin>,
    pub item: Item,
}

#[derive(Clone, Debug)]
pub(crate) enum Item {
    Integer(i64),
    Float(f64),
    Boolean(bool),
    Text(Arc<Text>),
    List(Arc<Vec<Node>>),
    Table(Arc<Entries>),
}

/// A string, which is parsed the first time that it is used as an expression.
#[derive(Debug)]
pub(crate) struct Text {
    pub text: String,
    parsed: OnceLock<Result<Expression, Error>>,
}

impl Text {
    pub fn expression(&self) -> Result<&Expression, Error> {
        self.parsed.get_or_init(|| Expression::parse(&self.text)).as_ref().map_err(Clone::clone)
    }
}

impl Item {
    pub fn text(text: &str) -> Self {
        Self::Text(Arc::new(Text { text: text.to_owned(), parsed: OnceLock::new() }))
    }

    pub fn table(entries: impl IntoIterator<Item = (Arc<str>, Node)>) -> Self {
        Self::Table(Arc::new(entries.into_iter().collect()))
    }
}

impl Node {
    pub fn from_value(value: &Value, origin: &Arc<Origin>) -> Self {
        let convert = |value| Self::from_value(value, origin);
        let item = match value {
            Value::Null => Item::Float(f64::NAN),
            Value::Bool(flag) => Item::Boolean(*flag),
            Value::Number(n) => n.as_i64().map_or(Item::Float(n.as_f64().unwrap_or(f64::NAN)), Item::Integer),
            Value::String(text) => Item::text(text),
            Value::Array(values) => Item::List(Arc::new(values.iter().map(convert).collect())),
            Value::Object(map) => Item::table(map.iter().map(|(key, v)| (key.as_str().into(), convert(v)))),
        };
        Self { origin: origin.clone(), item }
    }

    pub fn to_value(&self) -> Value {
        match &self.item {
            Item::Integer(integer) => (*integer).into(),
            Item::Float(float) if float.is_finite() => (*float).into(),
            Item::Float(float) => float.to_string().into(),
            Item::Boolean(flag) => (*flag).into(),
            Item::Text(text) => text.text.as_str().into(),
            Item::List(nodes) => nodes.iter().map(Self::to_value).collect(),
            Item::Table(map) => map.iter().map(|(key, node)| (key.to_string(), node.to_value())).collect(),
        }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.item, Item::Table(_))
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        if let Item::Table(entries) = &self.item { entries.get(key) } else { None }
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Self> {
        self.entries_mut()?.get_mut(key)
    }

    pub fn entries_mut(&mut self) -> Option<&mut Entries> {
        if let Item::Table(entries) = &mut self.item { Some(Arc::make_mut(entries)) } else { None }
    }

    /// The entries of a list, or else the value alone, so that `[station]` reads like one `[[station]]`.
    pub fn each(&self) -> &[Self] {
        if let Item::List(nodes) = &self.item { nodes } else { std::slice::from_ref(self) }
    }

    pub fn each_mut(&mut self) -> &mut [Self] {
        match self {
            Self { item: Item::List(nodes), .. } => Arc::make_mut(nodes).as_mut_slice(),
            _ => std::slice::from_mut(self),
        }
    }

    /// Every text in it that could be an expression.
    pub fn texts(&self) -> Vec<&Text> {
        let is_prose = |key: &str, value: &Self| {
            ["name", "description", "baseline", "file", "plot"].contains(&key)
                && !["params.", "let.", "derived."].iter().any(|own| value.origin.key.starts_with(own))
        };
        match &self.item {
            Item::Text(text) => vec![text],
            Item::List(nodes) => nodes.iter().flat_map(Self::texts).collect(),
            Item::Table(entries) => entries
                .iter()
                .filter(|(key, value)| !is_prose(key, value))
                .flat_map(|(_, value)| value.texts())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Follows a path as far as it leads, and tells whether that was to its end.
    pub fn follow<'a>(&self, path: impl IntoIterator<Item = &'a str>) -> (&Self, bool) {
        let mut node = self;
        for step in path {
            let next = match step.parse::<usize>() {
                Ok(index) => node.each().get(index),
                Err(_) => node.each().first().and_then(|first| first.get(step)),
            };
            let Some(next) = next else { return (node, false) };
            node = next;
        }
        (node, true)
    }
}

/// A number as results show it: a whole one without a fraction, and an infinite one as text.
pub(crate) fn number_value(number: f64) -> Value {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        (number as i64).into()
    } else if number.is_finite() {
        number.into()
    } else {
        number.to_string().into()
    }
}
