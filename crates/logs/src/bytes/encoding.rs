//! Tells which encoding text is in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{self as pages, Encoding};

/// The encoding that a byte-order mark shows, or the zero bytes of ASCII letters in UTF-16.
pub fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.len().min(200) / 2;
    let zeros = |side: usize| (0..pairs).filter(|pair| bytes[2 * pair + side] == 0).count();
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if zeros(1) > pairs / 2 && zeros(0) < pairs / 2 => Some(pages::UTF_16LE),
        None if zeros(0) > pairs / 2 && zeros(1) < pairs / 2 => Some(pages::UTF_16BE),
        None => None,
    }
}

/// The likeliest code page of text that is not Unicode.
pub fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(2);
    detector.feed(&bytes[start..bytes.len().min(start + (1 << 16))], false);
    detector.guess(None, Utf8Detection::Deny)
}

/// The encodings to try, the likeliest first. Among code pages, the right one shows the wanted names.
pub(crate) fn likely_encodings(head: &[u8], given: Option<&'static Encoding>) -> Vec<&'static Encoding> {
    let is_utf8 = str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
    if let Some(known) = given.or(marked_encoding(head)).or(is_utf8.then_some(pages::UTF_8)) {
        return vec![known];
    }
    let windows = (1250..=1258).filter_map(|page| Encoding::for_label(format!("windows-{page}").as_bytes()));
    let others = [pages::WINDOWS_874, pages::SHIFT_JIS, pages::GBK, pages::EUC_KR, pages::BIG5, pages::UTF_8];
    [guess_code_page(head)].into_iter().chain(windows).chain(others).collect()
}
