//! A Poisson process whose rate changes at random times.

use serde::Serialize;

use crate::error::{ModelError, count_within, non_negative, positive};
use crate::limits;

/// Poisson arrivals at each rate in turn, each for an exponential time.
///
/// With a horizon it starts at the first rate, and otherwise in its steady state.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Bursts {
    rates: Vec<f64>,
    stays: Vec<f64>,
}

impl Bursts {
    /// Takes the rates, and the mean time that each lasts.
    pub fn new(rates: Vec<f64>, stays: Vec<f64>) -> Result<Self, ModelError> {
        count_within("rates", rates.len(), 1, limits::BURST_RATES)?;
        if rates.len() != stays.len() {
            let cause = format!("there are {} `stays` for {} `rates`", stays.len(), rates.len());
            return Err(ModelError::new("stays", cause, "give one mean time for each rate"));
        }
        rates.iter().try_for_each(|&rate| non_negative("rates", rate).map(drop))?;
        stays.iter().try_for_each(|&stay| positive("stays", stay).map(drop))?;
        let bursts = Self { rates, stays };
        if bursts.mean_rate() == 0.0 {
            return Err(ModelError::new(
                "rates",
                "every rate is 0, so nothing arrives",
                "give a rate above 0",
            ));
        }
        if bursts.mean_rate() * bursts.cycle() * limits::EVENTS_PER_JOB < bursts.rates.len() as f64 {
            let cause = format!("the rate changes over {} times for each arrival", limits::EVENTS_PER_JOB);
            return Err(ModelError::new("stays", cause, "lengthen them, or give the mean as a plain `rate`"));
        }
        Ok(bursts)
    }

    /// The rates, in their order.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The mean time at each rate.
    pub fn stays(&self) -> &[f64] {
        &self.stays
    }

    /// The mean time to pass through all rates once.
    pub fn cycle(&self) -> f64 {
        self.stays.iter().sum()
    }

    /// Arrivals per unit time in the long run.
    pub fn mean_rate(&self) -> f64 {
        self.rates.iter().zip(&self.stays).map(|(rate, stay)| rate * stay).sum::<f64>() / self.cycle()
    }
}
