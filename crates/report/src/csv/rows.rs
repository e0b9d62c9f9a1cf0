//! The observations of one point.

use wattq_results::{
    ClaimKind, ClaimResult, Difference, MetricResult, Metrics, Number, PlainEstimate, PointResult, Verdict,
    WindowResult,
};

use crate::metrics;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) point: &'a PointResult,
    pub(super) station: Option<usize>,
    pub(super) class: Option<&'a str>,
    pub(super) window: Option<&'a WindowResult>,
    pub(super) kind: &'static str,
    pub(super) name: &'a str,
    metric: Option<&'a MetricResult>,
    pub(super) predicted: Option<Number>,
    pub(super) verdict: Option<Verdict>,
    pub(super) source: Option<&'a str>,
    pub(super) claim: Option<&'a ClaimResult>,
    pub(super) error_percent: Option<Number>,
    pub(super) detectable_percent: Option<Number>,
}

impl<'a> Row<'a> {
    fn blank(point: &'a PointResult, kind: &'static str) -> Self {
        let (station, class, window, metric, predicted) = Default::default();
        let (verdict, source, claim, error_percent, detectable_percent) = Default::default();
        let name = "";
        Self {
            point,
            station,
            class,
            window,
            kind,
            name,
            metric,
            predicted,
            verdict,
            source,
            claim,
            error_percent,
            detectable_percent,
        }
    }

    pub(super) fn simulated(&self) -> Option<&'a MetricResult> {
        self.metric.filter(|metric| metric.estimate.is_some())
    }

    pub(super) fn plain(&self) -> Option<&'a PlainEstimate> {
        self.metric?.plain.as_ref()
    }

    pub(super) fn difference(&self) -> Option<&'a Difference> {
        self.metric?.difference.as_ref()
    }

    /// What a claim says, unless it is an equality.
    pub(super) fn claim_kind(&self) -> Option<ClaimKind> {
        self.claim.map(|claim| claim.kind).filter(|&kind| kind != ClaimKind::Equals)
    }

    /// A row in this place for each of these metrics and their approximations.
    fn of_table(self, table: &'a Metrics) -> impl Iterator<Item = Self> {
        table.iter().flat_map(move |(name, metric)| {
            let row = Self { name, metric: Some(metric), ..self };
            let own = Self {
                predicted: metric.predicted,
                verdict: metric.verdict,
                source: metric.source.as_deref(),
                detectable_percent: metric.detectable_percent,
                ..row
            };
            [own].into_iter().chain(metric.approximations.iter().map(move |approximation| Self {
                kind: "approximation",
                predicted: Some(approximation.value),
                source: Some(&approximation.source),
                error_percent: approximation.error_percent,
                ..row
            }))
        })
    }
}

/// Classes and windows are kinds of their own, so that a filter on `kind` and `station` finds the whole system.
pub(super) fn rows(point: &PointResult) -> Vec<Row<'_>> {
    let row = |kind| Row::blank(point, kind);
    let mut rows: Vec<_> = row("metric").of_table(&point.metrics).collect();
    rows.extend(point.claims.iter().map(|claim| Row {
        name: &claim.metric,
        metric: metrics::find(point, &claim.metric),
        predicted: Some(claim.predicted),
        verdict: claim.verdict,
        claim: Some(claim),
        error_percent: claim.error_percent,
        detectable_percent: claim.detectable_percent,
        ..row("claim")
    }));
    for (index, station) in point.stations.iter().enumerate() {
        rows.extend(Row { station: Some(index), ..row("metric") }.of_table(&station.metrics));
    }
    for class in &point.classes {
        rows.extend(Row { class: Some(&class.name), ..row("class") }.of_table(&class.metrics));
    }
    for window in &point.windows {
        rows.extend(Row { window: Some(window), ..row("window") }.of_table(&window.metrics));
    }
    if rows.is_empty() {
        // A point without metrics, such as an unstable one, should not vanish.
        rows.push(row("point"));
    }
    rows
}
