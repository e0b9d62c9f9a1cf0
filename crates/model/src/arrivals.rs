//! When jobs arrive, and how many at a time.

use serde::Serialize;

use crate::error::{ModelError, positive};
use crate::{Distribution, Law, Series, limits};

/// An arrival process: independent gaps between batches, or a recorded trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Arrivals {
    timing: Timing,
    batch: Distribution,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
enum Timing {
    Renewal(Distribution),
    Replay(Trace),
}

/// Recorded arrivals, one job each.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Trace {
    times: Series,
    sizes: Option<Series>,
}

impl Trace {
    /// Takes times that start at 0 and never fall, and optionally a size for each.
    pub fn new(times: Series, sizes: Option<Series>) -> Result<Self, ModelError> {
        if times.values()[0] != 0.0 || !times.values().is_sorted() {
            return Err(ModelError::new(
                "time",
                "the times do not rise from 0",
                "sort them and subtract the first",
            ));
        }
        if sizes.as_ref().is_some_and(|sizes| sizes.values().len() != times.values().len()) {
            return Err(ModelError::new(
                "size",
                "sizes and times differ in number",
                "give one size for each time",
            ));
        }
        Ok(Self { times, sizes })
    }

    /// The arrival times.
    pub fn times(&self) -> &[f64] {
        self.times.values()
    }

    /// The recorded sizes, in the order of the times.
    pub fn sizes(&self) -> Option<&Series> {
        self.sizes.as_ref()
    }

    /// The time from the first arrival to the last.
    pub fn span(&self) -> f64 {
        self.times()[self.times().len() - 1]
    }
}

impl Arrivals {
    /// A Poisson process.
    pub fn poisson(rate: f64) -> Result<Self, ModelError> {
        Self::renewal(Distribution::exponential_with_rate(positive("rate", rate)?)?)
    }

    /// Independent gaps with this distribution.
    pub fn renewal(interarrival: Distribution) -> Result<Self, ModelError> {
        positive("interarrival", interarrival.mean())?;
        Ok(Self { timing: Timing::Renewal(interarrival), batch: Distribution::ONE })
    }

    /// A replay of a trace.
    pub fn replay(trace: Trace) -> Self {
        Self { timing: Timing::Replay(trace), batch: Distribution::ONE }
    }

    /// Makes each arrival bring this many jobs.
    pub fn in_batches(self, batch: Distribution) -> Result<Self, ModelError> {
        if self.trace().is_some() {
            let remedy = "remove `batch`; rows with equal times arrive at the same instant";
            return Err(ModelError::new("batch", "`batch` cannot be combined with `trace`", remedy));
        }
        let whole = |values: &[f64]| values.iter().all(|&v| v >= 1.0 && v.fract() == 0.0);
        let largest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        let most = match batch.law() {
            &Law::Constant(value) if whole(&[value]) => value,
            Law::Discrete { values, .. } if whole(values) => largest(values),
            Law::Empirical(series) if whole(series.values()) => largest(series.values()),
            Law::Geometric { mean } => 10.0 * mean,
            _ => {
                let remedy =
                    "use a whole number, or a `geometric`, `discrete` or `empirical` law on 1, 2, ...";
                return Err(ModelError::new(
                    "batch",
                    "a batch is a whole number of jobs, at least 1",
                    remedy,
                ));
            }
        };
        if most > limits::BATCH as f64 {
            let cause = format!("batches of {most} jobs are above the limit of {}", limits::BATCH);
            return Err(ModelError::new("batch", cause, "use smaller batches"));
        }
        Ok(Self { batch, ..self })
    }

    /// The gap between arrivals, unless this is a replay.
    pub fn interarrival(&self) -> Option<&Distribution> {
        match &self.timing {
            Timing::Renewal(gap) => Some(gap),
            Timing::Replay(_) => None,
        }
    }

    /// The trace, if this is a replay.
    pub fn trace(&self) -> Option<&Trace> {
        match &self.timing {
            Timing::Renewal(_) => None,
            Timing::Replay(trace) => Some(trace),
        }
    }

    /// Jobs per arrival; the constant 1 without batches.
    pub fn batch(&self) -> &Distribution {
        &self.batch
    }

    /// Whether an arrival can bring more than one job.
    pub fn is_batched(&self) -> bool {
        self.batch != Distribution::ONE
    }

    /// Whether arrivals, of single jobs or of batches, form a Poisson process.
    pub fn is_poisson(&self) -> bool {
        self.interarrival().and_then(Distribution::exponential_rate).is_some()
    }

    /// Arrivals per unit time, a batch counting as one. For a trace, gaps over span: `inf` if it has no span.
    pub fn rate(&self) -> f64 {
        match &self.timing {
            Timing::Renewal(gap) => 1.0 / gap.mean(),
            Timing::Replay(trace) if trace.span() == 0.0 => f64::INFINITY,
            Timing::Replay(trace) => (trace.times().len() - 1) as f64 / trace.span(),
        }
    }

    /// Jobs per unit time.
    pub fn job_rate(&self) -> f64 {
        self.rate() * self.batch.mean()
    }
}
