//! Notes, grids and figures as markup. `maud` escapes all text that is not marked otherwise.

use maud::{Markup, PreEscaped, html};

use crate::document::{Block, Grid, Text, Tone};
use crate::figures::Figure;
use crate::labels::printable;

pub(super) fn class(tone: Tone) -> Option<&'static str> {
    match tone {
        Tone::Plain => None,
        Tone::Faint => Some("faint"),
        Tone::Good => Some("good"),
        Tone::Doubtful => Some("doubtful"),
        Tone::Bad => Some("bad"),
    }
}

/// Sets what stands between backticks as code.
pub(super) fn prose(words: &str) -> Markup {
    let words = printable(words);
    let paired = words.matches('`').count().is_multiple_of(2);
    let pieces = words.split(|letter| paired && letter == '`');
    html! { @for (index, piece) in pieces.enumerate() { @if index % 2 == 1 { code { (piece) } } @else { (piece) } } }
}

pub(super) fn notes(notes: &[Text]) -> Markup {
    html! { @for note in notes { p class=[class(note.tone)] { (prose(&note.words)) } } }
}

pub(super) fn blocks(blocks: &[Block]) -> Markup {
    html! {
        @for block in blocks {
            @match block {
                Block::Heading(words) => h4 { (printable(words)) },
                Block::Notes(lines) => @if !lines.is_empty() { div.notes { (notes(lines)) } },
                Block::Grid(table) => (grid(table)),
            }
        }
    }
}

fn grid(grid: &Grid) -> Markup {
    let cell_class = |numeric: bool, tone| {
        let classes: Vec<_> = numeric.then_some("number").into_iter().chain(class(tone)).collect();
        (!classes.is_empty()).then(|| classes.join(" "))
    };
    html! {
        div.scroll { table {
            thead { tr { @for column in &grid.columns {
                th class=[cell_class(column.numeric, Tone::Plain)] { (printable(&column.header)) }
            } } }
            tbody { @for row in 0..grid.rows() { tr { @for column in &grid.columns {
                @let cell = &column.cells[row];
                td class=[cell_class(column.numeric, cell.tone)] { (printable(&cell.words)) }
            } } } }
        } }
    }
}

pub(super) fn figures(figures: &[Figure]) -> Markup {
    html! {
        @if !figures.is_empty() { div.figures { @for figure in figures {
            @let title = printable(&figure.title);
            figure {
                // The plotting library has escaped the chart's text.
                div role="img" aria-label=(title) { (PreEscaped(figure.chart.to_svg())) }
                figcaption {
                    b { (title) "." } " " (printable(&figure.caption)) " "
                    button.save type="button" { "Save SVG" }
                }
            }
        } } }
    }
}
