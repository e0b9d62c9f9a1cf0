//! The report as one web page that needs no network.

mod blocks;
mod fragment;
mod section;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use wattq_results::{Results, ScenarioResult};

use crate::digits::{counted, grouped};
use crate::document::{Text, Tone};
use crate::labels::printable;
use crate::{figures, summary, warnings};
pub use fragment::to_html_fragment;
use section::Depth;

/// With more scenarios than these, a page with every figure of each would be slow to open.
const MOST_SCENARIOS_IN_FULL: usize = 12;
/// Forbids the page to load anything.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// The result as a self-contained web page, with plots.
pub fn to_html(results: &Results) -> String {
    let scenarios = &results.scenarios;
    let title = match scenarios.as_slice() {
        [only] => printable(&only.name),
        _ => counted(scenarios.len() as u64, "scenario"),
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (title) " · wattq" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header #top {
                    h1 { (title) }
                    @if let [only] = scenarios.as_slice() { (section::answer(only)) } @else { (verdict(results)) }
                    (attention(scenarios))
                }
                main { (contents(results)) }
                footer.faint { "Written by wattq " (printable(&results.version)) "." }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string() + "\n"
}

fn verdict(results: &Results) -> Markup {
    let verdict = summary::closing_line(results);
    html! { p #verdict class=[blocks::class(verdict.tone)] { (blocks::prose(&verdict.words)) } }
}

fn contents(results: &Results) -> Markup {
    let scenarios = &results.scenarios;
    if let [only] = scenarios.as_slice() {
        return section::scenario(only, results.command, Depth::Full, &verdict(results));
    }
    let depth = if scenarios.len() > MOST_SCENARIOS_IN_FULL { Depth::Brief } else { Depth::Full };
    html! {
        div.overview { (blocks::figures(figures::histogram(results).as_slice())) }
        p.tools {
            input #filter type="search" placeholder="Filter the scenarios" aria-label="Filter the scenarios";
        }
        @for (index, scenario) in scenarios.iter().enumerate() {
            @let tally = summary::tally(&scenario.points);
            details.scenario id=(anchor(index)) open[tally.tone == Tone::Bad] {
                summary {
                    h2 { (printable(&scenario.name)) }
                    span class=[blocks::class(tally.tone)] { (tally.words) }
                }
                (section::answer(scenario))
                (section::scenario(scenario, results.command, depth, &html! {}))
            }
        }
    }
}

fn anchor(index: usize) -> String {
    format!("scenario-{}", index + 1)
}

/// Failures, then warnings, each with a link to its scenario.
fn attention(scenarios: &[ScenarioResult]) -> Markup {
    // More would push the figure out of sight.
    const FAILURES_AT_ONCE: usize = 8;
    const FEWEST_AT_ONCE: usize = 2;
    let gather = |tone: Tone, lines: fn(&ScenarioResult) -> Vec<String>| {
        let each = scenarios.iter().enumerate();
        each.flat_map(move |(index, s)| lines(s).into_iter().map(move |line| (index, tone.text(line))))
    };
    let items: Vec<_> =
        gather(Tone::Bad, summary::failures).chain(gather(Tone::Doubtful, warnings::of_scenario)).collect();
    let list = |items: &[(usize, Text)]| {
        html! { ul { @for (index, item) in items { li {
            @if scenarios.len() > 1 {
                a href={ "#" (anchor(*index)) } { (printable(&scenarios[*index].name)) } ": "
            }
            span class=[blocks::class(item.tone)] { (blocks::prose(&item.words)) }
        } } } }
    };
    let failures = items.iter().filter(|item| item.1.tone == Tone::Bad).count();
    let (first, rest) = items.split_at(failures.clamp(FEWEST_AT_ONCE, FAILURES_AT_ONCE).min(items.len()));
    html! {
        @if !first.is_empty() { section #attention {
            h2 { "Needs attention" }
            (list(first))
            @if !rest.is_empty() { details { summary { (grouped(rest.len() as u64)) " more" } (list(rest)) } }
        } }
    }
}
