//! Recognises a spreadsheet's row of totals.

use crate::record::Record;

const LABELS: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "average",
    "mean",
    "summe",
    "gesamt",
    "итого",
    "合计",
    "合計",
];

/// The cell that marks a row of totals, or the count of rows that a database prints last.
pub(super) fn label(record: &Record) -> Option<&str> {
    record.cells().find(|cell| {
        let is_count =
            cell.starts_with('(') && [" rows)", " rows affected)"].iter().any(|end| cell.ends_with(end));
        is_count || LABELS.contains(&cell.trim_end_matches(':').to_lowercase().as_str())
    })
}

/// Whether a value is the sum of those above it, but for rounding.
pub(super) fn is_sum(value: f64, above: &[f64]) -> bool {
    let sum: f64 = above.iter().sum();
    above.len() > 1 && sum != 0.0 && (value - sum).abs() <= 0.005 * sum.abs()
}

/// Whether a value is what its label says of those above it: their mean, or else their sum.
pub(super) fn is_as_labelled(label: &str, value: f64, above: &[f64]) -> bool {
    let is_mean = ["average", "mean"].contains(&label.trim_end_matches(':').to_lowercase().as_str());
    is_sum(if is_mean { value * above.len() as f64 } else { value }, above)
}
