//! Bounds on the errors that all replications share, and that their spread therefore cannot show.

use std::cell::RefCell;
use std::collections::HashMap;

use wattq_model::{Metric, Routing, State, System};
use wattq_scenario::Case;
use wattq_sim::Pooled;

use super::doubt::{Doubt, Input};
use super::pace::{Pace, StationPace};
use super::tails::{Dependence, dependences};

/// With fewer off-on cycles than this, the run may have missed the cost of a few.
const ENOUGH_CYCLES: f64 = 100.0;
/// An event that is expected this often goes unseen with a chance under 1%.
const MISSABLE: f64 = 5.0;
/// One that is expected this often can still be met far too seldom, once in many comparisons.
const SELDOM: f64 = 15.0;
/// One that is expected this often goes unseen with a chance under 10⁻¹³.
const UNMISSABLE: f64 = 30.0;

pub(super) struct Length {
    pub(super) warmup: f64,
    /// How many times the system started empty.
    pub(super) starts: f64,
}

#[derive(Default)]
pub(super) struct Risk {
    /// How far the estimate may well be off.
    pub(super) likely: f64,
    /// How far it is off in an unlucky run.
    pub(super) worst: f64,
    /// The likely bias as a share of the true value, which tells even if the estimate is 0.
    pub(super) share: f64,
    /// The largest contribution, and its share.
    pub(super) cause: Option<(Doubt, f64)>,
    /// A reason that no length of run removes.
    pub(super) hopeless: Option<Doubt>,
}

impl Risk {
    fn add(&mut self, cause: Doubt, shares: [f64; 2], scale: f64) {
        // With no response time at all, a share of it is undefined, and counts as 0.
        let [likely, worst] = shares.map(|share| if share > 0.0 { share.min(1.0) } else { 0.0 });
        self.likely += likely * scale;
        self.worst += worst * scale;
        self.share += likely;
        if self.cause.is_none_or(|(_, largest)| worst > largest) {
            self.cause = Some((cause, worst));
        }
    }
}

pub(super) struct Bias<'a> {
    system: &'a System,
    bin_edges: &'a [f64],
    pace: &'a Pace,
    length: Length,
    group_of: Vec<usize>,
    /// Tails by group, input, order of moment and doublings of draws: a farm asks the same many times over.
    unseen_shares: RefCell<HashMap<(usize, u8, u32, i32), f64>>,
}

impl<'a> Bias<'a> {
    pub(super) fn new(case: &'a Case, pace: &'a Pace, length: Length) -> Self {
        let (system, bin_edges) = (&case.system, case.measure.size_bins.as_slice());
        let groups = system.groups().iter().enumerate();
        let group_of =
            groups.flat_map(|(group, station)| std::iter::repeat_n(group, station.copies)).collect();
        Self { system, bin_edges, pace, length, group_of, unseen_shares: RefCell::default() }
    }

    pub(super) fn is_of_jobs(&self, metric: Metric) -> bool {
        use Metric::*;
        matches!(
            metric,
            ResponseTime | WaitingTime | ResponseTimeQuantile(_) | ResponseTimeBin(_) | ResponseTimeVariance
        )
    }

    /// The groups behind a station's metric or the whole's, each with its weight.
    fn groups(&self, station: Option<usize>) -> impl Iterator<Item = (usize, &StationPace, f64)> {
        let range = station.map_or(0..self.pace.groups.len(), |at| self.group_of[at]..self.group_of[at] + 1);
        let weigh = move |group: usize| {
            let pace = &self.pace.groups[group];
            (group, pace, if station.is_some() { 1.0 } else { pace.share * pace.copies as f64 })
        };
        range.map(weigh).filter(|(_, pace, _)| pace.share > 0.0)
    }

