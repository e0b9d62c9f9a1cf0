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
    pub(crate) names: Vec<Name>,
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
        let mut names = Vec::new();
        root.collect_names(&mut Vec::new(), &mut names);
        Self { text, root: Arc::new(root), names }
    }

    /// The text that it was parsed from.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its distinct free names, in the order written. They include `pi`, which a user may define, and
    /// leave out the variables of sums and the like, and the distribution in `mean(size)`.
    pub fn names(&self) -> &[Name] {
        &self.names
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

impl Syntax {
    fn collect_names<'a>(&'a self, bound: &mut Vec<&'a Name>, names: &mut Vec<Name>) {
        let parts: Vec<&Self> = match self {
            Self::Number(_) | Self::Quantity(..) | Self::Quoted(..) => return,
            Self::Name(name, _) => {
                if !bound.contains(&name) && !names.contains(name) {
                    names.push(name.clone());
                }
                return;
            }
            Self::Negate(inner) | Self::Not(inner) => vec![inner],
            Self::Chain(first, rest) => {
                [&**first].into_iter().chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Self::Compare(_, sides, _) => sides.iter().collect(),
            Self::Call(function, arguments, _) => match (Function::named(function), &arguments[..]) {
                (Some(Function::Binder(_)), [Self::Name(variable, _), from, to, body]) => {
                    from.collect_names(bound, names);
                    to.collect_names(bound, names);
                    bound.push(variable);
                    body.collect_names(bound, names);
                    bound.pop();
                    return;
                }
                (Some(Function::OfLaw(_)), [Self::Name(..), rest @ ..]) => rest.iter().collect(),
                _ => arguments.iter().collect(),
            },
        };
        parts.into_iter().for_each(|part| part.collect_names(bound, names));
    }
}
