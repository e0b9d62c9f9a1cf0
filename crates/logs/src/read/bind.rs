//! Says what the names in a key's text mean, and how the cells of each column are to be read.

use wattq_expr::{Error, Meaning, Name, Names, Program};

use super::formula::{Formula, Reading, truth};
use crate::cell::{Cells, DAY, Instant, Nature};
use crate::error::LogError;
use crate::format::Table;
use crate::wanted::Term;
use crate::words::excerpt;

/// A number this large may be a time since 1970, and so rules out counting date-times from a nearer day.
const EPOCH_LIKE: f64 = 1e8;

struct Binder<'a> {
    table: &'a Table<'a>,
    term: &'a Term,
    formula: Formula,
    has_quoted_date: bool,
}

fn is_dated(nature: Nature) -> bool {
    matches!(nature, Nature::Date | Nature::DateTime)
}

impl Names for Binder<'_> {
    fn meaning(&mut self, name: &Name, beside: Option<&str>) -> Result<Option<Meaning>, Error> {
        let found =
            self.table.header.find(&name.text).map_err(|error| Error::new(error.cause, error.remedy))?;
        let column = match (found, self.term.param(name)) {
            (Some(column), None) => column,
            (Some(_), Some(_)) => return Err(in_doubt(name)),
            (None, param) => return Ok(param.or(truth(&name.text)).map(Meaning::Number)),
        };
        let (nature, quoted) = (self.table.nature(column), beside.map(Nature::of));
        let is_clock = |nature| matches!(nature, Nature::TimeOfDay | Nature::Duration);
        let holds_truths = || self.table.sampled(column).any(|cell| truth(cell).is_some());
        let reading = match quoted {
            Some(Nature::TimeOfDay) if is_dated(nature) => {
                let cause =
                    format!("`{}` has dates, and is compared with a time of day alone", excerpt(&name.text));
                return Err(Error::new(cause, "add the date, as in '2025-03-01 09:00'"));
            }
            None | Some(Nature::Date | Nature::DateTime | Nature::TimeOfDay)
                if self.table.holds_moments(column) =>
            {
                Reading::Moment
            }
            Some(quoted)
                if is_clock(quoted) && is_clock(nature) || is_dated(quoted) && nature.number().is_some() =>
            {
                Reading::Any
            }
            Some(_) => Reading::Text,
            None if nature == Nature::Text && self.term.key == "where" && !holds_truths() => Reading::Text,
            None => Reading::Any,
        };
        let inputs = &mut self.formula.inputs;
        let slot = inputs.iter().position(|&input| input == (column, reading)).unwrap_or_else(|| {
            inputs.push((column, reading));
            inputs.len() - 1
        });
        if !self.formula.slots.contains(&(name.clone(), slot)) {
            self.formula.slots.push((name.clone(), slot));
        }
        Ok(Some(if reading == Reading::Text { Meaning::TextInput(slot) } else { Meaning::Input(slot) }))
    }

    fn defines(&self, name: &str) -> bool {
        self.table.header.exact(&[name]).is_some()
    }

    fn number_in(&mut self, quoted: &str) -> Option<f64> {
        let mut cells = Cells::new(&self.table.spelling);
        let (instant, kind) = cells.moment(quoted, 0).ok().filter(|_| !cells.doubts_order())?;
        self.has_quoted_date |= kind.has_date();
        Some(instant.since(Instant::default()))
    }
}

fn in_doubt(name: &Name) -> Error {
    let remedy = "rename the param, or put the name in backticks if you mean the column";
    Error::new(format!("`{}` is both a column and a param", excerpt(&name.text)), remedy)
}

impl Formula {
    pub fn new(term: &Term, table: &Table<'_>) -> Result<Self, LogError> {
        let refused = |error: Error| LogError::new(error.cause, error.remedy).at(term.key);
        let mut formula = Self {
            key: term.key,
            program: None,
            inputs: Vec::new(),
            slots: Vec::new(),
            origin: 0,
            stamp: None,
        };
        let names = term.expression.as_ref().map_or(&[][..], |expression| expression.names());
        if let Some(column) = table.header.find(&term.text)? {
            if let [name] = names
                && term.param(name).is_some()
            {
                return Err(refused(in_doubt(name)));
            }
            formula.inputs.push((column, if term.key == "where" { Reading::Any } else { Reading::Amount }));
            return Ok(formula);
        }
        let expression = term
            .expression
            .as_ref()
            .map_err(|_| refused(Error::new("it is no expression", "name a column")))?;
        let mut binder = Binder { table, term, formula, has_quoted_date: false };
        let program = Program::compile(expression, &mut binder).map_err(refused)?;
        let mut formula = Self { program: Some(program), ..binder.formula };
        if !binder.has_quoted_date {
            formula.origin = formula.nearest_origin(table).unwrap_or(0);
        }
        Ok(formula)
    }

    /// The day of the first date-time, if counting from it cannot change the result.
    fn nearest_origin(&self, table: &Table<'_>) -> Option<i64> {
        let (moments, others): (Vec<_>, Vec<_>) =
            self.inputs.iter().partition(|input| input.1 == Reading::Moment);
        let is_epoch_like = |&(column, _): &(usize, Reading)| {
            table.nature(column).number().is_some_and(|number| number.abs() >= EPOCH_LIKE)
        };
        // Only a difference, or a time from which the first is subtracted, is the same from any origin.
        let is_relative = self.key == "time" || (self.key != "where" && moments.len() > 1);
        let &(column, _): &(usize, Reading) =
            moments.first().filter(|_| is_relative && !others.iter().any(is_epoch_like))?;
        let mut cells = Cells::new(&table.spelling);
        let (first, kind) = table.sampled(column).find_map(|cell| cells.moment(cell, 0).ok())?;
        kind.has_date().then_some(first.whole.div_euclid(DAY) * DAY)
    }
}
