//! Files that are no text, each with the way to get text out of it.

use super::encoding::marked_encoding;
use crate::error::{LogError, Result};

const EXPORT: &str = "export the table as CSV";
const UNPACK: &str = "unpack it, and name the log inside";

/// Where a kind of file has its mark, the mark, the kind, and the remedy.
const MARKS: [(usize, &[u8], &str, &str); 19] = [
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook (xls)", "export the table as CSV, with File > Save As"),
    (0, b"PK\x03\x04", "a zip archive", "unpack it and name the log inside, or export the table as CSV"),
    (0, b"PK\x05\x06", "an empty zip archive", UNPACK),
    (0, b"PAR1\x15", "a Parquet file", "export the table as CSV: pandas.read_parquet(FILE).to_csv(...)"),
    (0, b"ARROW1\0", "an Arrow file", "export the table as CSV: pandas.read_feather(FILE).to_csv(...)"),
    (0, b"Obj\x01", "an Avro file", EXPORT),
    (0, b"\x89HDF", "an HDF5 file", EXPORT),
    (0, b"\x93NUMPY", "a NumPy array", "export the table as CSV, with numpy.savetxt"),
    (0, b"SQLite format 3\0", "an SQLite database", "export the table as CSV, with sqlite3 -csv -header"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", "unpack it with tar -xf, and name the log inside"),
    (257, b"ustar  \0", "a tar archive", "unpack it with tar -xf, and name the log inside"),
    (0, b"\x04\x22\x4d\x18", "packed with lz4", "unpack it with lz4 -d"),
    (0, b"\x1f\x9d", "packed with compress (.Z)", "unpack it with gzip -d"),
    (0, b"%PDF-", "a PDF document", EXPORT),
    (0, b"LPKSHHRH", "a systemd journal", "export it with journalctl --file FILE -o json"),
    (0, b"\xd4\xc3\xb2\xa1", "a packet capture", "export the table as CSV, with tshark -T fields"),
    (0, b"\x0a\x0d\x0d\x0a\0", "a packet capture", "export the table as CSV, with tshark -T fields"),
];

/// Refuses a file that, by its first bytes, is no text.
pub(super) fn refuse(head: &[u8]) -> Result<()> {
    let refusal = |kind: &str, remedy| Err(LogError::new(format!("it is {kind}, not text"), remedy));
    let holds = |part: &[u8]| memchr::memmem::find(head, part).is_some();
    let is_workbook = || holds(b"[Content_Types].xml") || holds(b"xl/work") || holds(b"opendocument");
    if head.starts_with(b"PK\x03\x04") && is_workbook() {
        return refusal("a workbook (xlsx or ods)", "export the table as CSV, with File > Save As");
    }
    let is_marked = |&&(at, mark, ..): &&(usize, &[u8], _, _)| head.get(at..at + mark.len()) == Some(mark);
    if let Some((.., kind, remedy)) = MARKS.iter().find(is_marked) {
        return refusal(kind, remedy);
    }
    if head.starts_with(b"PAR1") && head.contains(&0) {
        return refusal(MARKS[3].2, MARKS[3].3);
    }
    if head.starts_with(b"version https://git-lfs") {
        return Err(LogError::new(
            "it is a Git LFS pointer, not the data",
            "fetch the data with git lfs pull",
        ));
    }
    let start = &head[..head.len().min(512)];
    let controls = start.iter().filter(|&&byte| byte < 32 && !b"\t\n\r\x1b\x1e\x1f\x01".contains(&byte));
    if marked_encoding(head).is_none() && controls.count() > 2 + start.len() / 16 {
        return refusal("binary data", EXPORT);
    }
    Ok(())
}
