//! Draws so large that a run meets too few of them, or so long that a replication cuts them short.

use std::cell::RefCell;
use std::collections::HashMap;

use wattq_model::{Metric, State};

use super::cycles;
use super::dependence::{Dependence, dependences};
use super::risk::{Risk, Term};
use super::view::{Source, View};
use crate::doubt::{Doubt, Input};

/// Values that are expected this often can still be met far too seldom, once in the many tests of an invocation:
/// a Poisson count of mean 15 is at most 5 with a chance of 0.3%.
const SELDOM: f64 = 15.0;
/// A backlog that takes the warm-up and this share of the run to clear is mostly cut by the start or the end.
const SHARE_OF_RUN: f64 = 0.25;

/// Tails by group, input, order of moment and doublings of draws: a farm asks the same many times over.
#[derive(Default)]
pub(super) struct TailShares(RefCell<HashMap<(usize, u8, u32, i32), f64>>);

impl TailShares {
    pub(super) fn add_to(&self, risk: &mut Risk, view: &View<'_>, source: &Source<'_>) {
        let (system, metric) = (view.design.system, view.metric);
        let jobs = view.warmup_at(source) + SHARE_OF_RUN * view.run_length_at(source);
        let longest = jobs * source.scales.slack_per_job;
        let of_sleep = matches!(metric, Metric::CycleRate | Metric::Fraction(State::Off | State::Setup));
        for dependence in
            dependences(system, source.station, system.offered_work() * source.scales.share, metric)
        {
            if let Some(doubt) = dependence.doubt() {
                risk.give_up(doubt);
                continue;
            }
            let (draws, longest) = match dependence.input {
                Input::Setup | Input::Timer => (view.cycles(), longest),
                Input::Size => (view.jobs(), longest * source.station.capacity()),
                Input::Batch | Input::Gap => (view.jobs() / system.arrivals().batch().mean(), f64::INFINITY),
            };
            // Setups and timers touch only the part of a metric that switch-offs make.
            let (reach, scale) = match dependence.input {
                Input::Setup | Input::Timer if !of_sleep => {
                    ((view.cycles() * cycles::share_of_one(view, source)).min(1.0), view.value())
                }
                _ => (1.0, view.scale()),
            };
            let [likely, worst] =
                [draws, draws / SELDOM].map(|draws| reach * self.unseen(source.group, &dependence, draws));
            risk.add(
                Term { cause: Doubt::UnseenTail(dependence.input), likely, worst, scale },
                source.weight,
            );
            let outlasting = reach * dependence.share_above(longest);
            risk.add(Term::sure(Doubt::Outlasting(dependence.input), outlasting, scale), source.weight);
        }
    }

    fn unseen(&self, group: usize, dependence: &Dependence<'_>, draws: f64) -> f64 {
        let doublings = libm::ilogb(draws.max(1.0) * std::f64::consts::SQRT_2);
        let key = (group, dependence.input as u8, dependence.order, doublings);
        *self
            .0
            .borrow_mut()
            .entry(key)
            .or_insert_with(|| dependence.unseen_share(libm::scalbn(1.0, doublings)))
    }
}
