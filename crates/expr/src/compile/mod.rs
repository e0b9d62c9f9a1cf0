//! Looks up the names of an expression.

mod call;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::error::{Error, Place};
use crate::law::Law;
use crate::limits;
use crate::names::{Meaning, Names};
use crate::operators::{Binary, Comparison, OfLaw, Unary};
use crate::program::Program;
use crate::syntax::{Expression, Name, Syntax};
use crate::term::{LawCall, Once, Term, Text};

/// How deep programs may lie within each other, which evaluation follows on the stack.
const GREATEST_HEIGHT: usize = 2_500;
/// How deep compiling may go through definitions.
const GREATEST_DEPTH: usize = 4 * limits::DEPTH;

type Compiled = Result<Term, Error>;

impl Program {
    /// Looks up each name and function of an expression.
    pub fn compile(expression: &Expression, names: &mut dyn Names) -> Result<Self, Error> {
        let mut compiler = Compiler {
            names,
            locals: Vec::new(),
            visible_from: 0,
            expanding: Vec::new(),
            constants: HashMap::new(),
            texts: Vec::new(),
            depth: 0,
            found: Found::default(),
        };
        let term = match expression.rate() {
            Some((count, unit))
                if compiler.own(&expression.names()[0], None)?.is_none()
                    && compiler.names.definition(unit.name).is_none() =>
            {
                Term::Number(unit.rate(count))
            }
            _ => compiler.term(&expression.root)?,
        };
        let Found { slots, size, height, .. } = compiler.found;
        Ok(Self { term: term.into(), slots, size, height })
    }
}

struct Compiler<'a> {
    names: &'a mut dyn Names,
    /// The bound variables, outermost first.
    locals: Vec<String>,
    /// Where those of the definition being written out begin.
    visible_from: usize,
    /// The definitions being written out.
    expanding: Vec<String>,
    /// The parts that depend on nothing, with their sizes, by where they are written.
    constants: HashMap<(usize, Range<usize>), (Term, usize)>,
    /// Their texts, held so that no other text takes one's address.
    texts: Vec<Arc<str>>,
    depth: usize,
    found: Found,
}

/// What has been met so far. The lists only grow, so a part's share is what it adds.
#[derive(Default)]
struct Found {
    slots: Vec<usize>,
    /// For each use of a bound variable its place in `locals`, and `None` for each use of a slot.
    reads: Vec<Option<usize>>,
    laws: Vec<Arc<dyn Law>>,
    cases: usize,
    binders: usize,
    size: usize,
    height: usize,
}

enum Operand {
    Number(Term),
    Text(Text),
}

