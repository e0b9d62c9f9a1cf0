//! What a report says about a result, whichever way it is then laid out.

mod cells;
mod claims;
mod outcome;
mod point;
mod search;
mod sweep;

use wattq_results::{Command, ScenarioResult};

use crate::digits::{counted, exact, significant};
use crate::document::{Block, Text, Tone};
use crate::labels;

use cells::Sources;
pub(crate) use outcome::{closing_line, failures, overview, tally};
pub(crate) use search::blocks as search_blocks;
pub(crate) use sweep::main_metrics;

/// The grids and footnotes of one scenario.
pub(crate) fn findings(scenario: &ScenarioResult, command: Command) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut sources = Sources::default();
    if scenario.points.iter().any(|point| point.search.is_some() && !point.metrics.is_empty()) {
        blocks.push(Block::Heading("At the values found".to_owned()));
    }
    match scenario.points.as_slice() {
        [only] => blocks.extend(point::blocks(only, &mut sources)),
        _ => blocks.extend(sweep::blocks(scenario, &mut sources)),
    }
    let mut footnotes = sources.footnotes();
    footnotes.extend(missing_predictions(scenario, command));
    if scenario.points.iter().flat_map(|point| point.metrics.values()).any(|metric| metric.unreliable) {
        footnotes.push(Tone::Faint.text("? marks an interval that cannot be trusted; a warning says why."));
    }
    blocks.push(Block::Notes(footnotes));
    blocks
}

/// The description, and how much was simulated.
pub(crate) fn introduction(scenario: &ScenarioResult) -> Vec<Text> {
    let points = &scenario.points;
    let mut facts = match points.as_slice() {
        [only] => {
            let load = only.load.map(|load| format!("load {}", significant(load.0, 4)));
            vec![labels::point(only), load.unwrap_or_default()]
        }
        _ => vec![counted(points.len() as u64, "point")],
    };
    let replications = points.iter().map(|point| point.replications).filter(|&count| count > 0);
    if let Some((fewest, most)) = replications.clone().min().zip(replications.max()) {
        let range = if fewest < most { format!("{fewest} to ") } else { String::new() };
        facts.push(range + &counted(most, "replication"));
        facts.push(counted(
            points.iter().fold(0, |sum, point| point.jobs_simulated.saturating_add(sum)),
            "job",
        ));
        let confidence = scenario.scenario["run"]["confidence"].as_f64().filter(|_| most > 1);
        facts.extend(confidence.map(|level| format!("{}% intervals", exact(100.0 * level))));
    }
    let description = scenario.scenario["description"].as_str().map(|text| Text::from(text.trim()));
    let facts = Tone::Faint.text(labels::joined(facts, ", "));
    description.into_iter().chain([facts]).filter(|text| !text.words.is_empty()).collect()
}

/// Says which assumption fails, once for all the metrics that it rules out.
fn missing_predictions(scenario: &ScenarioResult, command: Command) -> Vec<Text> {
    const MOST_REASONS: usize = 12;
    const MOST_NAMES: usize = 5;
    let mut reasons = indexmap::IndexMap::<&str, indexmap::IndexSet<&str>>::new();
    for (name, metric) in scenario.points.iter().flat_map(|point| &point.metrics) {
        if let Some(reason) = metric.no_prediction.as_deref().filter(|_| command == Command::Predict) {
            reasons.entry(reason).or_default().insert(name);
        }
    }
    let note = |(reason, names): (&&str, &indexmap::IndexSet<&str>)| {
        let mut listed = names.iter().take(MOST_NAMES).copied().collect::<Vec<_>>().join(", ");
        if names.len() > MOST_NAMES {
            listed += &format!(" and {} more", names.len() - MOST_NAMES);
        }
        Tone::Doubtful.text(format!("No prediction of {listed}: {}.", reason.trim_end_matches('.')))
    };
    let mut notes: Vec<_> = reasons.iter().take(MOST_REASONS).map(note).collect();
    notes.extend(cells::left_out(reasons.len(), MOST_REASONS, "more reason"));
    notes
}
