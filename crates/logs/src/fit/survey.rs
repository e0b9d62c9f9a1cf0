//! All that a log shows of itself, and the models that it suggests.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::arrivals::{ArrivalModel, arrival_models, batch_law, gaps, uncut};
use super::columns::{Completed, complete};
use super::describe::Description;
use super::pattern::Pattern;
use super::ranking::{Ranking, rank, shortened};
use crate::error::{LogError, Result};
use crate::format_name::Format;
use crate::logs::Logs;
use crate::query::Query;
use crate::replay::Replay;
use crate::words::excerpt;

/// Fewer jobs fit anything.
const FEWEST_JOBS: usize = 10;
/// The load that a server is given where the log does not say how long jobs take.
const ASSUMED_LOAD: f64 = 0.5;

/// What a log shows, and the parts of a scenario for it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// The log's format.
    pub format: Format,
    /// The keys of a `trace` that replays it. None for a table of counts.
    pub trace: Option<Value>,
    /// The log in figures. None for a table of counts.
    pub description: Option<Description>,
    /// Jobs per unit time.
    pub rate: f64,
    /// The families for the gaps between arrivals.
    pub gaps: Option<Ranking>,
    /// The families for the sizes.
    pub sizes: Option<Ranking>,
    /// Ways to model the arrivals, the simplest first.
    pub arrivals: Vec<ArrivalModel>,
    /// The value of `jobs.size`.
    pub size: Value,
    /// Where that comes from.
    pub size_basis: SizeBasis,
    /// The speed that gives one server a load of 0.5, if sizes are work, such as tokens, and not times.
    pub speed: Option<f64>,
    /// How long a job takes on average.
    pub mean_time: f64,
    /// What the reader assumed, or found odd.
    pub warnings: Vec<String>,
}

/// Where a model's sizes come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SizeBasis {
    /// A family that fits.
    Fitted,
    /// The log's own values, since no family fits.
    Empirical,
    /// Nothing: the log has no sizes.
    Assumed,
}

/// Reads a log, with the likeliest columns where the query names none, and fits models to it.
pub fn survey(query: &Query) -> Result<Survey> {
    let name = excerpt(&query.name);
    let in_file = |error: LogError| LogError { cause: format!("{name}: {}", error.cause), ..error };
    let completed = complete(query).map_err(in_file)?;
    let (logs, mut read) = (Logs::default(), completed.query.clone());
    if completed.is_wide {
        return of_counts(&logs, &read, completed.format);
    }
    let replay = logs.replay(&read, false, &|_| None).or_else(|error| {
        // A first look at a log should not fail on a few empty cells. A note says how many there were.
        read.missing
            .replace("skip".to_owned())
            .map_or_else(|| logs.replay(&read, false, &|_| None), |_| Err(error))
    })?;
    if let Some(count) = replay.count_column.clone().filter(|_| query.value.is_none()) {
        let is_size = read.value.as_ref().is_some_and(|size| *size != count);
        if !is_size || replay.trace.times().windows(2).all(|pair| pair[0] < pair[1]) {
            return of_counts(&logs, &Query { value: Some(count), ..read }, completed.format);
        }
    }
    let jobs = replay.trace.times().len();
    if jobs < FEWEST_JOBS || replay.trace.span() == 0.0 {
        let cause = if jobs < FEWEST_JOBS {
            format!("{jobs} jobs are too few to fit")
        } else {
            "all jobs have one time".to_owned()
        };
        return Err(in_file(LogError::new(
            cause,
            format!("use a log of at least {FEWEST_JOBS} jobs, and check `time`"),
        )));
    }
    Ok(of_jobs(&replay, Completed { query: read, ..completed }))
}

fn assumed_size(rate: f64) -> Value {
    shortened(json!({ "dist": "exponential", "mean": ASSUMED_LOAD / rate }), 2)
}

