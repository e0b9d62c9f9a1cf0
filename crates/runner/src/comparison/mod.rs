//! Sets estimates beside predictions and claims.

mod verdict;
mod warnings;

use wattq_analytic::{MetricPredictions, Prediction};
use wattq_model::Metric;
use wattq_scenario::{Case, Formula, Point};
use wattq_stats::{Doubt, Estimate, Hypothesis, Test};

use self::verdict::Subject;
pub(crate) use self::verdict::judge;
use self::warnings::Warnings;
use crate::experiment::Findings;
use crate::filled::filled;
use crate::illustration::trace_summary;
use wattq_results::{
    Approximation, ClaimResult, MetricResult, Metrics, Number, PointResult, StationResult, Verdict,
};

/// A point's result. Its verdicts are open, since they depend on every other comparison of the invocation.
pub(crate) struct Compared {
    pub(crate) result: PointResult,
    tests: Vec<(Subject, Test)>,
    significance: f64,
}

pub(crate) fn unstable(point: &Point, case: &Case) -> Compared {
    let mut compared = blank(point, case);
    let load = case.system.load();
    let warning = format!(
        "unstable at load {load:.4}, so it is skipped; lower the arrival rate, or add speed or servers"
    );
    compared.result.warnings.push(warning);
    compared
}

pub(crate) fn blank(point: &Point, case: &Case) -> Compared {
    let result = filled!(PointResult {
        variant: point.variant.clone(),
        values: point.values.clone(),
        stable: case.system.is_stable(),
        load: Number::rounded(case.system.load()),
        warnings: case.notes.clone(),
        trace: trace_summary(&case.system),
    });
    Compared { result, tests: Vec::new(), significance: case.run.significance }
}

/// Without findings, the result has the predictions alone, and says why any is missing.
pub(crate) fn compare(point: &Point, case: &Case, findings: Option<&Findings>) -> Compared {
    let Case { system, measure, .. } = case;
    let predictions = wattq_analytic::predict(system, measure);
    let mut sheet = Sheet { case, compared: blank(point, case), warnings: Warnings::new(case) };

    let whole = predictions.system();
    let mut metrics = sheet.table(None, &measure.metrics(system), whole, findings.map(|it| &it.whole[..]));
    for (place, derived) in case.derived.iter().enumerate() {
        let estimate = findings.map(|findings| &findings.derived[place]);
        let subject = Subject::Metric { station: None, place: metrics.len() };
        let entry =
            sheet.entry(subject, &derived.name, &Theory::of_formula(whole, &derived.formula), estimate);
        metrics.insert(derived.name.clone(), entry);
    }
    for (at, station) in system.stations().enumerate().filter(|_| system.only_station().is_none()) {
        let (wanted, estimates) =
            (measure.station_metrics(system, station), findings.map(|it| &it.stations[at][..]));
        let metrics = sheet.table(Some(at), &wanted, predictions.station(at), estimates);
        sheet.compared.result.stations.push(filled!(StationResult { metrics }));
    }
    sheet.claims(&metrics, findings);

    let Sheet { mut compared, warnings, .. } = sheet;
    let result = &mut compared.result;
    result.metrics = metrics;
    result.warnings.extend(warnings.into_texts(findings));
    if let Some(findings) = findings {
        (result.replications, result.jobs_simulated) = (findings.replications, findings.jobs_simulated);
        result.warmup = Some(findings.warmup);
    }
    compared
}

/// What theory says about one metric.
struct Theory {
    exact: Result<(f64, String), String>,
    approximations: Vec<(f64, String)>,
}

impl Theory {
    fn of_metric(predictions: &MetricPredictions, metric: Metric) -> Self {
        let pair = |prediction: &Prediction| (prediction.value, prediction.source.clone());
        let why_not = || predictions.why_not(metric).unwrap_or_default().to_owned();
        Self {
            exact: predictions.exact(metric).map(pair).ok_or_else(why_not),
            approximations: predictions.approximations(metric).iter().map(pair).collect(),
        }
    }

    fn of_formula(predictions: &MetricPredictions, formula: &Formula) -> Self {
        let value =
            formula.evaluate(&|metric| predictions.exact(metric).map_or(f64::NAN, |exact| exact.value));
        let exact = match formula.metrics().iter().find(|&&metric| predictions.exact(metric).is_none()) {
            Some(metric) => Err(format!("{metric} has no prediction")),
            None if value.is_nan() => Err("the expression is undefined at the predicted values".to_owned()),
            None => Ok((value, "derived from the predictions".to_owned())),
        };
        Self { exact, approximations: Vec::new() }
    }
}

struct Sheet<'a> {
    case: &'a Case,
    compared: Compared,
    warnings: Warnings<'a>,
}

