//! What the tails of the model's distributions mean for a metric, told from the model alone.

use wattq_model::{Discipline, Distribution, IdleClock, Metric, Station, System};

use crate::doubt::{Doubt, Input};

/// A metric grows with a moment of an input: under FIFO the mean wait grows with the second moment of sizes.
pub(super) struct Dependence<'a> {
    pub(super) input: Input,
    law: &'a Distribution,
    pub(super) order: u32,
    /// Whether an infinite moment surely makes the metric infinite.
    certain: bool,
}

impl Dependence<'_> {
    /// The estimate's own variance involves the next moment at least.
    pub(super) fn doubt(&self) -> Option<Doubt> {
        let order = (self.order..=self.order + 1).find(|&order| self.law.moment(order).is_infinite())?;
        let infinite = order == self.order && self.certain;
        Some(if infinite { Doubt::Infinite(self.input, order) } else { Doubt::HeavyTail(self.input, order) })
    }

    /// The share of the moment that comes from values so large that `draws` draws may well hold none.
    pub(super) fn unseen_share(&self, draws: f64) -> f64 {
        let (mean, chance) = (self.law.mean(), (1.0 / draws).min(0.01));
        if self.law.as_constant().is_some() || !(1e-200..1e200).contains(&mean) {
            return 0.0;
        }
        // By Markov's inequality the threshold is at most mean / chance.
        let (mut low, mut high) = (mean / 1e3, 2.0 * mean / chance);
        for _ in 0..14 {
            let middle = (low * high).sqrt();
            if self.law.at_least(middle) > chance { low = middle } else { high = middle }
        }
        self.share_above(high)
    }

    /// The share of the moment that comes from values of at least `threshold`.
    pub(super) fn share_above(&self, threshold: f64) -> f64 {
        if threshold.is_finite() {
            self.law.tail_moment(self.order, threshold) / self.law.moment(self.order)
        } else {
            0.0
        }
    }
}

/// The inputs that a metric of a station depends on. `work` is what the station is offered per unit time.
pub(super) fn dependences<'a>(
    system: &'a System,
    station: &'a Station,
    work: f64,
    metric: Metric,
) -> Vec<Dependence<'a>> {
    use Metric::*;
    let of_jobs = matches!(metric, ResponseTime | WaitingTime | ResponseTimeBin(_) | ResponseTimeVariance);
    let power = match metric {
        ResponseTimeVariance | JobsInSystemVariance => 2,
        JobsInSystem | JobsTimesPower => 1,
        _ => u32::from(of_jobs),
    };
    // A huge job holds up all others unless they can pass it, which takes two spare servers.
    let spare = station.servers as f64 - (work / station.speed.with_jobs(1)).floor();
    let blocks = station.scheduler == Discipline::Fifo && (station.servers == 1 || spare < 2.0);
    let size_order = if blocks { power + 1 } else { 1 + u32::from(metric == ResponseTimeVariance) };
    let no_way_round = station.servers == 1 && system.shares().is_some() && metric != JobsTimesPower;
    let bounded_speed = station.speed.limit().is_finite();
    let on = |input, law, order, certain| Dependence { input, law, order, certain };
    let mut all = Vec::new();
    if metric != Throughput {
        all.push(on(Input::Size, system.size(), size_order, no_way_round && bounded_speed && blocks));
        all.push(on(Input::Batch, system.arrivals().batch(), power + 1, false));
    }
    if metric != Throughput && station.can_sleep() {
        let sleeps_surely = system.arrivals().is_poisson();
        all.push(on(Input::Setup, &station.setup, power + 1, no_way_round && sleeps_surely));
        if station.idle_clock == IdleClock::Cumulative {
            all.push(on(Input::Timer, &station.idle_timer, 1, false));
        }
    }
    let of_time = !of_jobs && !matches!(metric, ResponseTimeQuantile(_));
    all.extend(system.arrivals().interarrival().filter(|_| of_time).map(|gap| on(Input::Gap, gap, 1, false)));
    all
}
