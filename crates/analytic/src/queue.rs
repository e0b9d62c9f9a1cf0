//! One station with the traffic that reaches it, and the choice of the results that cover it.

use wattq_model::{Discipline, Distribution, Measure, Metric, State, Station};

use crate::predictions::Text;
use crate::response::ResponseLaw;
use crate::{MetricPredictions, balance, pool, single, sizes};

/// How arrivals reach a station.
#[derive(Clone, Copy)]
pub(crate) enum Feed<'a> {
    Poisson,
    /// Every `nth` arrival of a renewal process.
    Renewal {
        gap: &'a Distribution,
        nth: usize,
    },
    /// Only the rate is known, for this reason.
    Other(&'static str),
}

/// A stable station.
pub(crate) struct Queue<'a> {
    pub station: &'a Station,
    pub feed: Feed<'a>,
    /// Arrivals per unit time, a batch counting as one.
    pub lambda: f64,
    pub batch: &'a Distribution,
    pub size: &'a Distribution,
    pub measure: &'a Measure,
    /// The part of each solver's size limit that this station may use; below 1 among many unlike stations.
    pub allowance: f64,
}

/// All that is known of one station.
#[derive(Default)]
pub(crate) struct Solution {
    pub metrics: MetricPredictions,
    pub response: Option<ResponseLaw>,
}

impl Queue<'_> {
    pub fn solve(&self) -> Solution {
        let mut out = MetricPredictions::default();
        if self.lambda == 0.0 {
            balance::without_arrivals(self, &mut out);
            return Solution { metrics: out, response: None };
        }
        let response = match self.feed {
            Feed::Other(reason) => {
                out.refuse_rest(reason);
                None
            }
            _ if self.station.servers == 1 => single::solve(self, &mut out),
            _ => pool::solve(self, &mut out),
        };
        balance::solve(self, &mut out);
        self.fifo_bins(&mut out);
        if let Some(law) = &response {
            law.set_quantiles(self.measure, &mut out);
        }
        Solution { metrics: out, response }
    }

    /// Under FIFO a job's wait does not depend on its own size.
    fn fifo_bins(&self, out: &mut MetricPredictions) {
        let Some(speed) = self.station.speed.as_constant() else { return };
        if self.measure.bin_count() > 0
            && self.station.scheduler == Discipline::Fifo
            && let Some(wait) = out.exact(Metric::WaitingTime).cloned()
        {
            sizes::set_linear_bins(self, wait.value, 1.0 / speed, &wait.source, out);
        }
    }

    /// Gives the reason why the quantiles are missing.
    pub fn refuse_quantiles(&self, reason: impl Into<Text>, out: &mut MetricPredictions) {
        if let Some(&quantile) = self.measure.quantiles.first() {
            out.refuse_family(Metric::ResponseTimeQuantile(quantile), reason);
        }
    }

    pub fn job_rate(&self) -> f64 {
        self.lambda * self.batch.mean()
    }

    /// Work offered per unit time.
    pub fn work(&self) -> f64 {
        self.job_rate() * self.size.mean()
    }

    pub fn is_batched(&self) -> bool {
        self.batch.as_constant() != Some(1.0)
    }

    /// b = E\[β²\]/E\[β\] − 1, the mean number of other jobs in a job's batch.
    pub fn batch_mates(&self) -> f64 {
        if self.is_batched() { self.batch.moment(2) / self.batch.mean() - 1.0 } else { 0.0 }
    }

    pub fn has_exponential_sizes(&self) -> bool {
        self.size.exponential_rate().is_some()
    }

    /// Whether a job ever waits for a server to wake.
    pub fn sleep_delays_jobs(&self) -> bool {
        let station = self.station;
        let gated = station.wake_after > 1 && station.always_on == 0;
        station.can_sleep() && (gated || station.setup.mean() > 0.0)
    }

    /// Whether the metrics that need the distribution of the number of jobs are asked for.
    pub fn wants_distribution(&self) -> bool {
        self.measure.variances || self.measure.state_probabilities.is_some()
    }

    /// What a server draws in each state, if power is given and does not depend on the number of jobs.
    pub fn draws(&self) -> Option<[f64; 4]> {
        let power = self.station.power.as_ref()?;
        let flat = power.busy.iter().all(|&watts| watts == power.busy[0])
            && (power.dynamic == 0.0 || self.station.speed.as_constant().is_some());
        flat.then(|| State::ALL.map(|state| self.station.draw(state, 1)))
    }
}