impl Sheet<'_> {
    fn table(
        &mut self,
        station: Option<usize>,
        metrics: &[Metric],
        predictions: &MetricPredictions,
        estimates: Option<&[Estimate]>,
    ) -> Metrics {
        let entry = |(place, &metric): (usize, &Metric)| {
            let (name, subject) = (metric.to_string(), Subject::Metric { station, place });
            let mut estimate = estimates.map(|estimates| estimates[place]);
            let theory = Theory::of_metric(predictions, metric);
            // Most states that are never seen cannot occur, so only a prediction makes one worth a warning.
            if let Some(estimate) = estimate.as_mut().filter(|_| theory.exact.is_err())
                && matches!((metric, estimate.doubt), (Metric::ProbOnJobs { .. }, Some(Doubt::Unseen)))
            {
                estimate.doubt = None;
            }
            let mut entry = self.entry(subject, &name, &theory, estimate.as_ref());
            // No metric is negative, and no share is above 1.
            entry.low = entry.low.map(|low| Number(low.0.max(0.0)));
            entry.high =
                entry.high.map(|high| if metric.is_share() { Number(high.0.min(1.0)) } else { high });
            (name, entry)
        };
        metrics.iter().enumerate().map(entry).collect()
    }

    fn entry(
        &mut self,
        subject: Subject,
        name: &str,
        theory: &Theory,
        estimate: Option<&Estimate>,
    ) -> MetricResult {
        let predicted = theory.exact.as_ref().ok().map(|(value, _)| *value);
        let mut entry = filled!(MetricResult {
            predicted: predicted.and_then(Number::rounded),
            source: theory.exact.as_ref().ok().map(|(_, source)| source.clone()),
            no_prediction: theory.exact.as_ref().err().filter(|_| estimate.is_none()).cloned(),
        });
        let reference = predicted.or(estimate.map(|estimate| estimate.value));
        let approximation = |(value, source): &(f64, String)| {
            filled!(Approximation {
                source: source.clone(),
                value: Number::rounded(*value).unwrap_or_default(),
                error_percent: reference.and_then(|reference| percent_above(*value, reference)),
            })
        };
        entry.approximations = theory.approximations.iter().map(approximation).collect();
        let Some(estimate) = estimate else { return entry };

        let (value, infinite) = (estimate.value, predicted == Some(f64::INFINITY));
        let test =
            predicted.map(|truth| Test::new(estimate, Hypothesis::equals(truth), self.case.run.tolerance));
        let doubt = test.as_ref().map_or(estimate.doubt, |test| test.doubt);
        let unbounded = infinite || matches!(doubt, Some(Doubt::Infinite(..)));
        entry.estimate = Number::rounded(value);
        entry.low = Number::rounded(value - estimate.half_width);
        entry.high = Number::rounded(value + if unbounded { f64::INFINITY } else { estimate.half_width });
        entry.standard_error = Number::rounded(estimate.standard_error);
        entry.unreliable = doubt.is_some() || infinite;
        self.warnings.note(subject, name, doubt, test.as_ref());
        self.compared.tests.extend(test.map(|test| (subject, test)));
        entry
    }

    fn claims(&mut self, metrics: &Metrics, findings: Option<&Findings>) {
        for (place, claim) in self.case.claims.iter().enumerate() {
            let at = metrics.get_index_of(&claim.metric);
            let estimate = findings.zip(at).and_then(|(it, at)| it.whole.iter().chain(&it.derived).nth(at));
            let predicted = at.and_then(|at| metrics[at].predicted).map(|number| number.0);
            let reference = estimate.map(|estimate| estimate.value).or(predicted);
            let errors = |it: &Estimate| (claim.value - it.value) / it.standard_error;
            let value = Number::rounded(claim.value).unwrap_or_default();
            let mut result = ClaimResult::new(claim.name.clone(), claim.metric.clone(), value);
            result.expect = if claim.expect_agrees { Verdict::Agrees } else { Verdict::Disagrees };
            result.error_percent = reference.and_then(|reference| percent_above(claim.value, reference));
            result.standard_errors =
                estimate.map(errors).filter(|errors| errors.is_finite()).and_then(Number::rounded);
            self.compared.result.claims.push(result);
            if let Some(estimate) = estimate {
                let test = Test::new(estimate, Hypothesis::equals(claim.value), self.case.run.tolerance);
                self.warnings.note(Subject::Claim(place), &claim.metric, test.doubt, Some(&test));
                self.compared.tests.push((Subject::Claim(place), test));
            }
        }
    }
}

pub(crate) fn percent_above(value: f64, reference: f64) -> Option<Number> {
    let percent = 100.0 * (value - reference) / reference.abs();
    // The digits that a difference loses are dropped, so that they do not vary between machines.
    Number::rounded((percent * 1e8).round() / 1e8).filter(|_| percent.is_finite())
}
