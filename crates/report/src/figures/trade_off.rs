//! Power against response time.

use wattq_results::PointResult;

use super::layout::{Curve, Layout};
use super::{Figure, best_value, interval, legend_name, sentences};
use crate::plot::{COLOURS, Chart, Dot, Mark, Panel, Scale, Series, Stroke, Swatch};

pub(super) fn figure(layout: &Layout) -> Option<Figure> {
    let of_curve =
        |curve: &Curve| curve.points.iter().filter_map(|(_, point)| dot(point)).collect::<Vec<_>>();
    let dots: Vec<_> = layout.curves.iter().flat_map(of_curve).collect();
    let bounds = || dots.iter().map(|dot| dot.y_interval.unwrap_or((dot.at.1, dot.at.1)));
    let highest_low = bounds().map(|ends| ends.0).fold(f64::NEG_INFINITY, f64::max);
    if bounds().all(|(_, high)| high >= highest_low) {
        // Power differs by no more than noise, so there is nothing to trade.
        return None;
    }
    let (mut marks, mut legend, mut along) = (Vec::new(), layout.legend(), String::new());
    match layout.curves.as_slice() {
        // A few points can each have a name, which tells more than a line through them.
        [only] if only.points.len() <= COLOURS.len() => {
            if !layout.x.has_names() {
                marks.push(Mark::Line(dots.iter().map(|dot| dot.at).collect(), COLOURS[6], Stroke::Faint));
            }
            legend.clear();
            let shown = only.points.iter().filter_map(|(_, point)| Some((dot(point)?, legend_name(point)?)));
            for (index, (dot, name)) in shown.enumerate() {
                marks.push(Mark::Dots(vec![dot], Series(index)));
                legend.push((Swatch::Symbol(Series(index)), name));
            }
        }
        curves => {
            for curve in curves {
                let dots = of_curve(curve);
                marks.push(Mark::Line(
                    dots.iter().map(|dot| dot.at).collect(),
                    curve.series.colour(),
                    Stroke::Faint,
                ));
                marks.push(Mark::Dots(dots, curve.series));
            }
            along = format!("Each line follows {}.", layout.key);
        }
    }
    let x = Scale::suited_to("response_time", dots.iter().map(|dot| dot.at.0));
    let y = Scale::suited_to("power", dots.iter().map(|dot| dot.at.1));
    Some(Figure {
        title: "Power against response time".to_owned(),
        caption: sentences(["Down and to the left is better.", &along, &layout.note]),
        chart: Chart { x, panels: vec![Panel::main(y, marks)], legend },
    })
}

fn dot(point: &PointResult) -> Option<Dot> {
    let (time, power) = (point.metrics.get("response_time")?, point.metrics.get("power")?);
    Some(Dot {
        at: (best_value(time)?, best_value(power)?),
        x_interval: interval(time),
        y_interval: interval(power),
        hollow: time.unreliable || power.unreliable,
    })
}
