//! A result as a piece of someone else's page, such as a notebook.

use maud::{PreEscaped, html};
use wattq_results::Results;

use super::blocks;
use crate::document::{Medium, Tone};
use crate::labels::printable;
use crate::{figures, summary, warnings};

/// The answer, the main figures and the tables, with no script, and with styles that touch nothing around them.
pub fn to_html_fragment(results: &Results) -> String {
    const MOST_FIGURES: usize = 2;
    let doubts: Vec<_> = warnings(results).into_iter().map(|warning| Tone::Doubtful.text(warning)).collect();
    let fragment = html! {
        div.wattq {
            style { (PreEscaped(include_str!("fragment.css"))) }
            @for scenario in &results.scenarios {
                h3 { (printable(&scenario.name)) }
                (blocks::notes(&summary::answer(scenario)))
                @let all = figures::leading(scenario).into_iter().chain(figures::illustrations(scenario));
                div.figures { @for figure in all.take(MOST_FIGURES) { (blocks::figure(&figure, html! {})) } }
                (blocks::blocks(&summary::search_blocks(scenario)))
                (blocks::blocks(&summary::findings(scenario, results.command, Medium::Terminal)))
            }
            (blocks::blocks(&summary::overview(results)))
            (blocks::notes(&[summary::closing_line(results)]))
            (blocks::notes(&doubts))
        }
    };
    fragment.into_string()
}
