//! The ways to model a log's arrivals.

use serde::Serialize;
use serde_json::{Value, json};

use super::bursts::Bursts;
use super::describe::Description;
use super::pattern::Pattern;
use super::ranking::{Ranking, rank, shortened};
use super::sample::draws;

/// One way to model a log's arrivals.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ArrivalModel {
    /// `poisson`, `renewal`, `profile` or `bursts`.
    pub name: &'static str,
    /// The keys of `[arrivals]`.
    pub keys: Value,
}

pub(super) fn gaps(times: &[f64]) -> Vec<f64> {
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The times as they may have been before they were cut to steps of `resolution`. Even gaps are left as they are.
pub(super) fn uncut(times: &[f64], resolution: f64) -> Vec<f64> {
    let mut draw = draws();
    let is_even = times.windows(2).all(|pair| (pair[1] - pair[0] - times[1]).abs() <= 1e-6 * times[1]);
    let mut times: Vec<f64> =
        times.iter().map(|time| time + if is_even { 0.0 } else { resolution * draw() }).collect();
    times.sort_by(f64::total_cmp);
    let first = times[0];
    times.iter_mut().for_each(|time| *time -= first);
    times
}

/// The law of the jobs in a batch, which must be one on 1, 2, ...
pub(super) fn batch_law(counts: &[usize]) -> Value {
    let counts: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    let law = rank(&counts).chosen().law.clone();
    let is_whole = ["deterministic", "discrete", "geometric"].iter().any(|family| law["dist"] == *family);
    if is_whole {
        law
    } else {
        shortened(json!({ "dist": "geometric", "mean": counts.iter().sum::<f64>() / counts.len() as f64 }), 4)
    }
}

pub(super) fn arrival_models(
    times: &[f64],
    gaps: &[f64],
    ranking: &Ranking,
    description: &Description,
    batch: Option<&Value>,
) -> Vec<ArrivalModel> {
    let rate = gaps.len() as f64 / gaps.iter().sum::<f64>();
    let mut models = vec![("poisson", shortened(json!({ "rate": rate }), 4))];
    let law = &ranking.chosen().law;
    models.extend((law["dist"] != "exponential").then(|| ("renewal", json!({ "interarrival": law }))));
    if !description.is_renewal {
        let Pattern { period, rates } =
            description.pattern.clone().unwrap_or_else(|| Pattern::of_span(times));
        // The steps count jobs, and with batches the rate is of those.
        let rates = shortened(rates.iter().map(|step| step * rate / description.rate).collect(), 3);
        models.push((
            "profile",
            json!({ "profile": { "period": shortened(period.into(), 5), "rates": rates } }),
        ));
        let bursts =
            |Bursts { rates, stays }| shortened(json!({ "bursts": { "rates": rates, "stays": stays } }), 4);
        models.extend(Bursts::fit(gaps).map(|fitted| ("bursts", bursts(fitted))));
    }
    let with_batch = |(name, mut keys): (&'static str, Value)| {
        batch.into_iter().for_each(|batch| keys["batch"] = batch.clone());
        ArrivalModel { name, keys }
    };
    models.into_iter().map(with_batch).collect()
}