    pub(super) fn risk(&self, pooled: &Pooled<'_>, station: Option<usize>, metric: Metric) -> Risk {
        let (system, value) = (self.system, pooled.value(station, metric));
        let all_jobs = pooled.jobs(None, Metric::ResponseTime);
        let response = pooled.value(station, Metric::ResponseTime);
        let (jobs, cycles) = (pooled.jobs(station, Metric::ResponseTime), pooled.cycles(station));
        let of_sleep = matches!(metric, Metric::CycleRate | Metric::Fraction(State::Off | State::Setup));
        let of_delay = self.is_of_jobs(metric)
            || matches!(metric, Metric::JobsInSystem | Metric::JobsInSystemVariance | Metric::JobsTimesPower);
        // Long waits weigh more in a variance than in the mean.
        let weight_of_waits = if matches!(metric, Metric::ResponseTimeVariance | Metric::JobsInSystemVariance)
        {
            10.0
        } else {
            1.0
        };
        let scale = if metric.is_share() { value.min(1.0 - value).max(0.0) } else { value };
        let cycle_scale = self.swing_in_a_cycle(pooled, station, metric).unwrap_or(scale);
        let mut risk = Risk::default();
        for (group, pace, weight) in self.groups(station) {
            let mut add =
                |cause, shares: [f64; 2], scale| risk.add(cause, shares.map(|share| weight * share), scale);
            let warmup = self.length.warmup * pace.share;
            let each_start = all_jobs * pace.share / self.length.starts;
            let mut start = pace.settling * libm::exp(-warmup / (2.0 * pace.settling));
            if warmup < pace.filling && metric != Metric::Throughput {
                start += (pace.filling - warmup) * (pace.filling_delay / response).max(1.0);
            }
            add(Doubt::ShortWarmup, [start / each_start; 2], scale);

            // What one switch-off adds, and what all that were seen add, as shares of the metric.
            let one_wake =
                if of_delay { weight_of_waits * pace.delay_per_wake / response } else { pace.jobs_per_wake }
                    / jobs;
            let all_wakes = (cycles * one_wake).min(1.0);
            if cycles < ENOUGH_CYCLES && system.is_random() && metric != Metric::Throughput {
                add(Doubt::FewCycles, [MISSABLE * one_wake; 2], cycle_scale);
            }
            let cut = self.in_step(pace, station, warmup, jobs / cycles) / each_start;
            add(Doubt::ShortRun, [cut; 2], if pace.period > 0.0 { cycle_scale } else { scale });

            let described = &system.groups()[group];
            // An input that lasts longer than this is cut short by the replication's start or end.
            let longest = (warmup + each_start / 4.0) * pace.slack_per_job;
            let mut hopeless = Vec::new();
            for dependence in dependences(system, described, system.offered_work() * pace.share, metric) {
                if let Some(doubt) = dependence.doubt() {
                    hopeless.push(doubt);
                    continue;
                }
                let arrivals = jobs / system.arrivals().batch().mean();
                let (draws, longest) = match dependence.input {
                    Input::Setup | Input::Timer => (cycles, longest),
                    Input::Size => (jobs, longest * described.capacity()),
                    Input::Batch | Input::Gap => (arrivals, f64::INFINITY),
                };
                let unseen =
                    [draws, draws / SELDOM].map(|draws| self.unseen_share(group, &dependence, draws));
                let outlasting = dependence.share_above(longest);
                let (reach, scale) = match dependence.input {
                    Input::Setup | Input::Timer if !of_sleep => (all_wakes, value),
                    _ => (1.0, scale),
                };
                add(Doubt::UnseenTail(dependence.input), unseen.map(|share| reach * share), scale);
                add(Doubt::Outlasting(dependence.input), [reach * outlasting; 2], scale);
            }
            let infinite = hopeless.iter().find(|doubt| matches!(doubt, Doubt::Infinite(..)));
            risk.hopeless = infinite.copied().or(risk.hopeless).or(hopeless.first().copied());
        }
        risk
    }

    /// How far a time average may be from its mean during a cycle, where its own size is no guide to that.
    fn swing_in_a_cycle(&self, pooled: &Pooled<'_>, station: Option<usize>, metric: Metric) -> Option<f64> {
        let power_swing = || {
            let swing = |(group, pace, _): (usize, &StationPace, f64)| {
                let draws = State::ALL.map(|state| self.system.groups()[group].draw(state, 1));
                let range =
                    draws.into_iter().fold(0.0, f64::max) - draws.into_iter().fold(f64::MAX, f64::min);
                range * if station.is_some() { 1.0 } else { pace.copies as f64 }
            };
            self.groups(station).map(swing).sum::<f64>()
        };
        match metric {
            Metric::Fraction(State::Busy) => None,
            _ if metric.is_share() => Some(1.0),
            Metric::Power => Some(power_swing()),
            Metric::EnergyPerJob => Some(power_swing() / pooled.value(station, Metric::Throughput)),
            Metric::PowerVariance => Some(power_swing() * power_swing()),
            _ => None,
        }
    }

