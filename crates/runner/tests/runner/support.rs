use std::path::Path;

use wattq_runner::Runner;
use wattq_runner::results::{PointResult, Verdict};
use wattq_scenario::Scenario;

/// Poisson arrivals at rate 0.5 and exponential sizes of mean 1, which `sets` may change.
pub const QUEUE: &str = "arrivals.rate = 0.5\njobs.size = { dist = 'exponential', mean = 1 }\n";

pub fn scenario(rest: &str, sets: &[&str]) -> Scenario {
    let sets: Vec<String> = sets.iter().map(|&set| set.to_owned()).collect();
    Scenario::from_bytes([QUEUE, rest].concat().as_bytes(), "test", Path::new(""), &sets).unwrap()
}

pub fn run(rest: &str, sets: &[&str]) -> PointResult {
    Runner::new().run(&[scenario(rest, sets)]).unwrap().scenarios.remove(0).points.remove(0)
}

pub fn claim(metric: &str, equals: &str) -> String {
    format!("[[claim]]\nname = '{metric} is {equals}'\nmetric = '{metric}'\nequals = '{equals}'\n")
}

pub fn verdict(point: &PointResult, metric: &str) -> Verdict {
    point.metrics[metric].verdict.unwrap_or_else(|| panic!("{metric} has no verdict"))
}

pub fn relative_half_width(point: &PointResult, metric: &str) -> f64 {
    let metric = &point.metrics[metric];
    metric.high.unwrap().0 / metric.estimate.unwrap().0 - 1.0
}

#[track_caller]
pub fn assert_warns(point: &PointResult, words: &str) {
    assert!(point.warnings.iter().any(|warning| warning.contains(words)), "{:?}", point.warnings);
}

#[track_caller]
pub fn assert_none_disagrees(point: &PointResult) {
    for (name, metric) in
        point.metrics.iter().chain(point.stations.iter().flat_map(|station| &station.metrics))
    {
        assert_ne!(metric.verdict, Some(Verdict::Disagrees), "{name}: {metric:?}");
    }
}
