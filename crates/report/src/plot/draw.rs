//! Lays a chart out: legend, panels, axes and their labels.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Kind};
use super::canvas::{Canvas, Drawn, INK, LETTER, font, paled, text_width, units};
use super::chart::{Chart, Panel};
use super::label::shortened;
use super::picture::{Picture, Width};
use super::{legend, marks};

// Lengths are in pixels.
const LINE: f64 = 14.0;
const RIGHT_MARGIN: f64 = 16.0;
const PANEL_GAP: f64 = 10.0;
const MOST_LETTERS_IN_A_ROW_NAME: usize = 28;
const MOST_NAMES_ACROSS: usize = 10;

struct Layout {
    width: f64,
    x: Axis,
    ys: Vec<Axis>,
    left: f64,
    /// The lines of each label under the horizontal axis.
    x_labels: Vec<(f64, Vec<String>)>,
}

impl Picture for Chart {
    fn to_svg(&self, width: Width) -> String {
        let layout = self.layout(width.pixels());
        let top = legend::height(&self.legend, layout.width);
        let panels: f64 = self.panels.iter().map(|panel| panel.height + PANEL_GAP).sum();
        let label_lines = layout.x_labels.iter().map(|label| label.1.len()).max().unwrap_or(1);
        let height =
            top + panels + LINE * label_lines as f64 + if self.x.label.is_empty() { 12.0 } else { 32.0 };

        let mut svg = String::new();
        let size = (units(layout.width) as u32, units(height) as u32);
        let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        self.draw(&canvas, &layout, top, height).expect("drawing into a string cannot fail");
        drop(canvas);
        let in_units = format!(r#"width="{}" height="{}""#, size.0, size.1);
        let (across, down) = width.size((layout.width, height));
        svg.replacen(&in_units, &format!(r#"width="{across}" height="{down}""#), 1)
            .replace(r#" opacity="1""#, "")
    }
}

impl Chart {
    fn layout(&self, width: f64) -> Layout {
        let extent = |panel: &Panel| panel.marks.iter().flat_map(|mark| mark.extent()).collect::<Vec<_>>();
        let fit_y = |panel: &Panel| {
            let most_ticks = (panel.height / 28.0).max(4.0) as usize;
            let mut axis = Axis::fit(&panel.y, extent(panel).into_iter().map(|at| at.1), most_ticks);
            axis.ticks.iter_mut().for_each(|tick| tick.1 = shortened(&tick.1, MOST_LETTERS_IN_A_ROW_NAME));
            axis
        };
        let ys: Vec<_> = self.panels.iter().map(fit_y).collect();
        let widest = ys.iter().flat_map(|y| &y.ticks).map(|tick| text_width(&tick.1)).fold(20.0, f64::max);
        let title_lines = self.panels.iter().map(|panel| title(panel).len()).max().unwrap_or(0);
        let left = widest + 12.0 + if title_lines > 0 { 6.0 + LINE * title_lines as f64 } else { 0.0 };

        let fit_x =
            |most_ticks| Axis::fit(&self.x, self.panels.iter().flat_map(extent).map(|at| at.0), most_ticks);
        let has_room = |axis: &Axis| {
            let widest = axis.ticks.iter().map(|tick| tick.1.chars().count()).max().unwrap_or(0);
            LETTER * ((widest + 2) * axis.ticks.len()) as f64 <= width - left - RIGHT_MARGIN
        };
        let mut x = [9, 6].map(fit_x).into_iter().find(has_room).unwrap_or_else(|| fit_x(3));
        let every = x.ticks.len().div_ceil(MOST_NAMES_ACROSS).max(1);
        x.ticks = x.ticks.into_iter().step_by(every).collect();
        let room = ((width - left - RIGHT_MARGIN) / x.ticks.len().max(1) as f64 / (1.1 * LETTER)) as usize;
        let lines = |label: &str| match self.x.kind {
            Kind::Names(_) => {
                let label = shortened(label, 3 * room);
                textwrap::wrap(&label, room.max(1)).into_iter().map(String::from).collect()
            }
            _ => vec![label.to_owned()],
        };
        let x_labels = x.ticks.iter().map(|(at, label)| (*at, lines(label))).collect();
        Layout { width, x, ys, left, x_labels }
    }

    fn draw(&self, canvas: &Canvas, layout: &Layout, mut top: f64, height: f64) -> Drawn {
        canvas.fill(&WHITE)?;
        legend::draw(canvas, &self.legend, layout.width)?;
        for (panel, y) in self.panels.iter().zip(&layout.ys) {
            top += PANEL_GAP;
            draw_panel(canvas, panel, layout, y, top)?;
            top += panel.height;
        }
        let across = (units(layout.left), units(layout.width - RIGHT_MARGIN));
        for (value, lines) in &layout.x_labels {
            for (line, row) in lines.iter().zip(1..) {
                let at = (layout.x.map(value, across), units(top + 1.0 + LINE * f64::from(row)));
                canvas.draw_text(line, &font(12.0, HPos::Center), at)?;
            }
        }
        let middle = ((across.0 + across.1) / 2, units(height - 13.0));
        canvas.draw_text(
            &shortened(&self.x.label, ((layout.width - layout.left) / LETTER) as usize),
            &font(13.0, HPos::Center),
            middle,
        )?;
        canvas.present()
    }
}

fn draw_panel(canvas: &Canvas, panel: &Panel, layout: &Layout, y: &Axis, top: f64) -> Drawn {
    const TICK: f64 = 4.0;
    let size = (units(layout.width - RIGHT_MARGIN), units(panel.height + TICK));
    let area = canvas.clone().shrink((0, units(top)), size);
    let mut chart = ChartBuilder::on(&area)
        .y_label_area_size(units(layout.left))
        .x_label_area_size(units(TICK))
        .build_cartesian_2d(layout.x.clone(), y.clone())?;
    marks::draw_bands(chart.plotting_area(), &panel.marks)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .bold_line_style(paled(BLACK, 0.08).stroke_width(units(0.75) as u32))
        .axis_style(INK.stroke_width(units(0.75) as u32))
        .set_all_tick_mark_size(units(TICK))
        .x_label_formatter(&|_| String::new())
        .y_label_style(font(12.0, HPos::Right))
        .draw()?;
    for mark in &panel.marks {
        marks::draw(chart.plotting_area(), mark, |(across, up)| layout.x.shows(across) && y.shows(up))?;
    }
    let upright = font(13.0, HPos::Center).transform(FontTransform::Rotate270);
    title(panel).iter().zip(0..).try_for_each(|(line, row)| {
        canvas.draw_text(
            line,
            &upright,
            (units(11.0 + LINE * f64::from(row)), units(top + panel.height / 2.0)),
        )
    })
}

/// The lines of a panel's title, which runs along its height.
fn title(panel: &Panel) -> Vec<String> {
    const MOST_LINES: usize = 3;
    let room = (panel.height / LETTER) as usize;
    let label = shortened(&panel.y.label, MOST_LINES * room).replace("time unit", "time\u{a0}unit");
    // A short title may reach a little into the gaps between panels.
    let room = if label.chars().count() <= room + 2 { room + 2 } else { room };
    textwrap::wrap(&label, room).into_iter().filter(|line| !line.is_empty()).map(String::from).collect()
}
