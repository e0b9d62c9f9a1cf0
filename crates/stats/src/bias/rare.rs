//! Metrics that hardly moved: by rounding alone, because they cannot, or because their event is rare.

use wattq_model::{Metric, State};

use super::view::View;

/// An event that is expected this often goes unseen with a chance of e⁻³⁰, under 10⁻¹³.
const UNMISSABLE: f64 = 30.0;
/// The clock resolves 10⁻¹¹ of a service time, and a response time is a difference of a few readings.
const CLOCK_ERROR: f64 = 1e-10;

impl View<'_> {
    /// How far rounding may move the metric.
    pub(crate) fn rounding(&self) -> f64 {
        let squared = |metric| self.of(metric) * self.of(metric);
        let scale = match self.metric {
            Metric::WaitingTime => self.of(Metric::ResponseTime),
            Metric::ResponseTimeVariance => squared(Metric::ResponseTime),
            Metric::JobsInSystemVariance => squared(Metric::JobsInSystem),
            Metric::PowerVariance => squared(Metric::Power),
            _ => 0.0,
        };
        let additions = self.pooled.jobs(None, Metric::ResponseTime) / self.design.starts;
        (CLOCK_ERROR + additions * f64::EPSILON) * scale.max(self.value())
    }

    /// The most that the metric could be, if it rests on events that were seen seldom or never.
    pub(crate) fn unseen_bound(&self) -> f64 {
        let burst = self.sources().map(|source| source.scales.relaxation).fold(1.0, f64::max);
        let share = UNMISSABLE * burst / self.jobs().max(1.0);
        match self.metric {
            metric if metric.is_share() => share,
            Metric::CycleRate => share * self.of(Metric::Throughput),
            Metric::WaitingTime => share * burst * self.of(Metric::ResponseTime),
            _ => f64::INFINITY,
        }
    }

    /// The jobs in a burst of long waits.
    pub(crate) fn burst(&self) -> f64 {
        self.sources().map(|source| source.weight * source.scales.burst).sum()
    }

    /// Whether the metric would have jobs behind it in a long enough run.
    pub(crate) fn gets_jobs(&self) -> bool {
        let is_possible = match self.metric {
            Metric::ResponseTimeBin(bin) => {
                let at_least =
                    |edge: usize| self.design.system.size().at_least(self.design.measure.size_bins[edge]);
                at_least(bin) > at_least(bin + 1)
            }
            _ => true,
        };
        is_possible && self.sources().next().is_some()
    }

    /// Whether a metric that never left 0, or a share that never left 1, might have done so in a longer run.
    pub(crate) fn could_vary(&self) -> bool {
        self.sources().map(|source| source.station).any(|station| match self.metric {
            Metric::Fraction(State::Off) | Metric::CycleRate => station.can_sleep(),
            Metric::Fraction(State::Setup) => station.can_sleep() && station.setup.mean() > 0.0,
            Metric::Fraction(State::Idle) => station.idle_timer.mean() > 0.0 || station.always_on > 0,
            Metric::PowerVariance => State::ALL.into_iter().any(|state| {
                let reached = station.can_sleep() || matches!(state, State::Busy | State::Idle);
                reached && station.draw(state, 1) != station.draw(State::Busy, 1)
            }),
            Metric::Power | Metric::EnergyPerJob | Metric::JobsTimesPower => false,
            Metric::ResponseTimeBin(_) | Metric::ResponseTimeQuantile(_) => false,
            _ => self.design.system.size().mean() > 0.0,
        })
    }
}