    /// The jobs by which a replication's end can cut a cycle that all replications go through in step.
    fn in_step(&self, pace: &StationPace, station: Option<usize>, warmup: f64, jobs_per_cycle: f64) -> f64 {
        let arrivals = self.system.arrivals();
        let turn = station.is_some() && self.system.routing() == Routing::RoundRobin;
        let routing = if turn { arrivals.batch().mean() } else { 0.0 };
        if !self.system.is_random() {
            return 2.0
                * (routing + pace.period.max(if jobs_per_cycle.is_finite() { jobs_per_cycle } else { 1.0 }));
        }
        // Random gaps put replications out of step, after about as many cycles as a cycle has jobs.
        let drift =
            arrivals.interarrival().map_or(0.0, |gap| gap.scv()).min(self.system.size().scv().max(0.25));
        routing + pace.period / 2.0 * libm::exp(-4.0 * drift * warmup / (pace.period * pace.period).max(1.0))
    }

    fn unseen_share(&self, group: usize, dependence: &Dependence<'_>, draws: f64) -> f64 {
        let doublings = libm::ilogb(draws.max(1.0) * std::f64::consts::SQRT_2);
        let key = (group, dependence.input as u8, dependence.order, doublings);
        let mut known = self.unseen_shares.borrow_mut();
        *known.entry(key).or_insert_with(|| dependence.unseen_share(libm::scalbn(1.0, doublings)))
    }

    /// How far rounding may move a metric.
    pub(super) fn rounding(&self, pooled: &Pooled<'_>, station: Option<usize>, metric: Metric) -> f64 {
        let of = |metric| pooled.value(station, metric);
        let scale = match metric {
            Metric::WaitingTime => of(Metric::ResponseTime),
            Metric::ResponseTimeVariance => of(Metric::ResponseTime) * of(Metric::ResponseTime),
            Metric::JobsInSystemVariance => of(Metric::JobsInSystem) * of(Metric::JobsInSystem),
            Metric::PowerVariance => of(Metric::Power) * of(Metric::Power),
            _ => 0.0,
        };
        let additions = pooled.jobs(None, Metric::ResponseTime) / self.length.starts;
        (1e-10 + additions * f64::EPSILON) * scale.max(of(metric))
    }

    /// The most that a metric could be, if it rests on events that were seen seldom or never.
    pub(super) fn unseen_bound(&self, pooled: &Pooled<'_>, station: Option<usize>, metric: Metric) -> f64 {
        let of = |metric| pooled.value(station, metric);
        let burst = self.groups(station).map(|(_, pace, _)| pace.settling).fold(1.0, f64::max);
        let share = UNMISSABLE * burst / pooled.jobs(station, Metric::ResponseTime).max(1.0);
        match metric {
            _ if metric.is_share() => share,
            Metric::CycleRate => share * of(Metric::Throughput),
            Metric::WaitingTime => share * burst * of(Metric::ResponseTime),
            _ => f64::INFINITY,
        }
    }

    /// The jobs in a burst of long waits.
    pub(super) fn burst(&self, station: Option<usize>) -> f64 {
        self.groups(station).map(|(_, pace, weight)| weight * pace.burst).sum()
    }

    /// Whether a metric would have jobs behind it in a long enough run.
    pub(super) fn gets_jobs(&self, station: Option<usize>, metric: Metric) -> bool {
        let is_possible = match metric {
            Metric::ResponseTimeBin(bin) => {
                let [lower, upper] =
                    [bin, bin + 1].map(|edge| self.system.size().at_least(self.bin_edges[edge]));
                lower > upper
            }
            _ => true,
        };
        is_possible && self.groups(station).next().is_some()
    }

    /// Whether a metric that never left 0, or a share that never left 1, might have done so in a longer run.
    pub(super) fn could_vary(&self, station: Option<usize>, metric: Metric) -> bool {
        self.groups(station).any(|(group, ..)| {
            let station = &self.system.groups()[group];
            match metric {
                Metric::Fraction(State::Off) | Metric::CycleRate => station.can_sleep(),
                Metric::Fraction(State::Setup) => station.can_sleep() && station.setup.mean() > 0.0,
                Metric::Fraction(State::Idle) => station.idle_timer.mean() > 0.0 || station.always_on > 0,
                Metric::PowerVariance => State::ALL.into_iter().any(|state| {
                    let reached = station.can_sleep() || matches!(state, State::Busy | State::Idle);
                    reached && station.draw(state, 1) != station.draw(State::Busy, 1)
                }),
                Metric::Power | Metric::EnergyPerJob | Metric::JobsTimesPower => false,
                Metric::ResponseTimeBin(_) | Metric::ResponseTimeQuantile(_) => false,
                _ => self.system.size().mean() > 0.0,
            }
        })
    }
}
