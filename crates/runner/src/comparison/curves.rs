//! Theory between the points of a sweep, so that a figure can draw it as a smooth curve.

use indexmap::IndexMap;
use rayon::prelude::*;
use wattq_model::{Metric, Span};
use wattq_results::{Curve, Number, PointResult, ScenarioResult, keys_across};
use wattq_scenario::{Case, Point, Scenario, Value};

use super::theory::Theory;
use crate::RunError;
use crate::filled::filled;
use crate::illustration::brief;
use crate::monitor::Meter;
use crate::quantity::Quantity;

/// The most further predictions along one key. A count, unlike a time, gives the same result on any machine.
const BUDGET: usize = 240;
/// A curve looks smooth with this many steps.
const ENOUGH_STEPS: usize = 48;
/// Curves run along the key that a figure takes first, and along the one that a user would pick instead.
const MOST_KEYS: usize = 2;
/// Beyond these, a prediction's Markov chain can take as long as a simulation.
const MOST_SERVERS: usize = 32;

/// The curves of a scenario whose points have been predicted.
pub(crate) fn curves(
    scenario: &Scenario,
    result: &ScenarioResult,
    meter: &Meter<'_>,
) -> Result<Vec<Curve>, RunError> {
    let values: Vec<_> = result.points.iter().map(|point| &point.values).collect();
    let mut curves = Vec::new();
    for key in keys_across(&values).into_iter().take(MOST_KEYS) {
        let Some(series) = series(result, key) else { continue };
        let gaps = series[0].len() - 1;
        let parts = ENOUGH_STEPS.div_ceil(gaps).min(1 + BUDGET / (gaps * series.len()));
        for points in series.iter().filter(|_| parts > 1) {
            curves.extend(curve(scenario, key, points, parts, meter));
            meter.check()?;
        }
    }
    Ok(curves)
}

/// Each series' points in rising order of the key, if that has three numbers or more.
fn series<'a>(result: &'a ScenarioResult, key: &str) -> Option<Vec<Vec<(f64, &'a PointResult)>>> {
    let mut series = IndexMap::<_, Vec<_>>::new();
    for point in &result.points {
        let others: Vec<_> =
            point.values.iter().filter(|it| it.0 != key).map(|it| it.1.to_string()).collect();
        series.entry((&point.variant, others)).or_default().push((point.values.get(key)?.as_f64()?, point));
    }
    series.values_mut().for_each(|points| points.sort_by(|a, b| a.0.total_cmp(&b.0)));
    series.values().all(|points| points.len() > 2).then(|| series.into_values().collect())
}

/// Cuts each gap between stable points into `parts`: of equal ratio where its ends are far apart, else of equal length.
fn grid(points: &[(f64, &PointResult)], parts: usize) -> Vec<f64> {
    let gaps = points.windows(2).flat_map(|pair| {
        let ((from, first), (to, second)) = (pair[0], pair[1]);
        let parts = if first.stable && second.stable { parts } else { 1 };
        (1..=parts).map(move |part| match part as f64 / parts as f64 {
            1.0 => to,
            share if from > 0.0 && to >= 2.0 * from => brief(from * (to / from).powf(share)).0,
            share => from + (to - from) * share,
        })
    });
    [points[0].0].into_iter().chain(gaps).collect()
}

/// The predicted metrics, but for quantiles and numbered families, which are slow or many.
fn names(points: &[(f64, &PointResult)], case: &Case) -> Vec<String> {
    let mut names = indexmap::IndexSet::new();
    for (_, point) in points {
        let classes = point.classes.iter().map(|class| (format!("{}.", class.name), &class.metrics));
        for (lead, table) in [(String::new(), &point.metrics)].into_iter().chain(classes) {
            let is_plain = |name: &String| {
                !name.ends_with(|it: char| it.is_ascii_digit())
                    || case.derived.iter().any(|it| it.name == *name)
            };
            let predicted =
                table.iter().filter(|(name, metric)| metric.predicted.is_some() && is_plain(name));
            names.extend(predicted.map(|(name, _)| format!("{lead}{name}")));
        }
    }
    names.into_iter().collect()
}

/// There is none if some value between the points is refused, as that of a key which counts things is.
fn curve(
    scenario: &Scenario,
    key: &str,
    points: &[(f64, &PointResult)],
    parts: usize,
    meter: &Meter<'_>,
) -> Option<Curve> {
    let first = points[0].1;
    let resolve = |&at: &f64| {
        let mut point: Point =
            filled!(Point { variant: first.variant.clone(), values: first.values.clone() });
        point.values.insert(key.to_owned(), Value::from(at));
        meter.check().ok().and_then(|()| scenario.resolve(&point, &[]).ok())
    };
    let has_theory = |point: &PointResult| {
        !point.claims.is_empty() || point.metrics.values().any(|it| it.predicted.is_some())
    };
    if !points.iter().any(|it| has_theory(it.1)) {
        return None;
    }
    let at = grid(points, parts);
    let cases: Vec<Case> = at.par_iter().map(resolve).collect::<Option<_>>()?;
    let is_quick =
        |case: &Case| case.system.span() == Span::Steady && case.system.server_count() <= MOST_SERVERS;
    let names = if cases.iter().all(is_quick) { names(points, &cases[0]) } else { Vec::new() };
    let rows: Vec<_> = cases
        .par_iter()
        .map(|case| meter.check().ok().map(|()| predict(case, &names)))
        .collect::<Option<_>>()?;
    let claim = |place: usize| {
        let value = |case: &Case| {
            case.claims.get(place).filter(|_| case.system.is_stable()).map(|it| brief(it.value))
        };
        cases.iter().map(value).collect()
    };
    let mut values = first.values.clone();
    values.shift_remove(key);
    let curve = filled!(Curve {
        key: key.to_owned(),
        variant: first.variant.clone(),
        values,
        at: at.iter().filter_map(|&at| Number::rounded(at)).collect(),
        metrics: names
            .iter()
            .zip(0..)
            .map(|(name, place)| (name.clone(), rows.iter().map(|row| row[place]).collect()))
            .collect(),
        claims: (0..cases[0].claims.len()).map(claim).collect(),
    });
    (!curve.metrics.is_empty() || !curve.claims.is_empty()).then_some(curve)
}

fn predict(case: &Case, names: &[String]) -> Vec<Option<Number>> {
    if names.is_empty() || !case.system.is_stable() {
        return vec![None; names.len()];
    }
    let quantities: Vec<_> = names.iter().map(|name| Quantity::named(case, name)).collect();
    let needs = |quantity: &Quantity<'_>| match *quantity {
        Quantity::BuiltIn(_, metric) => vec![metric],
        Quantity::Derived(derived) => derived.formula.inputs().iter().map(|input| input.1).collect(),
    };
    let needed: Vec<Metric> = quantities.iter().flatten().flat_map(needs).collect();
    let predictions = wattq_analytic::predict_only(&case.system, &case.measure, &needed);
    let value = |quantity: Option<Quantity<'_>>| Theory::of(Some(&predictions), quantity?).value().map(brief);
    quantities.into_iter().map(value).collect()
}
