//! Parses with the precedence of mathematics: `-2^2` is -4, and `2^3^2` is 512.
//!
//! No word but `inf` is reserved: a keyword counts only where a name could not stand.

mod scan;

use std::sync::Arc;

use self::scan::{Scanner, starts_name};
pub use self::scan::{continues_name, is_name};
use crate::error::Error;
use crate::limits;
use crate::operators::{Binary, Comparison};
use crate::syntax::{Expression, Name, Syntax};
use crate::units::Unit;

type Parsed = Result<Syntax, Error>;

// Formulas are pasted from papers, whose signs are not ASCII.
const SIGNS: [(&str, Binary); 4] =
    [("+", Binary::Add), ("-", Binary::Subtract), ("−", Binary::Subtract), ("–", Binary::Subtract)];
const FACTORS: [(&str, Binary); 5] = [
    ("*", Binary::Multiply),
    ("×", Binary::Multiply),
    ("·", Binary::Multiply),
    ("⋅", Binary::Multiply),
    ("/", Binary::Divide),
];
const COMPARISONS: [(&str, Comparison); 9] = [
    ("<=", Comparison::AtMost),
    ("≤", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("≥", Comparison::AtLeast),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("≠", Comparison::Unequal),
];

impl Expression {
    /// Parses a text. Its names and functions are looked up later, by [`Program::compile`](crate::Program::compile).
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.len() > limits::LENGTH {
            let cause = format!("the expression is longer than the limit of {}", limits::LENGTH);
            return Err(Error::new(cause, "move parts of it into [params]"));
        }
        let text: Arc<str> = text.into();
        let mut parser = Parser { scanner: Scanner::new(&text), depth: 0 };
        let root = parser.either()?;
        if !parser.scanner.ahead().is_empty() {
            return Err(parser.scanner.expected("an operator"));
        }
        Ok(Self::new(text.clone(), root))
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    depth: usize,
}

impl Parser<'_> {
    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Parsed,
        operator: fn(&mut Scanner<'_>) -> Option<Binary>,
    ) -> Parsed {
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(operator) = operator(&mut self.scanner) {
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Syntax::Chain(first.into(), rest) })
    }

    fn deeper(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth > limits::DEPTH {
            let cause = format!("the expression is nested deeper than the limit of {}", limits::DEPTH);
            return Err(Error::new(cause, "move parts of it into [params]"));
        }
        self.depth += 1;
        let parsed = part(self);
        self.depth -= 1;
        parsed
    }

    fn either(&mut self) -> Parsed {
        self.chain(Self::both, |scanner| scanner.take_keyword("or").then_some(Binary::Or))
    }

    fn both(&mut self) -> Parsed {
        self.chain(Self::negation, |scanner| scanner.take_keyword("and").then_some(Binary::And))
    }

    fn negation(&mut self) -> Parsed {
        let mut after = self.scanner.clone();
        let starts_operand = |c: char| continues_name(c) || "(`'\"$".contains(c);
        if after.take_keyword("not")
            && after.ahead().starts_with(starts_operand)
            && !["and", "or"].contains(&after.clone().word())
        {
            self.scanner = after;
            return Ok(Syntax::Not(self.deeper(Self::negation)?.into()));
        }
        let start = self.scanner.offset();
        let left = self.sum()?;
        let Some(comparison) = self.scanner.take_any(&COMPARISONS) else { return Ok(left) };
        let right = self.sum()?;
        Ok(Syntax::Compare(comparison, [left, right].into(), self.scanner.since(start)))
    }

    fn sum(&mut self) -> Parsed {
        self.chain(Self::product, |scanner| scanner.take_any(&SIGNS))
    }

    fn product(&mut self) -> Parsed {
        self.chain(|parser| parser.deeper(Self::factor), |scanner| scanner.take_any(&FACTORS))
    }

    fn factor(&mut self) -> Parsed {
        if let Some(sign) = self.scanner.take_any(&SIGNS) {
            let factor = self.deeper(Self::factor)?;
            return Ok(if sign == Binary::Add { factor } else { Syntax::Negate(factor.into()) });
        }
        let base = self.atom()?;
        if !self.scanner.take("^") {
            return Ok(base);
        }
        Ok(Syntax::Chain(base.into(), vec![(Binary::Power, self.deeper(Self::factor)?)]))
    }

    fn atom(&mut self) -> Parsed {
        if self.scanner.take("(") {
            let inner = self.either()?;
            return self.scanner.close(")").map(|()| inner);
        }
        let start = self.scanner.offset();
        if !self.scanner.ahead().starts_with(starts_name) {
            return self.literal(start);
        }
        let word = self.scanner.word().to_owned();
        if !self.scanner.take("(") {
            let name = Name { text: word, backticked: false };
            let is_infinite = name.text == "inf";
            return Ok(if is_infinite {
                Syntax::Number(f64::INFINITY)
            } else {
                Syntax::Name(name, self.scanner.since(start))
            });
        }
        let mut arguments = vec![self.either()?];
        while self.scanner.take(",") {
            arguments.push(self.either()?);
        }
        self.scanner.close(")")?;
        Ok(Syntax::Call(word, arguments, self.scanner.since(start)))
    }

    fn literal(&mut self, start: usize) -> Parsed {
        let scanner = &mut self.scanner;
        if let Some(mark) = ["`", "'", "\""].into_iter().find(|mark| scanner.take(mark)) {
            let text = scanner.take_while(|c| !mark.contains(c)).to_owned();
            scanner.close(mark)?;
            let place = scanner.since(start);
            return Ok(if mark == "`" {
                Syntax::Name(Name { text, backticked: true }, place)
            } else {
                Syntax::Quoted(text, place)
            });
        }
        if scanner
            .ahead()
            .strip_prefix('$')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            scanner.take("$");
            let text = format!("${}", scanner.take_while(|c| c.is_ascii_digit()));
            return Ok(Syntax::Name(Name { text, backticked: false }, scanner.since(start)));
        }
        if !scanner.ahead().starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(scanner.expected("a number or a name"));
        }
        let number = scanner.number()?;
        let mut after = scanner.clone();
        let unit = if after.take("%") { Some(Unit::PERCENT) } else { Unit::of_time(after.word()) };
        let Some(unit) = unit.filter(|_| !after.ahead().starts_with('(')) else {
            return Ok(Syntax::Number(number));
        };
        *scanner = after;
        Ok(Syntax::Quantity(number, unit, scanner.since(start)))
    }
}
