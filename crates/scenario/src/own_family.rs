//! A family of distributions that a library user adds.

use std::fmt;
use std::sync::Arc;

use wattq_model::{Distribution, ModelError};

type Build = dyn Fn(&[f64]) -> Result<Distribution, ModelError> + Send + Sync;

#[derive(Clone)]
pub(crate) struct OwnFamily {
    pub name: String,
    pub keys: Vec<String>,
    /// Takes the keys' values in their order.
    pub build: Arc<Build>,
}

impl fmt::Debug for OwnFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?}", self.name, self.keys)
    }
}
