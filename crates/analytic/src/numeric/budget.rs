//! A limit on the work of one prediction. It counts operations, not time, so every machine stops alike.

use std::cell::Cell;
use std::rc::Rc;

/// Why a numerical method gives no answer.
pub(crate) type Failure = &'static str;

pub(crate) const OVER_BUDGET: Failure =
    "the numerical solution is too large: it would take over about a second";
pub(crate) const INACCURATE: Failure = "the numerical solution failed its own check of accuracy";

/// Work that may still be done, in units of about a nanosecond. Clones draw on the same store.
#[derive(Clone)]
pub(crate) struct Budget(Rc<Cell<f64>>);

impl Budget {
    const WHOLE: f64 = 1e9;

    /// This share of what one prediction may use.
    pub fn share(share: f64) -> Self {
        Self(Rc::new(Cell::new(share * Self::WHOLE)))
    }

    /// Takes the work if it is there, and otherwise nothing.
    pub fn spend(&self, work: f64) -> Result<(), Failure> {
        self.afford(work)?;
        self.0.set(self.0.get() - work);
        Ok(())
    }

    /// Makes all further work fail.
    pub fn exhaust(&self) {
        self.0.set(-1.0);
    }

    /// Whether the work is there.
    pub fn afford(&self, work: f64) -> Result<(), Failure> {
        if work <= self.0.get() { Ok(()) } else { Err(OVER_BUDGET) }
    }
}
