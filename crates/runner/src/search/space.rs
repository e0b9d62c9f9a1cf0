//! The candidates of a search, and ways to move among them.

use serde_json::{Value, json};
use wattq_scenario::{Range, Variable};

use wattq_results::Values;

/// One number for each variable: a position from 0 to 1 if it is continuous, else the index of its value.
pub(crate) type Position = Vec<f64>;

pub(crate) struct Space {
    pub(crate) variables: Vec<Variable>,
    /// The digits that continuous values are rounded to, so that what is reported is exactly what was tried.
    pub(crate) digits: i32,
}

impl Space {
    pub(crate) fn values(&self, position: &[f64]) -> Values {
        let value = |(variable, &at): (&Variable, &f64)| {
            (variable.key.clone(), value_at(&variable.range, at, self.digits))
        };
        self.variables.iter().zip(position).map(value).collect()
    }

    pub(crate) fn value(&self, axis: usize, at: f64) -> Value {
        value_at(&self.variables[axis].range, at, self.digits)
    }

    /// The position of a value, if it is in the variable's range.
    pub(crate) fn locate(&self, axis: usize, value: &Value) -> Option<f64> {
        match self.variables[axis].range {
            Range::Listed(ref values) => {
                let same =
                    |it: &Value| it == value || it.as_f64().is_some_and(|it| Some(it) == value.as_f64());
                values.iter().position(same).map(|index| index as f64)
            }
            Range::Integer { from, to } => value
                .as_f64()
                .filter(|it| (from as f64..=to as f64).contains(it))
                .map(|it| it.round() - from as f64),
            Range::Continuous { from, to, log } => {
                let value = value.as_f64().filter(|it| (from..=to).contains(it))?;
                let logarithmic = is_logarithmic(from, to, log);
                Some(if logarithmic {
                    libm::log(value / from) / libm::log(to / from)
                } else {
                    (value - from) / (to - from)
                })
            }
        }
    }

    /// How many values a variable has, unless it is continuous.
    pub(crate) fn count(&self, axis: usize) -> Option<f64> {
        match &self.variables[axis].range {
            Range::Continuous { .. } => None,
            Range::Integer { from, to } => Some((to - from + 1) as f64),
            Range::Listed(values) => Some(values.len() as f64),
        }
    }

    pub(crate) fn axes(&self) -> std::ops::Range<usize> {
        0..self.variables.len()
    }

    pub(crate) fn is_listed(&self, axis: usize) -> bool {
        matches!(self.variables[axis].range, Range::Listed(_))
    }

    pub(crate) fn is_on_bound(&self, axis: usize, at: f64) -> bool {
        !self.is_listed(axis) && (at == 0.0 || at == self.last_position(axis))
    }

    pub(crate) fn last_position(&self, axis: usize) -> f64 {
        self.count(axis).map_or(1.0, |count| count - 1.0)
    }

    /// Every candidate, if there are at most `most`.
    pub(crate) fn all(&self, most: usize) -> Option<Vec<Position>> {
        self.axes().try_fold(vec![Vec::new()], |starts: Vec<Position>, axis| {
            let count = self.count(axis).filter(|count| count * starts.len() as f64 <= most as f64)? as usize;
            let extend = |start: &Position, index: usize| [start.as_slice(), &[index as f64]].concat();
            Some(starts.iter().flat_map(|start| (0..count).map(move |index| extend(start, index))).collect())
        })
    }

    /// Candidates spread evenly by a Kronecker sequence, and both corners. Every third leans to the lower ends,
    /// where a range from 0 hides several orders of magnitude.
    pub(crate) fn sample(&self, count: usize) -> Vec<Position> {
        let primes = (2_u32..).filter(|n| (2..*n).all(|divisor| n % divisor != 0));
        let strides: Vec<f64> =
            primes.take(self.variables.len()).map(|prime| f64::from(prime).sqrt()).collect();
        let candidate = |index: usize| -> Position {
            let share = |axis: usize| match (index as f64 * strides[axis]).fract() {
                _ if index == count => 1.0,
                share if index.is_multiple_of(3) && !self.is_listed(axis) => share * share * share * share,
                share => share,
            };
            self.axes().map(|axis| self.at_share(axis, share(axis))).collect()
        };
        (0..=count).map(candidate).collect()
    }

