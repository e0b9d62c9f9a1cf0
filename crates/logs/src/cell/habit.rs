//! What a file's cells show, one by one, of how it was written.

use crate::error::LogError;
use crate::words::excerpt;

/// Why a cell was not read.
pub(crate) enum Stop {
    /// The cause continues a sentence that begins with the cell.
    Bad(Box<LogError>),
    /// The cell shows that earlier ones were misread. The reader now knows better, and must start again.
    Again,
}

impl From<LogError> for Stop {
    fn from(error: LogError) -> Self {
        Self::Bad(Box::new(error))
    }
}

pub(super) fn bad(cause: impl Into<String>, remedy: impl Into<String>) -> Stop {
    LogError::new(cause, remedy).into()
}

/// A habit of the file's writer, which is assumed until a cell or a key settles it.
pub(super) struct Habit<T> {
    pub assumed: T,
    /// What settled it: a key, or a row.
    settled_by: Option<String>,
    /// The first cell that reads both ways, with its row.
    doubt: Option<(u64, String)>,
}

impl<T: Copy> Habit<T> {
    pub fn new(given: Option<T>, default: T, key: &str) -> Self {
        Self { assumed: given.unwrap_or(default), settled_by: given.map(|_| format!("`{key}`")), doubt: None }
    }

    /// Picks a cell's reading, of those under the assumed habit and the `other`, which differ.
    pub fn choose<R>(
        &mut self,
        readings: [Option<R>; 2],
        other: T,
        row: u64,
        text: &str,
    ) -> Result<Option<R>, Stop> {
        match readings {
            [None, None] => Ok(None),
            [Some(reading), Some(_)] => {
                self.doubt.get_or_insert_with(|| (row, excerpt(text)));
                Ok(Some(reading))
            }
            [Some(reading), None] => {
                self.settled_by.get_or_insert_with(|| format!("row {row}"));
                Ok(Some(reading))
            }
            [None, Some(reading)] => {
                if let Some(settled_by) = &self.settled_by {
                    let cause = format!("does not fit the way of writing that {settled_by} sets");
                    return Err(bad(
                        cause,
                        "use one decimal mark, and one order of day and month, in the whole file",
                    ));
                }
                (self.assumed, self.settled_by) = (other, Some(format!("row {row}")));
                if self.doubt.is_some() { Err(Stop::Again) } else { Ok(Some(reading)) }
            }
        }
    }

    pub fn is_settled(&self) -> bool {
        self.settled_by.is_some()
    }

    pub fn open_doubt(&self) -> Option<&(u64, String)> {
        self.doubt.as_ref().filter(|_| self.settled_by.is_none())
    }
}
