//! One row of a log, split into cells.

use std::ops::Range;

use crate::error::LogError;
use crate::limits;

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// The line, and after it any cells that had to be rewritten.
    pub text: String,
    pub spans: Vec<Range<usize>>,
    /// The line on which the row begins.
    pub row: u64,
    /// Why the line is not what its format calls for.
    pub flaw: Option<Box<LogError>>,
    /// What may be a fault in the file, in words that follow "row 7".
    pub oddity: Option<&'static str>,
}

impl Record {
    pub fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
        (self.flaw, self.oddity) = (None, None);
    }

    /// A cell without the spaces around it; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.spans.get(column).map_or("", |span| self.text[span.clone()].trim())
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.spans.len()).map(|column| self.cell(column))
    }

    pub fn is_blank(&self) -> bool {
        self.cells().all(str::is_empty)
    }

    /// Keeps text that is not in the line as it stands.
    pub fn store(&mut self, cell: &str) -> Range<usize> {
        self.text.push_str(cell);
        self.text.len() - cell.len()..self.text.len()
    }

    pub fn reject(&mut self, cause: String, remedy: &str) {
        self.flaw = Some(Box::new(LogError::new(cause, remedy)));
    }

    /// Splits the line at runs of spaces and tabs.
    pub fn split_at_spaces(&mut self) {
        let mut start = 0;
        for (index, byte) in self.text.bytes().enumerate().chain([(self.text.len(), b' ')]) {
            if byte == b' ' || byte == b'\t' {
                if index > start && self.spans.len() <= limits::COLUMNS {
                    self.spans.push(start..index);
                }
                start = index + 1;
            }
        }
    }
}