/// The keys of a query, with the value under the name that its table gives it.
fn keys_with(query: &Query, value_key: &str, dropped: &[&str]) -> Map<String, Value> {
    let kept = query.keys().into_iter().filter(|(key, _)| !dropped.contains(&key.as_str()));
    kept.map(|(key, value)| (if key == "size" { value_key.to_owned() } else { key }, value)).collect()
}

fn of_counts(logs: &Logs, query: &Query, format: Format) -> Result<Survey> {
    let (profile, warnings) = logs.profile(query, &|_| None)?;
    let rate = profile.mean_rate();
    Ok(Survey {
        format,
        trace: None,
        description: None,
        rate,
        gaps: None,
        sizes: None,
        arrivals: vec![ArrivalModel {
            name: "profile",
            keys: json!({ "profile": keys_with(query, "count", &[]) }),
        }],
        size: assumed_size(rate),
        size_basis: SizeBasis::Assumed,
        speed: None,
        mean_time: ASSUMED_LOAD / rate,
        warnings,
    })
}

fn of_jobs(replay: &Replay, Completed { query, format, is_work, notes, .. }: Completed) -> Survey {
    let (stamped, span) = (replay.trace.times(), replay.trace.span());
    let rate = (stamped.len() - 1) as f64 / span;
    let values =
        replay.trace.sizes().map(|sizes| sizes.values()).filter(|sizes| sizes.iter().any(|&size| size > 0.0));
    let mean_size =
        values.map_or(ASSUMED_LOAD / rate, |sizes| sizes.iter().sum::<f64>() / sizes.len() as f64);
    let speed = (is_work && values.is_some())
        .then(|| shortened((mean_size * rate / ASSUMED_LOAD).into(), 2).as_f64())
        .flatten();
    let mean_time = mean_size / speed.unwrap_or(1.0);

    // Equal stamps are batches only if the stamps are far finer than both gaps and jobs.
    let batches = || stamped.chunk_by(|a, b| a == b);
    let is_batched = 20 * replay.ties >= stamped.len()
        && 20.0 * replay.resolution < mean_time.min(1.0 / rate)
        && batches().count() >= FEWEST_JOBS;
    let times = uncut(stamped, if is_batched { 0.0 } else { replay.resolution });
    let gaps = if is_batched { gaps(&Vec::from_iter(batches().map(|batch| batch[0]))) } else { gaps(&times) };
    let batch = is_batched.then(|| batch_law(&Vec::from_iter(batches().map(<[f64]>::len))));
    let description = Description::of(&times, &gaps, values, Pattern::find(&times));
    let (gap_ranking, sizes) = (rank(&gaps), values.map(rank));
    let arrivals = arrival_models(&times, &gaps, &gap_ranking, &description, batch.as_ref());

    let (size, size_basis) = match &sizes {
        Some(ranking) if ranking.fits => (ranking.chosen().law.clone(), SizeBasis::Fitted),
        Some(_) => {
            let keys = keys_with(&query, "column", &["time", "time_scale"]);
            (
                [("dist".to_owned(), "empirical".into())].into_iter().chain(keys).collect(),
                SizeBasis::Empirical,
            )
        }
        None => (assumed_size(rate), SizeBasis::Assumed),
    };
    let mut trace = keys_with(&query, "size", if values.is_some() { &[] } else { &["size"] });
    if replay.is_coarse(mean_time) {
        trace.insert(
            "spread".to_owned(),
            shortened((if times == stamped { 0.0 } else { replay.resolution }).into(), 6),
        );
    }
    let warnings = replay
        .notes
        .iter()
        .cloned()
        .chain(notes.iter().map(|note| format!("{}: {note}", replay.name)))
        .collect();
    let (trace, description, gaps) = (Some(trace.into()), Some(description), Some(gap_ranking));
    Survey {
        format,
        trace,
        description,
        rate,
        gaps,
        sizes,
        arrivals,
        size,
        size_basis,
        speed,
        mean_time,
        warnings,
    }
}
