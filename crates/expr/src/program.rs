//! A compiled expression, and what it reads its values from.

use std::sync::Arc;

use crate::term::Term;

/// An expression that is ready to be evaluated many times. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) term: Arc<Term>,
    pub(crate) slots: Vec<usize>,
    /// The terms in it, with definitions written out.
    pub(crate) size: usize,
    /// No less than how deep they are nested.
    pub(crate) height: usize,
}

impl Program {
    /// The value in one slot.
    pub fn input(slot: usize) -> Self {
        Self { term: Term::Input(slot).into(), slots: vec![slot], size: 1, height: 1 }
    }

    /// The distinct slots that it reads, in the order written.
    pub fn slots(&self) -> &[usize] {
        &self.slots
    }
}

/// The values in the slots, such as the cells of one row.
pub trait Inputs {
    /// The number in a slot that was given as [`Meaning::Input`](crate::Meaning::Input).
    fn number(&self, slot: usize) -> f64;

    /// The text in a slot that was given as [`Meaning::TextInput`](crate::Meaning::TextInput).
    fn text(&self, _slot: usize) -> &[u8] {
        &[]
    }
}

impl<F: Fn(usize) -> f64> Inputs for F {
    fn number(&self, slot: usize) -> f64 {
        self(slot)
    }
}
