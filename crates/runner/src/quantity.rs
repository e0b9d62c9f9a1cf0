//! What a scenario's names and expressions stand for, as functions of metrics that can be estimated.

use wattq_model::{Metric, Scope};
use wattq_scenario::{Case, Claim, Constraint, Derived, Formula, Relation};
use wattq_stats::{Function, Hypothesis};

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
        case.formula(name)?.inputs().first().map(|&(scope, metric)| Self::BuiltIn(scope, metric))
    }

    pub(crate) fn function(self) -> Function<'a> {
        match self {
            Self::Derived(derived) => derived.formula.function(),
            Self::BuiltIn(scope, metric) => Function::of(scope, metric),
        }
    }
}

/// What a claim says of its metric's true value.
pub(crate) fn hypothesis(claim: &Claim) -> Hypothesis {
    match claim.relation {
        Relation::AtMost => Hypothesis::at_most(claim.value),
        Relation::AtLeast => Hypothesis::at_least(claim.value),
        Relation::Within(error) => Hypothesis::within(claim.value, error),
        _ => Hypothesis::equals(claim.value),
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
        self.inputs().to_vec()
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
