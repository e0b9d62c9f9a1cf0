//! Lays a chart out: legend, panels, axes and their labels.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, Kind};
use super::label::shortened;
use super::{Chart, GRAIN, Panel, legend, marks, units};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

// Lengths are in pixels.
pub(super) const WIDTH: f64 = 460.0;
/// The mean width of a letter, since no font is at hand to measure.
const LETTER: f64 = 6.6;
const LINE: f64 = 14.0;
const RIGHT_MARGIN: f64 = 16.0;
const PANEL_GAP: f64 = 10.0;
const MOST_LETTERS_IN_A_ROW_NAME: usize = 28;
const MOST_NAMES_ACROSS: usize = 10;
const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);

pub(super) fn font(size: f64, across: HPos) -> TextStyle<'static> {
    // The SVG backend divides font sizes by this.
    const SHRINKAGE: f64 = 1.24;
    let font = ("Helvetica, Arial, sans-serif", size * GRAIN * SHRINKAGE).into_font();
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

struct Layout {
    x: Axis,
    ys: Vec<Axis>,
    left: f64,
    /// The lines of each label under the horizontal axis.
    x_labels: Vec<(f64, Vec<String>)>,
}

impl Chart {
    /// The chart as an SVG document that stands on its own.
    pub(crate) fn to_svg(&self) -> String {
        let layout = self.layout();
        let top = legend::height(&self.legend);
        let panels: f64 = self.panels.iter().map(|panel| panel.height + PANEL_GAP).sum();
        let label_lines = layout.x_labels.iter().map(|label| label.1.len()).max().unwrap_or(1);
        let height = top + panels + LINE * label_lines as f64 + 32.0;

        let mut svg = String::new();
        let size = (units(WIDTH) as u32, units(height) as u32);
        let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        self.draw(&canvas, &layout, top, height).expect("drawing into a string cannot fail");
        drop(canvas);
        let in_units = format!(r#"width="{}" height="{}""#, size.0, size.1);
        svg.replacen(&in_units, &format!(r#"width="{WIDTH}" height="{height}""#), 1)
            .replace(r#" opacity="1""#, "")
    }

    fn layout(&self) -> Layout {
        let extent = |panel: &Panel| panel.marks.iter().flat_map(|mark| mark.extent()).collect::<Vec<_>>();
        let fit_y = |panel: &Panel| {
            let most_ticks = (panel.height / 28.0).max(4.0) as usize;
            let mut axis = Axis::fit(&panel.y, extent(panel).into_iter().map(|at| at.1), most_ticks);
            axis.ticks.iter_mut().for_each(|tick| tick.1 = shortened(&tick.1, MOST_LETTERS_IN_A_ROW_NAME));
            axis
        };
        let ys: Vec<_> = self.panels.iter().map(fit_y).collect();
        let widest = ys.iter().flat_map(|y| &y.ticks).map(|tick| text_width(&tick.1)).fold(20.0, f64::max);
        let titled = self.panels.iter().any(|panel| !panel.y.label.is_empty());
        let left = widest + if titled { 32.0 } else { 12.0 };

        let fit_x =
            |most_ticks| Axis::fit(&self.x, self.panels.iter().flat_map(extent).map(|at| at.0), most_ticks);
        let has_room = |axis: &Axis| {
            let widest = axis.ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0);
            LETTER * ((widest + 2) * axis.ticks.len()) as f64 <= WIDTH - left - RIGHT_MARGIN
        };
        let mut x = [9, 6].map(fit_x).into_iter().find(has_room).unwrap_or_else(|| fit_x(3));
        let every = x.ticks.len().div_ceil(MOST_NAMES_ACROSS).max(1);
        x.ticks = x.ticks.into_iter().step_by(every).collect();
        let room = ((WIDTH - left - RIGHT_MARGIN) / x.ticks.len().max(1) as f64 / (1.1 * LETTER)) as usize;
        let lines = |label: &str| match self.x.kind {
            Kind::Names(_) => {
                let label = shortened(label, 3 * room);
                textwrap::wrap(&label, room.max(1)).into_iter().map(String::from).collect()
            }
            _ => vec![label.to_owned()],
        };
        let x_labels = x.ticks.iter().map(|(at, label)| (*at, lines(label))).collect();
        Layout { x, ys, left, x_labels }
    }

    fn draw(&self, canvas: &Canvas, layout: &Layout, mut top: f64, height: f64) -> Drawn {
        canvas.fill(&WHITE)?;
        legend::draw(canvas, &self.legend)?;
        for (panel, y) in self.panels.iter().zip(&layout.ys) {
            top += PANEL_GAP;
            draw_panel(canvas, panel, layout, y, top)?;
            top += panel.height;
        }
        let across = (units(layout.left), units(WIDTH - RIGHT_MARGIN));
        for (value, lines) in &layout.x_labels {
            for (line, row) in lines.iter().zip(1..) {
                let at = (layout.x.map(value, across), units(top + 1.0 + LINE * f64::from(row)));
                canvas.draw_text(line, &font(12.0, HPos::Center), at)?;
            }
        }
        let middle = ((across.0 + across.1) / 2, units(height - 13.0));
        canvas.draw_text(&shortened(&self.x.label, 52), &font(13.0, HPos::Center), middle)?;
        canvas.present()
    }
}

fn draw_panel(canvas: &Canvas, panel: &Panel, layout: &Layout, y: &Axis, top: f64) -> Drawn {
    const TICK: f64 = 4.0;
    let size = (units(WIDTH - RIGHT_MARGIN), units(panel.height + TICK));
    let area = canvas.clone().shrink((0, units(top)), size);
    let mut chart = ChartBuilder::on(&area)
        .y_label_area_size(units(layout.left))
        .x_label_area_size(units(TICK))
        .build_cartesian_2d(layout.x.clone(), y.clone())?;
    marks::draw_bands(chart.plotting_area(), &panel.marks)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .bold_line_style(BLACK.mix(0.08).stroke_width(units(0.75) as u32))
        .axis_style(INK.stroke_width(units(0.75) as u32))
        .set_all_tick_mark_size(units(TICK))
        .x_label_formatter(&|_| String::new())
        .y_label_style(font(12.0, HPos::Right))
        .draw()?;
    for mark in &panel.marks {
        marks::draw(chart.plotting_area(), mark, |(across, up)| layout.x.shows(across) && y.shows(up))?;
    }
    let title = shortened(&panel.y.label, (panel.height / LETTER) as usize + 2);
    let upright = font(13.0, HPos::Center).transform(FontTransform::Rotate270);
    canvas.draw_text(&title, &upright, (units(11.0), units(top + panel.height / 2.0)))
}
