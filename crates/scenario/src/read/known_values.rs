//! The values of costly formulas, since each point is resolved several times.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use wattq_expr::Program;

use crate::error::Checked;
use crate::node::Node;

const MOST_KEPT: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct KnownValues(Mutex<HashMap<String, f64>>);

impl KnownValues {
    /// The value of a node's program, which has no inputs.
    pub fn value_of(&self, program: &Program, node: &Node) -> Checked<f64> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = program.canonical(&|_| String::new());
        if let Some(&value) = known().get(&key) {
            return Ok(value);
        }
        let value = node.value_of(program)?;
        let mut known = known();
        if known.len() == MOST_KEPT {
            known.clear();
        }
        known.insert(key, value);
        Ok(value)
    }
}
