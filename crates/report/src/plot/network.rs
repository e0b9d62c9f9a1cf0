//! Stations as boxes from top to bottom, with arrows for the ways between them.

use maud::{Markup, html};

use super::canvas::FONTS;
use super::label::shortened;
use super::picture::{Picture, Width};

// Lengths are in pixels.
const WIDTH: f64 = 420.0;
const LEFT: f64 = 85.0;
const RIGHT: f64 = WIDTH - LEFT;
const MIDDLE: f64 = WIDTH / 2.0;
const BOX: f64 = 66.0;
/// The room above each box, for the arrow that leads to it.
const GAP: f64 = 32.0;
const INK: &str = "#222";
const ALERT: &str = "#b03a00";

pub(crate) struct Network {
    /// Jobs enter at the first.
    pub(crate) nodes: Vec<Node>,
    pub(crate) arrows: Vec<Arrow>,
}

pub(crate) struct Node {
    pub(crate) name: String,
    pub(crate) lines: [String; 2],
    /// From 0 to 1, drawn as a bar.
    pub(crate) load: f64,
    pub(crate) is_bottleneck: bool,
}

pub(crate) struct Arrow {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) label: String,
}

fn top(place: usize) -> f64 {
    GAP + place as f64 * (BOX + GAP)
}

impl Picture for Network {
    fn to_svg(&self, width: Width) -> String {
        let height = top(self.nodes.len()) - GAP + 4.0;
        let (across, down) = width.size((WIDTH, height));
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(across) height=(down) viewBox={ "0 0 " (WIDTH) " " (height) }
                font-family=(FONTS) font-size="12" fill=(INK) {
                rect width=(WIDTH) height=(height) fill="#fff" {}
                (down_to(0, "arrivals"))
                @for arrow in &self.arrows {
                    @if arrow.to == arrow.from + 1 { (down_to(arrow.to, &arrow.label)) } @else { (around(arrow)) }
                }
                @for (place, node) in self.nodes.iter().enumerate() { (station(node, top(place))) }
            }
        };
        svg.into_string() + "\n"
    }
}

fn station(node: &Node, top: f64) -> Markup {
    let (edge, thickness, fill) =
        if node.is_bottleneck { (ALERT, 2.0, "#d55e00") } else { (INK, 0.75, "#0072b2") };
    let (start, room) = (LEFT + 10.0, RIGHT - LEFT - 20.0);
    html! {
        rect x=(LEFT) y=(top) width=(RIGHT - LEFT) height=(BOX) rx="4" fill="#fff" stroke=(edge) stroke-width=(thickness) {}
        text x=(start) y=(top + 17.0) font-size="13" font-weight="bold" {
            (shortened(&node.name, if node.is_bottleneck { 20 } else { 28 }))
        }
        @if node.is_bottleneck { text x=(start + room) y=(top + 17.0) text-anchor="end" fill=(ALERT) { "bottleneck" } }
        rect x=(start) y=(top + 23.0) width=(room) height="5" fill="#e4e6ea" {}
        rect x=(start) y=(top + 23.0) width=(format!("{:.1}", room * node.load.clamp(0.0, 1.0))) height="5" fill=(fill) {}
        @for (line, drop) in node.lines.iter().zip([43.0, 58.0]) { text x=(start) y=(top + drop) { (shortened(line, 40)) } }
    }
}

fn down_to(place: usize, label: &str) -> Markup {
    let end = top(place);
    html! {
        path d=(format!("M{MIDDLE} {}V{}", end - GAP, end - 6.0)) stroke=(INK) {}
        path d=(format!("M{MIDDLE} {end}l-3.5 -8h7z")) {}
        text x=(MIDDLE + 8.0) y=(end - 13.0) { (label) }
    }
}

/// Arrows that skip a station go round on the right, and those that lead back on the left.
fn around(arrow: &Arrow) -> Markup {
    let (edge, outwards, anchor) =
        if arrow.to > arrow.from { (RIGHT, 1.0, "start") } else { (LEFT, -1.0, "end") };
    let (start, end) = (top(arrow.from) + BOX - 14.0, top(arrow.to) + 14.0);
    let reach = (26.0 + 9.0 * arrow.from.abs_diff(arrow.to) as f64).min(58.0);
    let (bend, tip) = (edge + outwards * reach, edge + outwards * 7.0);
    html! {
        path d=(format!("M{edge} {start}C{bend} {start} {bend} {end} {tip} {end}")) fill="none" stroke=(INK) {}
        path d=(format!("M{edge} {end}l{} -3.5v7z", 8.0 * outwards)) {}
        text x=(edge + outwards * (0.75 * reach + 5.0)) y=((start + end) / 2.0 + 4.0) text-anchor=(anchor) { (arrow.label) }
    }
}
