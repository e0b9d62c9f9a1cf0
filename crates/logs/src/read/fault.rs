//! Why a row was not read.

use crate::cell::Stop;
use crate::error::LogError;

pub(super) enum Fault {
    /// The cells in these columns are unreadable. The cause continues a sentence that begins with them.
    Cells(Vec<usize>, Box<LogError>),
    /// The line is not what its format calls for.
    Line(Box<LogError>),
    /// The cells were read, and what they give will not do.
    Value(Box<LogError>),
    /// The row shows that earlier ones were misread.
    Again,
}

impl Fault {
    pub fn in_cells(columns: &[usize], stop: Stop) -> Self {
        match stop {
            Stop::Bad(error) => Self::Cells(columns.to_vec(), error),
            Stop::Again => Self::Again,
        }
    }

    pub fn empty(column: usize) -> Self {
        Self::in_cells(&[column], LogError::new("is empty", "fill it in").into())
    }
}

impl From<LogError> for Fault {
    fn from(error: LogError) -> Self {
        Self::Value(Box::new(error))
    }
}
