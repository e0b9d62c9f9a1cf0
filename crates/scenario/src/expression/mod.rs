//! Arithmetic over named values, kept as steps for a stack machine.

mod parse;

pub(crate) use parse::{continues_name, is_name};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Number(f64),
    /// The input at this index.
    Input(usize),
    Unary(Unary),
    Binary(Binary),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unary {
    Negate,
    Sqrt,
    Exp,
    Ln,
    Abs,
    Floor,
    Ceil,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// A parsed expression, whose inputs are its distinct names. A name in backticks keeps the opening one.
#[derive(Clone, Debug)]
pub(crate) struct Expression {
    steps: Vec<Step>,
    names: Vec<String>,
}

impl Expression {
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The value, given one for each name.
    pub fn evaluate(&self, inputs: &[f64]) -> f64 {
        run(&self.steps, &mut Vec::new(), |index| inputs[index])
    }

    /// The steps, with those of `meanings` in place of each name; `None` if there are more than `limit`.
    pub fn substitute(&self, meanings: &[Vec<Step>], limit: usize) -> Option<Vec<Step>> {
        let mut steps = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            match step {
                Step::Input(index) => steps.extend_from_slice(&meanings[index]),
                _ => steps.push(step),
            }
            if steps.len() > limit {
                return None;
            }
        }
        Some(steps)
    }
}

/// Carries out the steps. `stack` is scratch space, which a caller with many rows keeps.
pub(crate) fn run(steps: &[Step], stack: &mut Vec<f64>, input: impl Fn(usize) -> f64) -> f64 {
    stack.clear();
    let mut top = f64::NAN;
    for &step in steps {
        match step {
            Step::Number(number) => stack.push(std::mem::replace(&mut top, number)),
            Step::Input(index) => stack.push(std::mem::replace(&mut top, input(index))),
            Step::Unary(function) => top = function.apply(top),
            Step::Binary(operator) => top = operator.apply(stack.pop().unwrap_or(f64::NAN), top),
        }
    }
    top
}

// libm gives the same bits on every platform, which the system's maths library does not.
impl Unary {
    fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => 0.0 - x,
            Self::Sqrt => x.sqrt(),
            Self::Exp => libm::exp(x),
            Self::Ln => libm::log(x),
            Self::Abs => x.abs(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
        }
    }
}

impl Binary {
    fn apply(self, x: f64, y: f64) -> f64 {
        match self {
            // min, max and pow would otherwise hide a NaN.
            _ if x.is_nan() || y.is_nan() => f64::NAN,
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => libm::pow(x, y),
            Self::Min => x.min(y),
            Self::Max => x.max(y),
        }
    }
}
