//! Draws lines, symbols, intervals and areas.

use plotters::coord::cartesian::Cartesian2d;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::Axis;
use super::canvas::{Canvas, Drawn, paled, units};
use super::chart::{Dot, Mark, Series, Stroke, Xy};

type Plot<'a> = DrawingArea<SVGBackend<'a>, Cartesian2d<Axis, Axis>>;
type Position = (i32, i32);

/// Bands go beneath the grid.
pub(super) fn draw_bands(plot: &Plot, marks: &[Mark]) -> Drawn {
    let (x, y) = (plot.get_x_range(), plot.get_y_range());
    for mark in marks {
        let corners = match *mark {
            Mark::BandOfY(reach) => [(x.start, reach), (x.end, -reach)],
            Mark::BandOfX(reach) => [(-reach, y.end), (reach, y.start)],
            _ => continue,
        };
        plot.draw(&Rectangle::new(corners, RGBColor(0xee, 0xf0, 0xf3).filled()))?;
    }
    Ok(())
}

pub(super) fn draw(plot: &Plot, mark: &Mark, shows: impl Fn(Xy) -> bool) -> Drawn {
    let canvas = plot.strip_coord_spec();
    let origin = plot.get_base_pixel();
    let position = |at: Xy| {
        let (x, y) = plot.map_coordinate(&at);
        (x - origin.0, y - origin.1)
    };
    match mark {
        Mark::Line(points, colour, stroke) => {
            points.split(|&at| !shows(at)).filter(|piece| piece.len() > 1).try_for_each(|piece| {
                line(&canvas, piece.iter().map(|&at| position(at)).collect(), *colour, *stroke)
            })
        }
        Mark::Dots(dots, series) => dots
            .iter()
            .filter(|dot| shows(dot.at))
            .try_for_each(|shown| dot(&canvas, shown, *series, position)),
        Mark::Area(outline, colour) => {
            let outline: Vec<_> = outline.iter().filter(|&&at| shows(at)).map(|&at| position(at)).collect();
            canvas.draw(&Polygon::new(outline, colour.filled()))
        }
        Mark::BandOfY(_) | Mark::BandOfX(_) => Ok(()),
    }
}

fn pen(colour: impl Color, width: f64) -> ShapeStyle {
    colour.stroke_width(units(width) as u32)
}

pub(super) fn line(canvas: &Canvas, path: Vec<Position>, colour: RGBColor, stroke: Stroke) -> Drawn {
    match stroke {
        Stroke::Solid => canvas.draw(&PathElement::new(path, pen(colour, 1.5))),
        Stroke::Thin => canvas.draw(&PathElement::new(path, pen(colour, 1.0))),
        Stroke::Faint => canvas.draw(&PathElement::new(path, pen(paled(colour, 0.45), 0.75))),
        Stroke::Dashed => {
            canvas.draw(&DashedPathElement::new(path, units(6.0), units(4.0), pen(colour, 1.25)))
        }
    }
}

fn dot(canvas: &Canvas, dot: &Dot, series: Series, position: impl Fn(Xy) -> Position) -> Drawn {
    let (x, y) = dot.at;
    let scale = if dot.small { 0.65 } else { 1.0 };
    let cap = units(3.0 * scale);
    let bars = [
        dot.x_interval.map(|(low, high)| (position((low, y)), position((high, y)), (0, cap))),
        dot.y_interval.map(|(low, high)| (position((x, low)), position((x, high)), (cap, 0))),
    ];
    for (from, to, (dx, dy)) in bars.into_iter().flatten() {
        // A bar within its symbol would only blur it.
        if (to.0 - from.0).abs() + (to.1 - from.1).abs() > 2 * cap {
            let capped = |(x, y): Position| [(x, y), (x - dx, y - dy), (x + dx, y + dy), (x, y)];
            canvas.draw(&PathElement::new([capped(from), capped(to)].concat(), pen(series.colour(), 1.0)))?;
        }
    }
    symbol(canvas, position(dot.at), series, scale, dot.hollow)
}

pub(super) fn symbol(canvas: &Canvas, (x, y): Position, series: Series, scale: f64, hollow: bool) -> Drawn {
    let corners: &[Xy] = match series.0 % 7 {
        0 => &[],
        1 => &[(-2.8, -2.8), (2.8, -2.8), (2.8, 2.8), (-2.8, 2.8)],
        2 => &[(0.0, -4.2), (3.8, 2.6), (-3.8, 2.6)],
        3 => &[(0.0, -4.0), (4.0, 0.0), (0.0, 4.0), (-4.0, 0.0)],
        4 => &[(0.0, 4.2), (3.8, -2.6), (-3.8, -2.6)],
        5 => &[(4.2, 0.0), (-2.6, 3.8), (-2.6, -3.8)],
        _ => &[(-4.2, 0.0), (2.6, 3.8), (2.6, -3.8)],
    };
    let fill = |colour: RGBColor, size: f64| {
        let size = size * scale;
        let outline: Vec<_> =
            corners.iter().map(|at| (x + units(at.0 * size), y + units(at.1 * size))).collect();
        if outline.is_empty() {
            canvas.draw(&Circle::new((x, y), units(3.1 * size), colour.filled()))
        } else {
            canvas.draw(&Polygon::new(outline, colour.filled()))
        }
    };
    if hollow {
        fill(series.colour(), 1.1).and_then(|()| fill(WHITE, 0.7))
    } else {
        fill(series.colour(), 1.0)
    }
}
