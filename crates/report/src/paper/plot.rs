//! What a figure or table is to show.

use serde::{Deserialize, Deserializer};
use wattq_results::{Results, ScenarioResult};

use crate::labels::printable;
use crate::{metrics, series};

/// What a figure or a LaTeX table shows. What is left unset comes from the scenario's `[plot]`, or else is chosen to
/// suit the result.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Plot {
    /// What goes across: a swept key, `variant`, `time` or a metric.
    pub x: Option<String>,
    /// The metrics, each in a panel of its own.
    #[serde(deserialize_with = "one_or_many")]
    pub y: Vec<String>,
    /// What must not go across, as it makes the series: a swept key or `variant`. With `metric`, all share one panel.
    pub series: Option<String>,
    /// The words under the horizontal axis.
    pub x_label: Option<String>,
    /// The words beside the vertical axis, of the first panel.
    pub y_label: Option<String>,
    /// Whether the horizontal axis is logarithmic.
    pub log_x: Option<bool>,
    /// Whether the vertical axes are logarithmic.
    pub log_y: Option<bool>,
    /// In millimetres.
    pub width: Option<f64>,
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a metric's name, or a list of them")]
    enum Names {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Option::deserialize(deserializer)? {
        Some(Names::One(name)) => vec![name],
        Some(Names::Many(names)) => names,
        None => Vec::new(),
    })
}

/// Why a figure or table cannot be made, and what would help.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct PlotError(String);

impl PlotError {
    pub(super) fn new(message: impl AsRef<str>) -> Self {
        Self(printable(message.as_ref()))
    }

    fn unknown(key: &str, name: &str, mut known: Vec<String>) -> Self {
        const MOST_NAMES: usize = 30;
        known.sort_by_key(|name| metrics::is_numbered(name));
        let more = if known.len() > MOST_NAMES { ", ..." } else { "" };
        known.truncate(MOST_NAMES);
        Self::new(format!(
            "the plot's {key} is `{name}`, which this result lacks; use one of {}{more}",
            known.join(", ")
        ))
    }
}

/// What goes across.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Across<'a> {
    Key(&'a str),
    Variants,
    Time,
    Metric(&'a str),
}

const COLUMN_WIDTH: f64 = 85.0;
const WIDTHS: std::ops::RangeInclusive<f64> = 40.0..=500.0;
const MOST_METRICS: usize = 12;

impl Plot {
    /// Checks the names against a result without drawing. The result of `predict` will do, so that a mistake can show
    /// before a long run.
    pub fn check(&self, results: &Results) -> Result<(), PlotError> {
        results.scenarios.iter().try_for_each(|scenario| self.completed(scenario)?.across(scenario).map(drop))
    }

    /// With the scenario's `[plot]` for what is unset.
    pub(super) fn completed(&self, scenario: &ScenarioResult) -> Result<Self, PlotError> {
        let written = scenario.scenario.get("plot").map(Self::deserialize).transpose();
        let written =
            written.map_err(|error| PlotError::new(format!("[plot]: {error}")))?.unwrap_or_default();
        let own = self.clone();
        // A label belongs to the axis that it was written for.
        let (same_x, same_y) =
            (own.x.is_none() || own.x == written.x, own.y.is_empty() || own.y == written.y);
        let plot = Self {
            series: own.series.clone().or(written.series.filter(|series| Some(series) != own.x.as_ref())),
            x: own.x.or(written.x.filter(|x| Some(x) != own.series.as_ref())),
            y: if own.y.is_empty() { written.y } else { own.y },
            x_label: own.x_label.or(written.x_label.filter(|_| same_x)),
            y_label: own.y_label.or(written.y_label.filter(|_| same_y)),
            log_x: own.log_x.or(written.log_x.filter(|_| same_x)),
            log_y: own.log_y.or(written.log_y.filter(|_| same_y)),
            width: own.width.or(written.width),
        };
        if !WIDTHS.contains(&plot.millimetres()) {
            return Err(PlotError::new(format!(
                "the plot's width is {}; give 40 to 500, in millimetres",
                plot.millimetres()
            )));
        }
        if plot.y.len() > MOST_METRICS {
            return Err(PlotError::new(format!(
                "the plot's y has {} metrics; give at most {MOST_METRICS}",
                plot.y.len()
            )));
        }
        Ok(plot)
    }

    pub(super) fn millimetres(&self) -> f64 {
        self.width.unwrap_or(COLUMN_WIDTH)
    }

    pub(super) fn shares_a_panel(&self) -> bool {
        self.series.as_deref() == Some("metric")
    }

    /// What goes across, once every name is found to be the result's.
    pub(super) fn across<'a>(&'a self, scenario: &'a ScenarioResult) -> Result<Across<'a>, PlotError> {
        let keys = series::keys(scenario);
        let key = |name: &str| {
            let exact = keys.iter().find(|key| **key == name);
            exact.or(keys.iter().find(|key| key.strip_prefix("station.") == Some(name))).copied()
        };
        let and_keys =
            |words: &[&str]| keys.iter().chain(words).map(|&name| name.to_owned()).collect::<Vec<_>>();
        let series = self.series.as_deref();
        if let Some(name) = series.filter(|name| key(name).is_none() && !["variant", "metric"].contains(name))
        {
            return Err(PlotError::unknown("series", name, and_keys(&["variant", "metric"])));
        }
        let whole = metrics::names(scenario);
        let windows = scenario.points.iter().flat_map(|point| &point.windows);
        let in_windows = crate::labels::distinct(windows.flat_map(|window| window.metrics.keys().cloned()));
        let across = match self.x.as_deref().map(|name| (name, key(name))) {
            Some((_, Some(key))) => Across::Key(key),
            Some(("variant", _)) => Across::Variants,
            Some(("time", _)) if !in_windows.is_empty() => Across::Time,
            Some((name, _)) if whole.iter().any(|known| known == name) => Across::Metric(name),
            Some(("time", _)) => {
                return Err(PlotError::new(
                    "the plot's x is `time`, but there are no windows; set `measure.windows`",
                ));
            }
            Some((name, _)) => {
                return Err(PlotError::unknown("x", name, [and_keys(&["variant"]), whole].concat()));
            }
            None => match series::key_across(scenario, series.and_then(key)) {
                Some(key) => Across::Key(key),
                None if !in_windows.is_empty() && self.y.iter().all(|name| in_windows.contains(name)) => {
                    Across::Time
                }
                None => Across::Variants,
            },
        };
        if self.x.is_some()
            && (self.x == self.series || series.and_then(key).is_some_and(|it| across == Across::Key(it)))
        {
            return Err(PlotError::new("the plot's x and series are the same; change one"));
        }
        let known = if across == Across::Time { in_windows } else { whole };
        match self.y.iter().find(|name| !known.contains(name)) {
            Some(name) => Err(PlotError::unknown("y", name, known)),
            None => Ok(across),
        }
    }
}
