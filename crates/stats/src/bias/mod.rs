//! Bounds on the errors that all replications share, and that their spread therefore cannot show.
//!
//! Each cause has a file. The bounds are rough, and come from the model's time scales and tails.

mod cycles;
mod dependence;
mod rare;
mod risk;
mod start;
mod tails;
mod view;

use wattq_model::Metric;
use wattq_sim::Pooled;

pub(crate) use self::risk::Risk;
use self::tails::TailShares;
pub(crate) use self::view::View;
use crate::design::Design;

pub(crate) struct Bias<'a> {
    design: Design<'a>,
    /// For each station, its place among the system's groups.
    group_of: Vec<usize>,
    tail_shares: TailShares,
}

impl<'a> Bias<'a> {
    pub(crate) fn new(design: Design<'a>) -> Self {
        let groups = design.system.groups().iter().enumerate();
        let group_of =
            groups.flat_map(|(group, station)| std::iter::repeat_n(group, station.copies)).collect();
        Self { design, group_of, tail_shares: TailShares::default() }
    }

    pub(crate) fn view<'v>(
        &'v self,
        pooled: &'v Pooled<'v>,
        station: Option<usize>,
        metric: Metric,
    ) -> View<'v> {
        let group = station.map(|station| self.group_of[station]);
        View { design: self.design, pooled, station, group, metric }
    }

    pub(crate) fn risk(&self, view: &View<'_>) -> Risk {
        let mut risk = Risk::default();
        for source in view.sources() {
            let terms = [Some(start::left_of_start(view, &source)), cycles::few(view, &source)];
            for term in terms.into_iter().flatten().chain([cycles::cut_short(view, &source)]) {
                risk.add(term, source.weight);
            }
            self.tail_shares.add_to(&mut risk, view, &source);
        }
        risk
    }
}
