//! The biases of one estimate, added over their causes.

use crate::doubt::Doubt;

/// A bias from one cause, as shares of a scale.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) cause: Doubt,
    pub(super) likely: f64,
    /// In an unlucky run.
    pub(super) worst: f64,
    /// In the metric's own unit.
    pub(super) scale: f64,
}

impl Term {
    /// A bias that luck does not change.
    pub(super) fn sure(cause: Doubt, share: f64, scale: f64) -> Self {
        Self { cause, likely: share, worst: share, scale }
    }
}

#[derive(Default)]
pub(crate) struct Risk {
    /// How far the estimate may well be off.
    pub(crate) likely: f64,
    /// How far it is off in an unlucky run.
    pub(crate) worst: f64,
    /// The likely bias as a share of the true value, which tells even if the estimate is 0.
    pub(crate) share: f64,
    /// The largest contribution, and its share.
    pub(crate) cause: Option<(Doubt, f64)>,
    /// A reason that no length of run removes.
    pub(crate) hopeless: Option<Doubt>,
}

impl Risk {
    /// Adds the term of stations that make up `weight` of the metric.
    pub(super) fn add(&mut self, term: Term, weight: f64) {
        // With no response time at all, a share of it is undefined, and counts as 0.
        let [likely, worst] = [term.likely, term.worst]
            .map(|share| if weight * share > 0.0 { (weight * share).min(1.0) } else { 0.0 });
        self.likely += likely * term.scale;
        self.worst += worst * term.scale;
        self.share += likely;
        if self.cause.is_none_or(|(_, largest)| worst > largest) {
            self.cause = Some((term.cause, worst));
        }
    }

    /// Keeps the first such reason, unless a later one shows the value to be infinite.
    pub(super) fn give_up(&mut self, doubt: Doubt) {
        let is_infinite = |doubt| matches!(doubt, Doubt::Infinite(..));
        if self.hopeless.is_none_or(|known| is_infinite(doubt) && !is_infinite(known)) {
            self.hopeless = Some(doubt);
        }
    }
}
