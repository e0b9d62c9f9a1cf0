//! One metric against another, as a rule power against response time.

use wattq_results::PointResult;

use super::figure::{Figure, interval, legend_name, sentences};
use super::layout::{Curve, Layout};
use crate::metrics::{best_value, find};
use crate::plot::{COLOURS, Chart, Dot, Mark, Panel, Scale, Series, Stroke, Swatch};
use crate::titles;

pub(super) fn figure(layout: &Layout) -> Option<Figure> {
    let dots: Vec<_> = layout.curves.iter().flat_map(|curve| dots(curve, "response_time", "power")).collect();
    let bounds = || dots.iter().map(|dot| dot.y_interval.unwrap_or((dot.at.1, dot.at.1)));
    let highest_low = bounds().map(|ends| ends.0).fold(f64::NEG_INFINITY, f64::max);
    if bounds().all(|(_, high)| high >= highest_low) {
        // Power differs by no more than noise, so there is nothing to trade.
        return None;
    }
    let along = if few_points(layout).is_some() {
        String::new()
    } else {
        format!("Each line follows {}.", layout.key)
    };
    Some(Figure {
        title: "Power against response time".to_owned(),
        caption: sentences(["Down and to the left is better.", &along, &layout.note]),
        picture: Box::new(chart(layout, "response_time", "power")?),
    })
}

/// A few points can each have a name, which tells more than a line through them.
fn few_points<'a>(layout: &'a Layout) -> Option<&'a Curve<'a>> {
    layout.curves.first().filter(|only| layout.curves.len() == 1 && only.points.len() <= COLOURS.len())
}

pub(crate) fn chart(layout: &Layout, x: &str, y: &str) -> Option<Chart> {
    let all: Vec<_> = layout.curves.iter().flat_map(|curve| dots(curve, x, y)).collect();
    let through =
        |dots: &[Dot], colour| Mark::Line(dots.iter().map(|dot| dot.at).collect(), colour, Stroke::Faint);
    let (mut marks, mut legend) = (Vec::new(), Vec::new());
    if let Some(only) = few_points(layout) {
        marks.extend((!layout.x.has_names()).then(|| through(&all, COLOURS[6])));
        for (index, (_, point)) in only.points.iter().enumerate() {
            let Some(dot) = dot(point, x, y) else { continue };
            marks.push(Mark::Dots(vec![dot], Series(index)));
            legend.extend(legend_name(point).map(|name| (Swatch::Symbol(Series(index)), name)));
        }
    } else {
        for curve in &layout.curves {
            let dots = dots(curve, x, y);
            marks.extend([through(&dots, curve.series.colour()), Mark::Dots(dots, curve.series)]);
        }
        legend = layout.legend();
    }
    let x = Scale::suited_to(&titles::of_metric(layout.scenario, x), all.iter().map(|dot| dot.at.0));
    let y = Scale::suited_to(&titles::of_metric(layout.scenario, y), all.iter().map(|dot| dot.at.1));
    (!all.is_empty()).then(|| Chart { x, panels: vec![Panel::main(y, marks)], legend })
}

fn dots(curve: &Curve, x: &str, y: &str) -> Vec<Dot> {
    curve.points.iter().filter_map(|(_, point)| dot(point, x, y)).collect()
}

fn dot(point: &PointResult, x: &str, y: &str) -> Option<Dot> {
    let (x, y) = (find(point, x)?, find(point, y)?);
    Some(Dot {
        x_interval: interval(x),
        y_interval: interval(y),
        hollow: x.unreliable || y.unreliable,
        ..Dot::at(best_value(x)?, best_value(y)?)
    })
}
