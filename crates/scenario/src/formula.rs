//! An expression over metrics.

use std::fmt;

use wattq_expr::Program;
use wattq_model::{Metric, Scope};

/// An expression over metrics, with the values of params and the definitions of derived metrics filled in.
///
/// ```
/// use wattq_model::Metric;
/// use wattq_scenario::Scenario;
///
/// let text = "arrivals.rate = 0.5\njobs.size = 1\nderived.slowdown = 'response_time / mean(size)'";
/// let case = Scenario::from_toml(text)?.resolve(&Default::default(), &[])?;
/// assert_eq!(case.derived[0].formula.metrics(), [Metric::ResponseTime]);
/// assert_eq!(case.derived[0].formula.evaluate(&|_| 1.5), 1.5);
/// # Ok::<(), wattq_scenario::ScenarioError>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    program: Program,
    /// What each of the program's slots holds, in their order.
    inputs: Vec<(Scope, Metric)>,
    metrics: Vec<Metric>,
}

impl Formula {
    /// `slots` tells what each slot holds.
    pub(crate) fn new(program: Program, slots: &[(Scope, Metric)]) -> Self {
        let inputs: Vec<_> = program.slots().iter().map(|&slot| slots[slot]).collect();
        let metrics =
            inputs.iter().filter(|(scope, _)| *scope == Scope::Whole).map(|&(_, metric)| metric).collect();
        Self { program, inputs, metrics }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// The metric itself.
    pub fn of(metric: Metric) -> Self {
        Self::of_part(Scope::Whole, metric)
    }

    /// The metric of a class, station or window.
    pub fn of_part(scope: Scope, metric: Metric) -> Self {
        Self::new(Program::input(0), &[(scope, metric)])
    }

    /// The distinct metrics that it uses, each with the part of the system that it is about.
    pub fn inputs(&self) -> &[(Scope, Metric)] {
        &self.inputs
    }

    /// Those of its [inputs](Self::inputs) that are about the whole system.
    pub fn metrics(&self) -> &[Metric] {
        &self.metrics
    }

    /// Its value, which may be infinite or NaN. It is NaN if it names a class, station or window.
    pub fn evaluate(&self, value_of: &dyn Fn(Metric) -> f64) -> f64 {
        self.evaluate_in(&|scope, metric| if scope == Scope::Whole { value_of(metric) } else { f64::NAN })
    }

    /// Its value, which may be infinite or NaN.
    pub fn evaluate_in(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64 {
        let input = |slot| self.input(slot).map_or(f64::NAN, |(scope, metric)| value_of(scope, metric));
        self.program.evaluate(&input).unwrap_or(f64::NAN)
    }

    fn input(&self, slot: usize) -> Option<(Scope, Metric)> {
        Some(self.inputs[self.program.slots().iter().position(|&known| known == slot)?])
    }

    /// A text that is the same for two formulas only if they compute the same. It is fit for a store's keys: it
    /// never changes, and does not depend on spacing or on the names of params.
    pub fn fingerprint(&self) -> String {
        self.program.canonical(&|slot| match self.input(slot) {
            Some((Scope::Station(place), metric)) => format!("station.{place}.{metric}"),
            Some((Scope::Class(place), metric)) => format!("class.{place}.{metric}"),
            Some((Scope::Window(place), metric)) => format!("window.{place}.{metric}"),
            Some((_, metric)) => metric.to_string(),
            None => String::new(),
        })
    }

    /// The text that stands for it in the keys of a store of format 1, if that format could hold it.
    pub fn format_1_text(&self) -> Option<String> {
        let steps = self.program.arithmetic_steps().filter(|_| self.metrics.len() == self.inputs.len())?;
        Some(format!("Formula {{ steps: [{}], metrics: {:?} }}", steps.join(", "), self.metrics))
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format_1_text().unwrap_or_else(|| format!("Formula({})", self.fingerprint())))
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint() == other.fingerprint()
    }
}
