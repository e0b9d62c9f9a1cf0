//! Follows an approximation from point to point of a sweep.

use wattq_results::{Approximation, MetricResult};

use crate::digits::significant;
use crate::labels::distinct;

/// One approximation, as a column of a table or a line of a figure.
pub(crate) struct Family<'a> {
    pub(crate) name: &'a str,
    /// `None` takes each point's only approximation, whose source may change along the sweep.
    source: Option<&'a str>,
}

/// Whether it says what Poisson arrivals would give. That is another system, so its distance is no error.
pub(crate) fn is_what_if(approximation: &Approximation) -> bool {
    approximation.source.starts_with("Poisson arrivals:")
}

/// "5.3×": the replay's value over that of its what-if.
pub(crate) fn ratio(approximation: &Approximation) -> Option<String> {
    let ratio = 1.0 / (1.0 + approximation.error_percent?.0 / 100.0);
    (ratio.is_finite() && ratio > 0.0).then(|| significant(ratio, 3) + "×")
}

impl<'a> Family<'a> {
    pub(crate) fn all(metrics: &[&'a MetricResult]) -> Vec<Self> {
        let sources =
            distinct(metrics.iter().flat_map(|metric| &metric.approximations).map(|a| a.source.as_str()));
        if sources.len() < 2 || metrics.iter().any(|metric| metric.approximations.len() > 1) {
            return sources.into_iter().map(|name| Self { name, source: Some(name) }).collect();
        }
        // Sources such as "Poisson arrivals: ..." share what comes before the colon.
        let leads = distinct(sources.iter().filter_map(|source| source.split(':').next()));
        vec![Self { name: if leads.len() == 1 { leads[0] } else { "approximation" }, source: None }]
    }

    pub(crate) fn at<'m>(&self, metric: &'m MetricResult) -> Option<&'m Approximation> {
        metric.approximations.iter().find(|found| self.source.is_none_or(|source| found.source == source))
    }
}
