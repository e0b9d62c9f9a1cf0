//! What can be drawn, and how wide.

pub(crate) trait Picture {
    /// An SVG document that stands on its own.
    fn to_svg(&self, width: Width) -> String;
}

#[derive(Clone, Copy)]
pub(crate) enum Width {
    /// For a web page, which scales it.
    Screen,
    /// In millimetres. Text keeps its size, of about 8 points.
    Print(f64),
}

/// A pixel's size in print, in millimetres.
const PRINTED_PIXEL: f64 = 0.225;

impl Width {
    pub(super) fn pixels(self) -> f64 {
        match self {
            Self::Screen => 460.0,
            Self::Print(millimetres) => (millimetres / PRINTED_PIXEL).round(),
        }
    }

    /// The `width` and `height` of a drawing of this many pixels.
    pub(super) fn size(self, (across, down): (f64, f64)) -> (String, String) {
        match self {
            Self::Screen => (across.to_string(), down.to_string()),
            Self::Print(width) => (format!("{width}mm"), format!("{:.2}mm", width * down / across)),
        }
    }
}
