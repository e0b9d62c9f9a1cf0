//! What every format does.

use crate::bytes::Lines;
use crate::error::Result;
use crate::record::Record;

/// Splits lines into cells.
pub(super) trait Splitter {
    /// Reads the next row into an empty record, and tells whether there was one.
    fn split(&mut self, lines: &mut Lines<'_>, record: &mut Record) -> Result<bool>;
}
