//! The `[run]` table.

use wattq_model::Metric;

use super::allow;
use super::metrics::Scope;
use crate::error::Checked;
use crate::node::Node;
use crate::params::Params;
use crate::{RunSettings, limits};

pub(super) const KEYS: [&str; 9] = [
    "seed",
    "replications",
    "jobs",
    "precision",
    "max_jobs",
    "warmup",
    "confidence",
    "significance",
    "tolerance",
];

pub(super) fn settings(root: &Node, scope: &mut Scope<'_>) -> Checked<RunSettings> {
    let params = scope.params;
    let mut run =
        RunSettings { precision: main_metrics(scope, RunSettings::PRECISION), ..RunSettings::default() };
    let Some(table) = root.get("run") else { return Ok(run) };
    allow(table, &KEYS)?;
    for (key, node) in table.entries()? {
        match &**key {
            "seed" => run.seed = node.whole(0, i64::MAX as u64, params)?,
            "replications" => run.replications = node.count(1, limits::REPLICATIONS, params)?,
            "jobs" => run.jobs = Some(node.whole(1, limits::JOBS, params)?),
            "precision" => run.precision = precision(node, scope)?,
            "max_jobs" => run.max_jobs = node.whole(1, limits::JOBS, params)?,
            "warmup" if node.text().is_ok_and(|text| text.trim().eq_ignore_ascii_case("auto")) => {}
            "warmup" => run.warmup = Some(node.whole(0, limits::JOBS, params)?),
            "confidence" => run.confidence = share(node, params)?,
            "significance" => run.significance = share(node, params)?,
            _ => run.tolerance = share(node, params)?,
        }
    }
    Ok(run)
}

fn main_metrics(scope: &Scope<'_>, half_width: f64) -> Vec<(String, f64)> {
    let metrics = [Some(Metric::ResponseTime), scope.has_power().then_some(Metric::Power)];
    metrics.into_iter().flatten().map(|metric| (metric.to_string(), half_width)).collect()
}

fn precision(node: &Node, scope: &mut Scope<'_>) -> Checked<Vec<(String, f64)>> {
    if !node.is_table() {
        return Ok(main_metrics(scope, share(node, scope.params)?));
    }
    if node.at_most(limits::ENTRIES)?.entries()?.is_empty() {
        return Err(node.malformed("no metric is named", "write it like { response_time = 0.01 }"));
    }
    let target = |(name, node): (&std::sync::Arc<str>, &Node)| {
        Ok((scope.reported(name, node)?, share(node, scope.params)?))
    };
    node.entries()?.iter().map(target).collect()
}

fn share(node: &Node, params: &Params<'_>) -> Checked<f64> {
    let number = node.number(params)?;
    if number > 0.0 && number < 1.0 {
        return Ok(number);
    }
    Err(node
        .out_of_range(format!("{number} is not between 0 and 1"), "write a share: 0.05 for 5%, 0.95 for 95%"))
}
