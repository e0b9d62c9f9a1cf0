//! The CSV and JSON output of k6: a row for each metric of each request, stamped at its end.

use super::conventions::{Conventions, Stamp};
use crate::cell::Nature;
use crate::header::Header;
use crate::record::Record;

/// The metrics that have one row for each job, the likeliest first.
const DURATIONS: [&str; 3] = ["http_req_duration", "grpc_req_duration", "iteration_duration"];
const IN_CSV: [&str; 3] = ["metric_name", "timestamp", "metric_value"];
const IN_JSON: [&str; 3] = ["metric", "data.time", "data.value"];

/// The columns of the metric's name, its time and its value.
fn columns(header: &Header) -> Option<[usize; 3]> {
    [IN_CSV, IN_JSON].into_iter().find_map(|names| {
        let [metric, time, value] = names.map(|name| header.any(&[name]));
        Some([metric?, time?, value?])
    })
}

/// Other programs use these names for their columns too, but not for their metrics.
pub(super) fn is_shown_by(header: &Header, sample: &[Record]) -> bool {
    let is_own = |name: &str| name.starts_with("http_req") || name == "vus" || DURATIONS.contains(&name);
    columns(header).is_some_and(|[metric, ..]| sample.iter().any(|row| is_own(row.cell(metric))))
}

/// `filtered` are the columns that `where` looks at, which may choose the metric itself.
pub(super) fn conventions(header: &Header, sample: &[Record], filtered: &[usize]) -> Conventions {
    let Some([metric, time, value]) = columns(header) else { return Conventions::default() };
    let is_sampled = |name: &&str| sample.iter().any(|row| row.cell(metric) == *name);
    let wanted = DURATIONS.into_iter().find(is_sampled).unwrap_or(DURATIONS[0]);
    // A file that was cut down to the count of requests has one row for each, and no sizes.
    let is_counted = sample.iter().all(|row| row.cell(metric) == "http_reqs");
    let takes_any = filtered.contains(&metric) || is_counted;
    // JSON declares each metric in a row of its own.
    let kind = header.exact(&["type"]);
    let screen = move |record: &Record| {
        let is_job = (takes_any || record.cell(metric) == wanted)
            && kind.is_none_or(|kind| record.cell(kind) != "Metric");
        (!is_job).then_some("rows of other metrics than the request's duration")
    };
    // `timeFormat` chooses the unit, which shows in the size of any stamp since 1973.
    let stamp = sample.iter().find_map(|row| Nature::of(row.cell(time)).number()).unwrap_or(0.0);
    let ticks =
        [1, 1_000, 1_000_000].into_iter().find(|&ticks| stamp < 1e11 * ticks as f64).unwrap_or(1_000_000_000);
    Conventions {
        time: Some(Stamp { columns: vec![time], ticks, is_end: !is_counted }),
        size: (!is_counted).then(|| format!("{} / 1000", header.operand(value))),
        screen: Some(Box::new(screen)),
        screened: [metric].into_iter().chain(kind).collect(),
        note: (wanted != DURATIONS[0] && !takes_any).then(|| {
            format!("its first rows have no http_req_duration, so each {wanted} is a job; choose another metric with `where`")
        }),
        ..Conventions::default()
    }
}
