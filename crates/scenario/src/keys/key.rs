//! A key: its name, type, limits, default and help.

use serde_json::Value;

use super::options::Options;
use crate::error::Checked;
use crate::node::Node;

#[derive(Clone, Copy)]
pub(crate) struct Key {
    pub name: &'static str,
    pub shape: Shape,
    pub default: Default,
    /// Markdown, for the reference and the schema.
    pub help: &'static str,
    /// What others call the very same thing. They are answered with this key's name.
    pub also_called: &'static [&'static str],
}

/// The type of a key's value. Where a number stands, so may an expression.
#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Number,
    /// From the first to the second.
    Whole(i64, i64),
    /// From 1 to this, or `inf`.
    Limit(i64),
    /// Above 0 and below 1.
    Share,
    Flag,
    Text,
    Choice(&'static dyn Options),
    Distribution,
    /// What a sweep or a search gives a key: a list or a range.
    Values,
    /// A name, and overrides by key.
    Variant,
    Table(&'static dyn Described),
    /// A list, or one such value alone.
    List(&'static Shape),
    /// A table with the user's own keys.
    Named(&'static Shape),
    Either(&'static Shape, &'static Shape),
}

#[derive(Clone, Copy)]
pub(crate) enum Default {
    /// The key can be left out.
    None,
    /// It cannot; this is an example of a value.
    Required(&'static str),
    /// This JSON, which results record.
    Recorded(&'static str),
    /// This JSON, which results leave out, since it would not suit every value of the keys beside it.
    Implied(&'static str),
    /// What happens without it, in words.
    Described(&'static str),
    /// In words, and the value to use and to record, if there is one.
    Rule(&'static str, fn(&Around<'_>) -> Option<Value>),
}

/// What a default can depend on.
pub(crate) struct Around<'a> {
    /// The key's table, as written.
    pub table: &'a Node,
    /// Whether a key of that table differs between points. A recorded default would stop following it.
    pub is_varied: &'a dyn Fn(&str) -> bool,
}

/// A table of keys, whatever it builds.
pub(crate) trait Described: Sync {
    /// Its name in the reference.
    fn title(&self) -> &'static str;

    fn key(&self, place: usize) -> Option<&Key>;

    /// Keys known from elsewhere that mean something else than any here, each with what to write.
    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}

impl dyn Described + '_ {
    pub fn keys(&self) -> impl Iterator<Item = &Key> {
        (0..).map_while(|place| self.key(place))
    }

    pub fn named(&self, name: &str) -> Option<&Key> {
        self.keys().find(|key| key.name == name)
    }
}

/// A table whose keys are read together, by code of its own: its title and its groups of keys.
pub(crate) struct Plain(pub &'static str, pub &'static [&'static [Key]]);

impl Described for Plain {
    fn title(&self) -> &'static str {
        self.0
    }

    fn key(&self, place: usize) -> Option<&Key> {
        self.1.iter().copied().flatten().nth(place)
    }
}

impl Key {
    pub const fn new(name: &'static str, shape: Shape, default: Default, help: &'static str) -> Self {
        Self { name, shape, default, help, also_called: &[] }
    }

    pub const fn also(self, also_called: &'static [&'static str]) -> Self {
        Self { also_called, ..self }
    }

    /// The value to use if the key is left out.
    pub fn default_value(&self, around: &Around<'_>) -> Option<Value> {
        match self.default {
            Default::Recorded(json) | Default::Implied(json) => serde_json::from_str(json).ok(),
            Default::Rule(_, rule) => rule(around),
            Default::None | Default::Required(_) | Default::Described(_) => None,
        }
    }
}

impl Shape {
    /// The table of keys that a value of this shape has, if it is a table or a list of them.
    pub fn table(&self) -> Option<&'static dyn Described> {
        match *self {
            Self::Table(table) => Some(table),
            Self::List(each) => each.table(),
            Self::Either(one, other) => one.table().or(other.table()),
            _ => None,
        }
    }
}

impl Plain {
    /// The value of a key that is required.
    pub fn required<'a>(&self, table: &'a Node, name: &str) -> Checked<&'a Node> {
        table.entries()?;
        match (self as &dyn Described).named(name).map(|key| key.default) {
            Some(Default::Required(example)) => table.require(name, example),
            _ => table.require(name, "..."),
        }
    }
}
