//! Tidy CSV: one row for each metric, approximation and claim, at each point and station.

use serde_json::Value;
use wattq_results::{ClaimResult, Metrics, Number, PointResult, Results, Verdict};

use crate::labels::{self, distinct};

const LEADING: [&str; 3] = ["scenario", "point", "variant"];
const SEARCH: [&str; 4] = ["objective", "method", "feasible", "best"];
const TRAILING: [&str; 17] = [
    "stable",
    "station",
    "kind",
    "metric",
    "estimate",
    "low",
    "high",
    "standard_error",
    "unreliable",
    "predicted",
    "verdict",
    "source",
    "claim",
    "expect",
    "error_percent",
    "replications",
    "jobs_simulated",
];

/// The result as CSV. Text that a spreadsheet would run as a formula is led by an apostrophe.
pub fn to_csv(results: &Results) -> String {
    let points = || results.scenarios.iter().flat_map(|scenario| &scenario.points);
    let swept = distinct(points().flat_map(|point| point.values.keys()));
    let searched = distinct(points().filter_map(|point| point.optimum.as_ref()).flat_map(|best| best.keys()));
    let has_search = points().any(|point| point.optimum.is_some());

    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write = |cells: &[&[String]]| {
        writer.write_record(cells.iter().copied().flatten()).expect("rows are of one length");
    };
    write(&[&header(&swept, &searched, has_search)]);
    for scenario in &results.scenarios {
        for (index, point) in scenario.points.iter().enumerate() {
            let mut place =
                vec![text(&scenario.name), index.to_string(), text(point.variant.as_deref().unwrap_or(""))];
            place.extend(swept.iter().map(|key| point.values.get(*key).map(value).unwrap_or_default()));
            let optimum = |key: &&String| point.optimum.as_ref()?.get(*key).map(value);
            place.extend(searched.iter().map(|key| optimum(key).unwrap_or_default()));
            if has_search {
                place.extend(search_cells(point));
            }
            rows(point).iter().for_each(|row| write(&[&place, &row.cells(point)]));
        }
    }
    String::from_utf8(writer.into_inner().expect("memory takes every write")).expect("cells are UTF-8")
}

fn header(swept: &[&String], searched: &[&String], has_search: bool) -> Vec<String> {
    let mut fixed: Vec<_> = searched.iter().map(|key| format!("optimum_{key}")).collect();
    fixed.extend(SEARCH.iter().filter(|_| has_search).chain(&TRAILING).map(|&name| name.to_owned()));
    let mut header = LEADING.map(str::to_owned).to_vec();
    for key in swept {
        // A param may well be called `low` or `point`.
        let mut name = text(key);
        while header.contains(&name) || fixed.contains(&name) {
            name.insert_str(0, "swept_");
        }
        header.push(name);
    }
    [header, fixed].concat()
}

fn search_cells(point: &PointResult) -> [String; SEARCH.len()] {
    [
        number(point.objective),
        point.method.map(|method| value(&serde_json::json!(method))).unwrap_or_default(),
        point.search.as_ref().map(|search| search.feasible.to_string()).unwrap_or_default(),
        point.best.map(|best| best.to_string()).unwrap_or_default(),
    ]
}

/// What differs between the rows of one point.
#[derive(Clone, Copy, Default)]
struct Row<'a> {
    station: Option<usize>,
    kind: &'static str,
    metric: &'a str,
    predicted: Option<Number>,
    verdict: Option<Verdict>,
    source: Option<&'a str>,
    claim: Option<&'a ClaimResult>,
    error_percent: Option<Number>,
}

fn rows(point: &PointResult) -> Vec<Row<'_>> {
    let mut rows = metric_rows(None, &point.metrics);
    rows.extend(point.claims.iter().map(|claim| Row {
        kind: "claim",
        metric: &claim.metric,
        predicted: Some(claim.predicted),
        verdict: claim.verdict,
        claim: Some(claim),
        error_percent: claim.error_percent,
        ..Row::default()
    }));
    rows.extend(
        point.stations.iter().enumerate().flat_map(|(index, s)| metric_rows(Some(index), &s.metrics)),
    );
    if rows.is_empty() {
        // A point without metrics, such as an unstable one, should not vanish.
        rows.push(Row { kind: "point", ..Row::default() });
    }
    rows
}

fn metric_rows(station: Option<usize>, metrics: &Metrics) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for (name, metric) in metrics {
        let row = Row { station, metric: name, ..Row::default() };
        let (predicted, verdict, source) = (metric.predicted, metric.verdict, metric.source.as_deref());
        rows.push(Row { kind: "metric", predicted, verdict, source, ..row });
        rows.extend(metric.approximations.iter().map(|approximation| Row {
            kind: "approximation",
            predicted: Some(approximation.value),
            source: Some(&approximation.source),
            error_percent: approximation.error_percent,
            ..row
        }));
    }
    rows
}

impl Row<'_> {
    fn cells(&self, point: &PointResult) -> [String; TRAILING.len()] {
        let metrics = self.station.map_or(&point.metrics, |index| &point.stations[index].metrics);
        let simulated = metrics.get(self.metric).filter(|metric| metric.estimate.is_some());
        [
            point.stable.to_string(),
            self.station.map(|index| index.to_string()).unwrap_or_default(),
            self.kind.to_owned(),
            text(self.metric),
            number(simulated.and_then(|metric| metric.estimate)),
            number(simulated.and_then(|metric| metric.low)),
            number(simulated.and_then(|metric| metric.high)),
            number(simulated.and_then(|metric| metric.standard_error)),
            simulated.is_some_and(|metric| metric.unreliable).to_string(),
            number(self.predicted),
            self.verdict.map_or("", labels::verdict).to_owned(),
            text(self.source.unwrap_or("")),
            self.claim.map(|claim| text(&claim.name)).unwrap_or_default(),
            self.claim.map_or("", |claim| labels::verdict(claim.expect)).to_owned(),
            number(self.error_percent),
            point.replications.to_string(),
            point.jobs_simulated.to_string(),
        ]
    }
}

fn number(number: Option<Number>) -> String {
    number.map(|Number(number)| format!("{number:?}")).unwrap_or_default()
}

fn value(written: &Value) -> String {
    match written {
        Value::Number(number) => number.to_string(),
        _ => text(&labels::value(written)),
    }
}

fn text(words: &str) -> String {
    let words = labels::printable(words);
    let runs = words.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if runs { format!("'{words}") } else { words }
}
