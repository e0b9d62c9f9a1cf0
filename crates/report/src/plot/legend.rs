//! The legend, which flows above the panels so that it never hides data.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Drawn, LETTER, font, text_width, units};
use super::chart::{Swatch, Xy};
use super::label::shortened;
use super::marks;

const MARGIN: f64 = 12.0;
const ROW: f64 = 17.0;
const SWATCH: f64 = 22.0;

fn fitted(name: &str, room: f64) -> String {
    shortened(name, ((room - MARGIN - SWATCH) / (1.1 * LETTER)) as usize)
}

/// Where each entry starts.
fn places(entries: &[(Swatch, String)], room: f64) -> Vec<Xy> {
    let (mut x, mut y) = (MARGIN, 11.0);
    let place = |(_, name): &(Swatch, String)| {
        let width = SWATCH + text_width(&fitted(name, room));
        if x > MARGIN && x + width > room {
            (x, y) = (MARGIN, y + ROW);
        }
        let start = (x, y);
        x += width + 8.0;
        start
    };
    entries.iter().map(place).collect()
}

pub(super) fn height(entries: &[(Swatch, String)], room: f64) -> f64 {
    places(entries, room).last().map_or(0.0, |(_, y)| y + 7.0)
}

pub(super) fn draw(canvas: &Canvas, entries: &[(Swatch, String)], room: f64) -> Drawn {
    for ((swatch, name), (x, y)) in entries.iter().zip(places(entries, room)) {
        let at = |dx: f64, dy: f64| (units(x + dx), units(y + dy));
        match *swatch {
            Swatch::Symbol(series) => marks::symbol(canvas, at(11.0, 0.0), series, 1.0, false),
            Swatch::Line(colour, stroke) => {
                marks::line(canvas, vec![at(0.0, 0.0), at(17.0, 0.0)], colour, stroke)
            }
            Swatch::Fill(colour) => {
                canvas.draw(&Rectangle::new([at(6.0, -5.0), at(16.0, 5.0)], colour.filled()))
            }
        }?;
        canvas.draw_text(&fitted(name, room), &font(12.0, HPos::Left), at(SWATCH, 0.0))?;
    }
    Ok(())
}
