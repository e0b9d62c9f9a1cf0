//! The figure as SVG, and from that as PDF and PNG. One built-in font makes them the same on any machine.

use resvg::{tiny_skia, usvg};
use wattq_results::Results;

use super::choose;
use super::plot::{Plot, PlotError};
use crate::plot::Width;

/// What SVG takes an inch to be.
const SVG_DPI: f32 = 96.0;
const PNG_DPI: f32 = 400.0;

/// The figure of a single scenario as SVG. Its text stays text, in Helvetica or Arial.
pub fn to_svg(results: &Results, plot: &Plot) -> Result<String, PlotError> {
    let [scenario] = results.scenarios.as_slice() else {
        let count = results.scenarios.len();
        return Err(PlotError::new(format!(
            "a figure shows one scenario, and there are {count}; run one, or write .html"
        )));
    };
    let plot = plot.completed(scenario)?;
    Ok(choose::picture(scenario, &plot)?.to_svg(Width::Print(plot.millimetres())))
}

/// The figure of a single scenario as a PDF of its own size, with its font embedded.
pub fn to_pdf(results: &Results, plot: &Plot) -> Result<Vec<u8>, PlotError> {
    let page = svg2pdf::PageOptions { dpi: SVG_DPI };
    svg2pdf::to_pdf(&typeset(results, plot)?, svg2pdf::ConversionOptions::default(), page).map_err(failed)
}

/// The figure of a single scenario as PNG, at 400 dots an inch.
pub fn to_png(results: &Results, plot: &Plot) -> Result<Vec<u8>, PlotError> {
    let (tree, scale) = (typeset(results, plot)?, PNG_DPI / SVG_DPI);
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale).floor() as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed("it is too large"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(failed)
}

fn failed(cause: impl std::fmt::Display) -> PlotError {
    PlotError::new(format!("the figure cannot be rendered: {cause}; write .svg"))
}

fn typeset(results: &Results, plot: &Plot) -> Result<usvg::Tree, PlotError> {
    let (svg, font) = (to_svg(results, plot)?, dejavu::sans_condensed::regular());
    let face = ttf_parser::Face::parse(font, 0).map_err(failed)?;
    if let Some(letter) = svg.chars().find(|&letter| !letter.is_ascii() && face.glyph_index(letter).is_none())
    {
        return Err(PlotError::new(format!(
            "the built-in font lacks `{letter}`; write .svg, or change that name or label"
        )));
    }
    let mut options = usvg::Options { dpi: SVG_DPI, ..usvg::Options::default() };
    let fonts = options.fontdb_mut();
    fonts.load_font_source(usvg::fontdb::Source::Binary(std::sync::Arc::new(font)));
    let family = fonts.faces().flat_map(|face| &face.families).next().map(|family| family.0.clone());
    fonts.set_sans_serif_family(family.unwrap_or_default());
    usvg::Tree::from_str(&svg, &options).map_err(failed)
}
