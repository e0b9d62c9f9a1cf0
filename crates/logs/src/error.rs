//! Why a log was not read.

use std::fmt;

/// What is wrong with a log or with the keys beside it, and what to change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogError {
    /// The key at fault, such as `file` or `size`.
    pub key: &'static str,
    /// What is wrong, and in which row.
    pub cause: String,
    /// What to change.
    pub remedy: String,
    /// Whether other values of the params might do.
    pub is_out_of_range: bool,
}

pub(crate) type Result<T> = std::result::Result<T, LogError>;

impl LogError {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { key: "file", cause: cause.into(), remedy: remedy.into(), is_out_of_range: false }
    }

    pub(crate) fn at(self, key: &'static str) -> Self {
        Self { key, ..self }
    }

    pub(crate) fn out_of_range(self) -> Self {
        Self { is_out_of_range: true, ..self }
    }
}

impl From<wattq_model::ModelError> for LogError {
    fn from(error: wattq_model::ModelError) -> Self {
        Self::new(error.cause, error.remedy).out_of_range()
    }
}

impl fmt::Display for LogError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  remedy: {}", self.cause, self.remedy)
    }
}

impl std::error::Error for LogError {}