impl Compiler<'_> {
    fn term(&mut self, syntax: &Syntax) -> Compiled {
        self.depth += 1;
        self.grow(1, 0)?;
        let term = match syntax {
            Syntax::Number(number) => Ok(Term::Number(*number)),
            Syntax::Quantity(_, unit, place) if self.names.defines(unit.name) => {
                Err(ambiguous(unit.name, place))
            }
            Syntax::Quantity(count, unit, _) => Ok(Term::Number(unit.amount(*count))),
            Syntax::Quoted(text, place) => {
                self.names.number_in(text).map(Term::Number).ok_or_else(|| not_a_number(place))
            }
            Syntax::Name(name, place) => self.name(name, None, place).and_then(|operand| match operand {
                Operand::Number(term) => Ok(term),
                Operand::Text(_) => Err(not_a_number(place)),
            }),
            Syntax::Negate(inner) => self.term(inner).map(|inner| Term::Unary(Unary::Negate, inner.into())),
            Syntax::Not(inner) => self.term(inner).map(|inner| Term::Unary(Unary::Not, inner.into())),
            Syntax::Chain(first, rest) => self.chain(first, rest),
            Syntax::Compare(comparison, sides, place) => self.compare(*comparison, sides, place),
            Syntax::Call(name, arguments, place) => {
                self.call(name, arguments, place).map_err(|error| error.at(place))
            }
        };
        self.depth -= 1;
        term
    }

    fn grow(&mut self, size: usize, height: usize) -> Result<(), Error> {
        self.found.size += size;
        self.found.height = self.found.height.max(self.depth + height);
        let cause = if self.found.size > limits::LENGTH {
            format!("written out, it is longer than the limit of {}", limits::LENGTH)
        } else if self.depth > GREATEST_DEPTH || self.found.height > GREATEST_HEIGHT {
            "written out, it is nested too deeply".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(cause, "build it from fewer derived metrics or entries of [let]"))
    }

    fn chain(&mut self, first: &Syntax, rest: &[(Binary, Syntax)]) -> Compiled {
        let mut first = self.term(first)?;
        let mut terms = Vec::with_capacity(rest.len());
        for (operator, operand) in rest {
            let term = self.term(operand)?;
            let is_from_one =
                terms.is_empty() && matches!((&first, operator), (Term::Number(1.0), Binary::Subtract));
            match is_from_one.then(|| complement(&term)).flatten() {
                Some(tail) => first = tail,
                None => terms.push((*operator, term)),
            }
        }
        Ok(if terms.is_empty() { first } else { Term::Chain(first.into(), terms) })
    }

    fn compare(&mut self, comparison: Comparison, [left, right]: &[Syntax; 2], place: &Place) -> Compiled {
        self.found.cases += 1;
        let mut side = |this: &Syntax, other: &Syntax| match (this, other) {
            (Syntax::Quoted(text, _), _) => Ok(Operand::Text(Text::Quoted(text.clone()))),
            (Syntax::Name(name, place), Syntax::Quoted(text, _)) => self.name(name, Some(text), place),
            (Syntax::Name(name, place), _) => self.name(name, None, place),
            _ => self.term(this).map(Operand::Number),
        };
        let (left, right) = match (side(left, right)?, side(right, left)?) {
            (Operand::Text(left), Operand::Text(right)) => {
                return Ok(Term::CompareTexts(comparison, [left, right].into()));
            }
            sides => sides,
        };
        let mut number = |operand| match operand {
            Operand::Number(term) => Some(term),
            Operand::Text(Text::Quoted(text)) => self.names.number_in(&text).map(Term::Number),
            Operand::Text(Text::Input(_)) => None,
        };
        let (Some(left), Some(right)) = (number(left), number(right)) else {
            let cause = format!("{} compares text with a number", place.quoted());
            return Err(Error::new(cause, "put text in quotes, and numbers without").at(place));
        };
        Ok(Term::Chain(left.into(), vec![(Binary::Compare(comparison), right)]))
    }

    fn name(&mut self, name: &Name, beside: Option<&str>, place: &Place) -> Result<Operand, Error> {
        let level = self.locals.iter().rposition(|local| *local == name.text);
        if level.is_none_or(|level| level < self.visible_from) {
            if let Some(definition) = self.names.definition(&name.text).filter(|it| it.parameters.is_empty())
            {
                let whole = Place { text: definition.body.text.clone(), span: 0..0 };
                let term = self.hoisted(&whole, |compiler| compiler.expand(&name.text, &definition, &[]));
                return term.map(Operand::Number).map_err(|error| error.at(place));
            }
            if let Some(operand) = self.own(name, beside).map_err(|error| error.at(place))? {
                return Ok(operand);
            }
        }
        if let Some(level) = level {
            self.found.reads.push(Some(level));
            return Ok(Operand::Number(Term::Local(self.locals.len() - 1 - level)));
        }
        if ["pi", "π"].contains(&name.text.as_str()) && !name.backticked {
            return Ok(Operand::Number(Term::Number(std::f64::consts::PI)));
        }
        Err(self.names.unknown(name).at(place))
    }

    fn own(&mut self, name: &Name, beside: Option<&str>) -> Result<Option<Operand>, Error> {
        let Some(meaning) = self.names.meaning(name, beside)? else { return Ok(None) };
        Ok(Some(match meaning {
            Meaning::Number(number) => Operand::Number(Term::Number(number)),
            Meaning::Input(slot) => Operand::Number(Term::Input(self.read(slot))),
            Meaning::TextInput(slot) => Operand::Text(Text::Input(self.read(slot))),
            Meaning::Program(program) => {
                self.grow(program.size.saturating_sub(1), program.height)?;
                program.slots.iter().for_each(|&slot| _ = self.read(slot));
                Operand::Number(Term::Shared(program.term))
            }
        }))
    }

    fn read(&mut self, slot: usize) -> usize {
        self.found.reads.push(None);
        if !self.found.slots.contains(&slot) {
            self.found.slots.push(slot);
        }
        slot
    }

    /// Compiles a part, which is evaluated only once if it reads nothing from outside itself.
    fn hoisted(&mut self, place: &Place, compile: impl FnOnce(&mut Self) -> Compiled) -> Compiled {
        let key = (Arc::as_ptr(&place.text).addr(), place.span.clone());
        if let Some((term, size)) = self.constants.get(&key).cloned() {
            return self.grow(size, 0).map(|()| term);
        }
        let (reads, size) = (self.found.reads.len(), self.found.size);
        let term = compile(self)?;
        let is_inside = |read: &Option<usize>| read.is_some_and(|level| level >= self.locals.len());
        if !self.found.reads[reads..].iter().all(is_inside) {
            return Ok(term);
        }
        let once = Term::Once(Arc::new(Once { term, value: OnceLock::new() }));
        self.constants.insert(key, (once.clone(), self.found.size - size));
        self.texts.push(place.text.clone());
        Ok(once)
    }
}

/// 1 minus a `cdf` as one term. The difference would lose the digits of a far tail, on which heavy moments rest.
fn complement(term: &Term) -> Option<Term> {
    match term {
        Term::OfLaw(call) if call.function == OfLaw::Cdf => {
            Some(Term::OfLaw(LawCall { complement: !call.complement, ..(**call).clone() }.into()))
        }
        Term::Once(once) => {
            Some(Term::Once(Arc::new(Once { term: complement(&once.term)?, value: OnceLock::new() })))
        }
        _ => None,
    }
}

fn not_a_number(place: &Place) -> Error {
    let cause = format!("{} is text, where a number is needed", place.quoted());
    Error::new(cause, "only compare text, as in app == 'shop'; a name with spaces goes in backticks")
        .at(place)
}

fn ambiguous(unit: &str, place: &Place) -> Error {
    let cause = format!("in {}, `{unit}` could be the unit or your own `{unit}`", place.quoted());
    Error::new(cause, "write a product with *, or spell the unit out, as in 90seconds or 2hours").at(place)
}
