//! An expression as it was written, before its names mean anything.

use std::sync::Arc;

use crate::error::Place;
use crate::operators::{Binary, Comparison, Function};
use crate::units::Unit;

/// A parsed expression.
#[derive(Clone, Debug)]
pub struct Expression {
    pub(crate) text: Arc<str>,
    pub(crate) root: Arc<Syntax>,
    outline: Outline,
}

/// What an expression refers to.
#[derive(Clone, Debug, Default)]
struct Outline {
    names: Vec<Name>,
    functions: Vec<String>,
    has_time_unit: bool,
}

/// A name in an expression: `rho`, `web.response_time`, `$2`, or any text in backticks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Name {
    /// The name, without backticks.
    pub text: String,
    /// Whether it was written in backticks.
    pub backticked: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Syntax {
    Number(f64),
    /// `90s` or `80%`.
    Quantity(f64, Unit, Place),
    Quoted(String, Place),
    Name(Name, Place),
    Negate(Box<Syntax>),
    Not(Box<Syntax>),
    /// Operators applied from left to right. A list keeps a long sum from being a deep tree.
    Chain(Box<Syntax>, Vec<(Binary, Syntax)>),
    Compare(Comparison, Box<[Syntax; 2]>, Place),
    Call(String, Vec<Syntax>, Place),
}

impl Expression {
    pub(crate) fn new(text: Arc<str>, root: Syntax) -> Self {
        let mut outline = Outline::default();
        outline.add(&root, &mut Vec::new());
        Self { text, root: Arc::new(root), outline }
    }

    /// The text that it was parsed from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its distinct free names, in the order written. They include `pi`, which a user may define, and
    /// leave out the variables of sums and the like, and the distribution in `mean(size)`.
    pub fn names(&self) -> &[Name] {
        &self.outline.names
    }

    /// The distinct functions that it calls.
    pub fn functions(&self) -> &[String] {
        &self.outline.functions
    }

    /// Whether it has a unit of time, as in `10min` or `120/h`, which makes the unit of time the second.
    /// `defines` tells the user's own names, which are no units.
    pub fn uses_seconds(&self, defines: impl Fn(&str) -> bool) -> bool {
        self.outline.has_time_unit || self.rate().is_some_and(|(_, unit)| !defines(unit.name))
    }

    /// If it is an inequality, its two sides, and whether the left is to be the lesser.
    pub fn inequality(&self) -> Option<(Self, Self, bool)> {
        let Syntax::Compare(comparison, sides, _) = &*self.root else { return None };
        let at_most = match comparison {
            Comparison::Less | Comparison::AtMost => true,
            Comparison::Greater | Comparison::AtLeast => false,
            Comparison::Equal | Comparison::Unequal => return None,
        };
        let [left, right] = (**sides).clone().map(|side| Self::new(self.text.clone(), side));
        Some((left, right, at_most))
    }

    /// If it is all a rate such as `120/min`, the count and the unit.
    pub(crate) fn rate(&self) -> Option<(f64, Unit)> {
        let Syntax::Chain(count, rest) = &*self.root else { return None };
        let (Syntax::Number(count), [(Binary::Divide, Syntax::Name(name, _))]) = (&**count, &rest[..]) else {
            return None;
        };
        // `1 / d` is far more often a param that was left out than one a day.
        Unit::of_time(&name.text).filter(|_| !name.backticked && name.text != "d").map(|unit| (*count, unit))
    }
}

impl Outline {
    fn add<'a>(&mut self, syntax: &'a Syntax, bound: &mut Vec<&'a Name>) {
        let parts: Vec<&Syntax> = match syntax {
            Syntax::Number(_) | Syntax::Quoted(..) => return,
            Syntax::Quantity(_, unit, _) => return self.has_time_unit |= unit.is_time(),
            Syntax::Name(name, _) if bound.contains(&name) || self.names.contains(name) => return,
            Syntax::Name(name, _) => return self.names.push(name.clone()),
            Syntax::Negate(inner) | Syntax::Not(inner) => vec![inner],
            Syntax::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Syntax::Compare(_, sides, _) => sides.iter().collect(),
            Syntax::Call(function, arguments, _) => {
                self.functions.extend((!self.functions.contains(function)).then(|| function.clone()));
                match (Function::named(function), &arguments[..]) {
                    (Some(Function::Binder(_)), [Syntax::Name(variable, _), from, to, body]) => {
                        self.add(from, bound);
                        self.add(to, bound);
                        bound.push(variable);
                        self.add(body, bound);
                        bound.pop();
                        return;
                    }
                    (Some(Function::OfLaw(_)), [Syntax::Name(..), rest @ ..]) => rest.iter().collect(),
                    _ => arguments.iter().collect(),
                }
            }
        };
        parts.into_iter().for_each(|part| self.add(part, bound));
    }
}
