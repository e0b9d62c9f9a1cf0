//! Parses expressions with the precedence of mathematics: `-2^2` is -4, and `2^3^2` is 512.

use super::{Binary, Expression, Step, Unary};
use crate::error::{Problem, excerpt};
use crate::limits;
use crate::suggest::instead_of;

const FUNCTIONS: [(&str, Step); 8] = [
    ("sqrt", Step::Unary(Unary::Sqrt)),
    ("exp", Step::Unary(Unary::Exp)),
    ("ln", Step::Unary(Unary::Ln)),
    ("abs", Step::Unary(Unary::Abs)),
    ("floor", Step::Unary(Unary::Floor)),
    ("ceil", Step::Unary(Unary::Ceil)),
    ("min", Step::Binary(Binary::Min)),
    ("max", Step::Binary(Binary::Max)),
];

type Parsed = Result<(), Problem>;

/// Whether an expression can refer to something of this name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && text != "inf"
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || ('\u{300}'..='\u{36f}').contains(&c)
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        if text.len() > limits::EXPRESSION_LENGTH {
            let cause = format!("the expression is longer than the limit of {}", limits::EXPRESSION_LENGTH);
            return Err(Problem::new(cause, "move parts of it into [params]"));
        }
        let mut parser =
            Parser { rest: text, depth: 0, parsed: Self { steps: Vec::new(), names: Vec::new() } };
        parser.sum()?;
        if parser.rest.trim().is_empty() { Ok(parser.parsed) } else { Err(parser.expected("an operator")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
    parsed: Expression,
}

impl<'a> Parser<'a> {
    fn take(&mut self, any_of: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let next = self.rest.chars().next().filter(|c| any_of.contains(c))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !accept(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str) -> Problem {
        let rest = self.rest.trim();
        let remedy = match rest.chars().next() {
            Some('*') => "write a power with ^",
            Some(',') => "write decimals with a point, and no commas between thousands",
            Some(c) if c == '(' || starts_name(c) => "write a product with *, and numbers without units",
            _ => "use numbers, names, + - * / ^ and matching round brackets",
        };
        let place = if rest.is_empty() { "the end".to_owned() } else { format!("`{}`", excerpt(rest)) };
        Problem::new(format!("the expression needs {what} at {place}"), remedy)
    }

    fn sum(&mut self) -> Parsed {
        self.product()?;
        while let Some(sign) = self.take(&['+', '-', '−']) {
            self.product()?;
            self.parsed.steps.push(Step::Binary(if sign == '+' { Binary::Add } else { Binary::Subtract }));
        }
        Ok(())
    }

    fn product(&mut self) -> Parsed {
        self.factor()?;
        while let Some(sign) = self.take(&['*', '×', '/']) {
            self.factor()?;
            self.parsed.steps.push(Step::Binary(if sign == '/' { Binary::Divide } else { Binary::Multiply }));
        }
        Ok(())
    }

    fn factor(&mut self) -> Parsed {
        if self.depth > limits::EXPRESSION_DEPTH {
            let cause =
                format!("the expression is nested deeper than the limit of {}", limits::EXPRESSION_DEPTH);
            return Err(Problem::new(cause, "move parts of it into [params]"));
        }
        self.depth += 1;
        if let Some(sign) = self.take(&['+', '-', '−']) {
            self.factor()?;
            self.parsed.steps.extend((sign != '+').then_some(Step::Unary(Unary::Negate)));
        } else {
            self.atom()?;
            if self.take(&['^']).is_some() {
                self.factor()?;
                self.parsed.steps.push(Step::Binary(Binary::Power));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Parsed {
        if self.take(&['(']).is_some() {
            self.sum()?;
            return self.close(')');
        }
        if self.take(&['`']).is_some() {
            let name = self.take_while(|c| c != '`');
            self.input(&format!("`{name}"));
            return self.close('`');
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return self.number();
        }
        if !self.rest.starts_with(starts_name) {
            return Err(self.expected("a number or a name"));
        }
        match self.take_while(continues_name) {
            name if self.take(&['(']).is_some() => return self.call(name),
            "inf" => self.parsed.steps.push(Step::Number(f64::INFINITY)),
            name => self.input(name),
        }
        Ok(())
    }

    fn close(&mut self, bracket: char) -> Parsed {
        self.take(&[bracket]).map(drop).ok_or_else(|| self.expected(&format!("a closing {bracket}")))
    }

    fn input(&mut self, name: &str) {
        let names = &mut self.parsed.names;
        let index = names.iter().position(|known| known == name).unwrap_or(names.len());
        if index == names.len() {
            names.push(name.to_owned());
        }
        self.parsed.steps.push(Step::Input(index));
    }

    fn number(&mut self) -> Parsed {
        let start = self.rest;
        self.take_while(|c| c.is_ascii_digit() || c == '.' || c == '_');
        let exponent =
            self.rest.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())) {
            self.rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        let text = &start[..start.len() - self.rest.len()];
        let number = text.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
        let problem =
            || Problem::new(format!("`{}` is not a number", excerpt(text)), "write it like 1.5 or 2e-3");
        self.parsed.steps.push(Step::Number(number.ok_or_else(problem)?));
        Ok(())
    }

    fn call(&mut self, name: &str) -> Parsed {
        let Some(&(_, step)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let remedy =
                instead_of(if name == "log" { "ln" } else { name }, FUNCTIONS.map(|(known, _)| known));
            return Err(Problem::new(format!("`{}` is not a function", excerpt(name)), remedy));
        };
        self.sum()?;
        let mut arguments = 1;
        while self.take(&[',']).is_some() {
            self.sum()?;
            self.parsed.steps.push(step);
            arguments += 1;
        }
        match (step, arguments) {
            (Step::Unary(_), 1) => self.parsed.steps.push(step),
            (Step::Binary(_), 2..) => {}
            (Step::Unary(_), _) => {
                return Err(Problem::new(format!("`{name}` takes one value"), "remove the comma"));
            }
            _ => {
                return Err(Problem::new(
                    format!("`{name}` takes two values or more"),
                    "separate them with commas",
                ));
            }
        }
        self.close(')')
    }
}