    /// About `count` candidates that differ from `through` in one variable, over its whole range.
    pub(crate) fn line(&self, through: &[f64], axis: usize, count: usize) -> Vec<Position> {
        let mut places: Vec<f64> = match self.count(axis) {
            Some(values) if values <= 2.0 * count as f64 => {
                (0..values as usize).map(|index| index as f64).collect()
            }
            _ => (0..=count).map(|step| self.at_share(axis, step as f64 / count as f64)).collect(),
        };
        places.push(through[axis]);
        places.sort_by(f64::total_cmp);
        places.dedup();
        places.into_iter().map(|at| moved(through, axis, at)).collect()
    }

    /// The candidates `steps` values above and below in a variable that is not continuous.
    pub(crate) fn neighbours(&self, position: &[f64], axis: usize, steps: f64) -> Vec<Position> {
        let within = |at: &f64| (0.0..self.count(axis).unwrap_or(0.0)).contains(at);
        let places = [position[axis] - steps, position[axis] + steps];
        places.into_iter().filter(within).map(|at| moved(position, axis, at)).collect()
    }

    /// The candidate halfway between two, if they agree in every list and it is neither of them.
    pub(crate) fn between(&self, a: &[f64], b: &[f64]) -> Option<Position> {
        let middle = |axis: usize| match (a[axis] + b[axis]) / 2.0 {
            _ if self.is_listed(axis) => (a[axis] == b[axis]).then_some(a[axis]),
            middle => Some(if self.count(axis).is_some() { middle.floor() } else { middle }),
        };
        let position: Position = self.axes().map(middle).collect::<Option<_>>()?;
        [a, b].iter().all(|end| self.values(end) != self.values(&position)).then_some(position)
    }

    /// Whether a user would call two candidates different policies.
    pub(crate) fn are_apart(&self, a: &[f64], b: &[f64]) -> bool {
        self.axes().any(|axis| {
            let least = self.count(axis).filter(|_| !self.is_listed(axis)).map_or(0.1, |count| count / 100.0);
            (a[axis] - b[axis]).abs() >= least
        })
    }

    fn at_share(&self, axis: usize, share: f64) -> f64 {
        self.count(axis).map_or(share, |count| (share * count).floor().min(count - 1.0))
    }
}

pub(crate) fn overrides(values: &Values) -> Vec<(String, Value)> {
    values.iter().map(|(key, value)| (key.clone(), value.clone())).collect()
}

pub(crate) fn moved(position: &[f64], axis: usize, at: f64) -> Position {
    let mut moved = position.to_vec();
    moved[axis] = at;
    moved
}

fn is_logarithmic(from: f64, to: f64, asked: bool) -> bool {
    asked || (from > 0.0 && to / from >= 100.0)
}

fn value_at(range: &Range, at: f64, digits: i32) -> Value {
    match *range {
        Range::Listed(ref values) => values[at as usize].clone(),
        Range::Integer { from, .. } => json!(from + at as i64),
        Range::Continuous { from, to, log } => {
            let value = if is_logarithmic(from, to, log) {
                from * libm::pow(to / from, at)
            } else {
                from + at * (to - from)
            };
            // A narrow range far from 0 needs more digits to be resolved.
            let extra = libm::log10(value.abs() / (to - from)).ceil().max(0.0) as i32;
            let value =
                format!("{value:.*e}", (digits + extra - 1).min(16) as usize).parse().unwrap_or(value);
            json!(if at == 1.0 {
                to
            } else if at == 0.0 {
                from
            } else if (0.0..1.0).contains(&at) {
                value.clamp(from, to)
            } else {
                value
            })
        }
    }
}
