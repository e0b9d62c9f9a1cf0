//! Pictures as SVG: charts, which `plotters` draws from their marks, and networks.

mod axis;
mod canvas;
mod chart;
mod draw;
mod label;
mod legend;
mod marks;
mod network;
mod picture;

pub(crate) use axis::Scale;
pub(crate) use chart::{COLOURS, Chart, Dot, GREY, Mark, Panel, Series, Stroke, Swatch, Xy};
pub(crate) use network::{Arrow, Network, Node};
pub(crate) use picture::{Picture, Width};
