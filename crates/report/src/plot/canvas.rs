//! The surface that charts are drawn on, its units and its lettering.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) const FONTS: &str = "Helvetica, Arial, sans-serif";
pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
/// The mean width of a letter in pixels, since the reader's font is not at hand to measure.
pub(super) const LETTER: f64 = 6.6;
/// SVG units to a pixel, since `plotters` rounds every position to a whole unit.
const GRAIN: f64 = 4.0;

pub(super) fn units(pixels: f64) -> i32 {
    (pixels * GRAIN).round() as i32
}

/// A share of a colour on white. Transparency would trouble some printers, and `svg2pdf` lists its uses in an order
/// that differs from run to run.
pub(super) fn paled(RGBColor(red, green, blue): RGBColor, share: f64) -> RGBColor {
    let pale = |channel: u8| 255 - (share * f64::from(255 - channel)).round() as u8;
    RGBColor(pale(red), pale(green), pale(blue))
}

pub(super) fn font(size: f64, across: HPos) -> TextStyle<'static> {
    // The SVG backend divides font sizes by this.
    const SHRINKAGE: f64 = 1.24;
    let font = (FONTS, size * GRAIN * SHRINKAGE).into_font();
    font.color(&INK).pos(Pos::new(across, VPos::Center))
}

/// About how wide a label is.
pub(super) fn text_width(label: &str) -> f64 {
    let weight = |letter: char| match letter {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | ' ' | '.' | ',' | ':' => 0.65,
        'm' | 'w' | 'M' | 'W' | '=' | '<' | '>' | '%' | '+' | '…' | '−' => 1.7,
        _ if letter.is_ascii() => 1.15,
        _ => 1.15 * textwrap::core::display_width(letter.encode_utf8(&mut [0; 4])) as f64,
    };
    LETTER * label.chars().map(weight).sum::<f64>()
}
