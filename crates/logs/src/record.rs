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
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        let cell = self.spans.get(column).map_or("", |span| &self.text[span.clone()]);
        match cell.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => cell,
            _ => cell.trim(),
        }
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

    /// Splits the line at each delimiter.
    pub fn split_at(&mut self, delimiter: u8) {
        let mut start = 0;
        each_place(self.text.as_bytes(), [delimiter], |end| {
            self.spans.extend((self.spans.len() <= limits::COLUMNS).then_some(start..end));
            start = end + 1;
        });
    }

    /// Splits the line at runs of spaces and tabs.
    pub fn split_at_spaces(&mut self) {
        let mut start = 0;
        each_place(self.text.as_bytes(), [b' ', b'\t'], |end| {
            self.spans.extend((end > start && self.spans.len() <= limits::COLUMNS).then_some(start..end));
            start = end + 1;
        });
    }
}

/// Calls `visit` with the place of each of these bytes, and then with the line's length.
///
/// It looks at eight bytes at once. A search that starts anew for each cell is slower, since cells are short.
#[inline]
fn each_place<const N: usize>(line: &[u8], bytes: [u8; N], mut visit: impl FnMut(usize)) {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    let (words, rest) = line.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // The high bit of each byte that is 0.
        let zeros = |word: u64| !(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS);
        let equal = |byte: u8| zeros(u64::from_le_bytes(*word) ^ u64::from_le_bytes([byte; 8]));
        let mut found = bytes.into_iter().fold(0, |found, byte| found | equal(byte));
        while found != 0 {
            visit(8 * index + found.trailing_zeros() as usize / 8);
            found &= found - 1;
        }
    }
    (line.len() - rest.len()..line.len()).filter(|&place| bytes.contains(&line[place])).for_each(&mut visit);
    visit(line.len());
}
