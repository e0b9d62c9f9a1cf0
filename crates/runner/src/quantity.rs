//! What a scenario's names and expressions stand for, as functions of metrics that can be estimated.

use wattq_model::{Metric, Scope};
use wattq_scenario::{Case, Constraint, Derived, Formula};
use wattq_stats::Function;

use crate::pending::Pending;

/// What a name in a claim or in `precision` means.
#[derive(Clone, Copy)]
pub(crate) enum Quantity<'a> {
    Derived(&'a Derived),
    BuiltIn(Scope, Metric),
}

impl<'a> Quantity<'a> {
    /// The user's own name wins.
    pub(crate) fn named(case: &'a Case, name: &str) -> Option<Self> {
        if let Some(derived) = case.derived.iter().find(|derived| derived.name == name) {
            return Some(Self::Derived(derived));
        }
        let Some((part, metric)) = name.rsplit_once('.') else {
            return Some(Self::BuiltIn(Scope::Whole, Metric::from_name(name)?));
        };
        let is_it = |name: &Option<String>| name.as_deref() == Some(part);
        let class = case.system.classes().iter().position(|class| is_it(&class.name)).map(Scope::Class);
        let station = || case.system.stations().position(|station| is_it(&station.name)).map(Scope::Station);
        Some(Self::BuiltIn(class.or_else(station)?, Metric::from_name(metric)?))
    }

    pub(crate) fn function(self) -> Function<'a> {
        match self {
            Self::Derived(derived) => derived.formula.function(),
            Self::BuiltIn(scope, metric) => Function::of(scope, metric),
        }
    }
}

/// The built-in metrics of a scope, less those that a derived metric hides by taking their name.
pub(crate) fn shown_metrics(case: &Case, scope: Scope) -> Vec<Metric> {
    let hidden: Vec<Metric> =
        case.derived.iter().filter_map(|derived| Metric::from_name(&derived.name)).collect();
    let mut metrics = case.measure.metrics_in(&case.system, scope);
    metrics.retain(|metric| !hidden.contains(metric));
    metrics
}

pub(crate) trait OverMetrics {
    /// The distinct metrics that it uses.
    fn needs(&self) -> Vec<(Scope, Metric)>;

    fn apply(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64;

    fn function(&self) -> Function<'_> {
        let needs = self.needs();
        Function::new(needs.clone(), move |values| {
            let place = |wanted| needs.iter().position(|&input| input == wanted);
            self.apply(&|scope, metric| place((scope, metric)).map_or(f64::NAN, |place| values[place]))
        })
    }
}

impl OverMetrics for Formula {
    fn needs(&self) -> Vec<(Scope, Metric)> {
        self.scoped_inputs()
    }

    fn apply(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64 {
        self.evaluate_in(value_of)
    }
}

/// Its excess over its limit, which is at most 0 if it holds.
impl OverMetrics for Constraint {
    fn needs(&self) -> Vec<(Scope, Metric)> {
        let (left, mut right) = (self.left.needs(), self.right.needs());
        right.retain(|input| !left.contains(input));
        [left, right].concat()
    }

    fn apply(&self, value_of: &dyn Fn(Scope, Metric) -> f64) -> f64 {
        let (left, right) = (self.left.apply(value_of), self.right.apply(value_of));
        if self.at_most { left - right } else { right - left }
    }
}
