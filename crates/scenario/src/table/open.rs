//! From a file to rows of cells: unpacking, decoding and line ends.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use csv::{ByteRecord, ReaderBuilder, Terminator};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use crate::error::Problem;
use crate::limits;

const BUFFER: usize = 1 << 16;

/// The encoding that a byte-order mark shows, or the zero bytes of ASCII letters in UTF-16.
pub(crate) fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.len().min(200) / 2;
    let zeros = |side: usize| (0..pairs).filter(|pair| bytes[2 * pair + side] == 0).count();
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if zeros(1) > pairs / 2 && zeros(0) < pairs / 2 => Some(UTF_16LE),
        None if zeros(0) > pairs / 2 && zeros(1) < pairs / 2 => Some(UTF_16BE),
        None => None,
    }
}

/// The likeliest code page of text that is not Unicode.
pub(crate) fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(2);
    detector.feed(&bytes[start..bytes.len().min(start + BUFFER)], false);
    detector.guess(None, Utf8Detection::Deny)
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> Problem {
    Problem::new(
        format!("cannot be read: {error}"),
        "check that the file is whole, and is a text table or a gzip of one",
    )
}

/// The bytes of a file, unpacked if it is gzip.
pub(super) fn unpacked(path: &Path) -> Result<Box<dyn Read>, Problem> {
    let missing = |error| {
        let remedy =
            format!("check the path, which is relative to the scenario: it leads to {}", path.display());
        Problem::new(format!("cannot be read: {error}"), remedy)
    };
    let metadata = fs::metadata(path).map_err(missing)?;
    if !metadata.is_file() {
        return Err(Problem::new(
            "it is a folder, pipe or device",
            "save the table as a file, and name that",
        ));
    }
    if metadata.len() > limits::TABLE_BYTES {
        return Err(too_large());
    }
    let mut file = BufReader::with_capacity(BUFFER, File::open(path).map_err(missing)?);
    let start = file.fill_buf().map_err(unreadable)?;
    if start.starts_with(b"PK\x03\x04")
        || start.starts_with(b"\xd0\xcf\x11\xe0")
        || start.starts_with(b"PAR1")
    {
        return Err(Problem::new(
            "it is a workbook, zip or Parquet file, not text",
            "export the table as CSV",
        ));
    }
    Ok(if start.starts_with(b"\x1f\x8b") { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
}

fn too_large() -> Problem {
    let cause = format!("it is larger than the limit of {} GiB", limits::TABLE_BYTES >> 30);
    Problem::new(cause, "keep only the rows and columns that you need")
}

/// The rows of a table, as UTF-8.
pub(super) struct Rows<'a>(csv::Reader<Lines<Box<dyn Read + 'a>>>);

impl<'a> Rows<'a> {
    pub fn new(bytes: impl Read + 'a, encoding: &'static Encoding, delimiter: u8) -> Self {
        let text = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).bom_override(true).build(bytes);
        let lines = Lines {
            text: Box::new(text) as Box<dyn Read>,
            last: b'\n',
            line: 0,
            total: 0,
            is_exhausted: false,
            excess: None,
        };
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).terminator(Terminator::Any(b'\n')).has_headers(false).flexible(true);
        Self(builder.buffer_capacity(BUFFER).from_reader(lines))
    }

    /// Whether the last row was ended by the end of the file, and not by a line end.
    pub fn is_done(&self) -> bool {
        self.0.get_ref().is_exhausted
    }

    /// Reads a row, and returns the number of the line on which it ends.
    pub fn next(&mut self, record: &mut ByteRecord) -> Result<Option<u64>, Problem> {
        match self.0.read_byte_record(record) {
            Ok(found) => Ok(found.then(|| self.0.position().line() - 1)),
            Err(error) => Err(self.0.get_mut().excess.take().unwrap_or_else(|| unreadable(error))),
        }
    }
}

/// A cell without the spaces around it, and without quotes that a space kept the parser from seeing.
pub(super) fn cell(bytes: &[u8]) -> &str {
    let text = str::from_utf8(bytes).unwrap_or("\u{fffd}").trim();
    text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(text, str::trim)
}

/// Text in which every line, the last too, ends with one line feed, so that rows can be counted.
struct Lines<R> {
    text: R,
    last: u8,
    line: usize,
    total: u64,
    is_exhausted: bool,
    excess: Option<Problem>,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.text.read(buffer)?;
            if read == 0 {
                let unended = !b"\r\n".contains(&self.last) && !buffer.is_empty();
                (self.last, self.is_exhausted) = (b'\n', !unended);
                buffer[..usize::from(unended)].fill(b'\n');
                return Ok(usize::from(unended));
            }
            let kept = self.unify_line_ends(&mut buffer[..read]);
            self.total += read as u64;
            self.line =
                buffer[..kept].iter().rev().position(|&byte| byte == b'\n').unwrap_or(self.line + kept);
            if self.total > limits::TABLE_BYTES {
                self.excess = Some(too_large());
            } else if self.line > limits::LINE_BYTES {
                let cause = format!("a line is longer than the limit of {} MiB", limits::LINE_BYTES >> 20);
                self.excess =
                    Some(Problem::new(cause, "check that the file is a table, with a row on each line"));
            }
            if self.excess.is_some() {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}

impl<R> Lines<R> {
    /// Returns how many bytes remain.
    fn unify_line_ends(&mut self, bytes: &mut [u8]) -> usize {
        if self.last != b'\r' && !bytes.contains(&b'\r') {
            self.last = bytes[bytes.len() - 1];
            return bytes.len();
        }
        let mut kept = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
            kept += usize::from(!(byte == b'\n' && self.last == b'\r'));
            self.last = byte;
        }
        kept
    }
}
