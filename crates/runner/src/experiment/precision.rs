//! The jobs that it takes to reach a precision: told from a pilot, and made up if they fall short.

use wattq_model::{Scope, Span};
use wattq_scenario::Case;
use wattq_stats::{Estimate, Estimator, student_multiplier};

use super::round::{Grain, round_up};
use super::{Experiment, Plan};
use crate::quantity::{OverMetrics, Quantity, shown_metrics};

/// The pilot and the main run each know their variance only to a quarter. With this margin on the pilot's figure,
/// nine runs in ten need no top-up, so stopping hardly depends on the data that are reported.
const MARGIN: f64 = 1.6;
/// A top-up knows the variance of most of the final sample already.
const TOP_UP_MARGIN: f64 = 1.3;
/// The other metrics may lengthen a run this many times, to come within `tolerance`.
const STRETCH_FOR_OTHERS: f64 = 6.0;
/// More jobs do little for a metric whose variance is infinite.
const JOBS_FOR_HOPELESS: f64 = 2e7;
/// Setting a replication up costs as much as about this many jobs.
const JOBS_FOR_A_START: f64 = 500.0;
const MOST_REPLAYS: u64 = 100_000;
/// Visits that two cores simulate in about ten seconds, with controls.
const VISITS_FOR_CLAIMS: u64 = 200_000_000;
/// The budget is spent on claims only if it buys this relative half-width.
const PRECISION_FOR_CLAIMS: f64 = 0.001;
/// At this relative half-width, an error of 0.1% is nearly six standard errors, and is refuted.
const BEST_PRECISION_FOR_CLAIMS: f64 = 0.00035;

/// The visits that one of a scenario's `points` may spend on its claims, if it goes on for them.
pub(super) fn budget_for_claims(case: &Case, points: usize) -> Option<u64> {
    let run = &case.run;
    let goes_on = !case.claims.is_empty() && run.jobs.is_none() && !run.precision_is_stated;
    // In steps, so that a sweep can grow somewhat and still find its points in the store.
    goes_on.then(|| VISITS_FOR_CLAIMS / points.next_power_of_two() as u64)
}

impl Experiment<'_> {
    /// The jobs for each replication, at least `jobs`. The pilot was worth `in_pilot` for each. A claim counts if the
    /// pilot asks for no more than `leeway` times its budget.
    pub(super) fn jobs_wanted(
        &self,
        estimator: &Estimator<'_>,
        in_pilot: f64,
        mut jobs: f64,
        leeway: f64,
    ) -> f64 {
        let Case { system, measure, run, derived, .. } = self.case;
        let replications = self.replications() as f64;
        let multiplier = student_multiplier(run.confidence, self.part_count().max(2));
        let needed = |estimate: &Estimate, half_width: f64| {
            let error = multiplier * estimate.standard_error / half_width;
            let jobs = if error > 0.0 { MARGIN * in_pilot * error * error } else { 0.0 };
            if estimate.is_hopeless() { jobs.min(JOBS_FOR_HOPELESS / replications) } else { jobs }
        };
        let mut without_controls = jobs;
        for (_, estimate, target) in self.targets(estimator) {
            let needed = needed(&estimate, target * estimate.value.abs());
            (jobs, without_controls) =
                (jobs.max(needed), without_controls.max(needed * estimate.gain_from_controls()));
        }
        let (loose, most) = (run.tolerance.max(2.0 * self.finest()), STRETCH_FOR_OTHERS * jobs);
        let mut scopes = measure.scopes(system);
        scopes.retain(|scope| matches!(scope, Scope::Whole | Scope::Class(_)));
        let others = scopes.into_iter().flat_map(|scope| {
            shown_metrics(self.case, scope).into_iter().map(move |it| estimator.metric(scope, it))
        });
        let others =
            others.chain(derived.iter().map(|derived| estimator.function(&derived.formula.function())));
        // These get no top-up, so they take a wider margin. One that is far out of reach is given up.
        let wanted = others.map(|estimate| 1.5 * needed(&estimate, estimate.widest_to_agree(loose)));
        // Quantiles gain nothing from controls, and may use the jobs that those have saved.
        let granted = |wanted: f64| {
            if wanted <= without_controls {
                Some(wanted)
            } else {
                (wanted <= 4.0 * most).then_some(wanted.min(most))
            }
        };
        jobs = wanted.filter_map(granted).fold(jobs, f64::max);

        let budget = self.budget_for_claims.unwrap_or(0) as f64 / self.cost_of_a_job() / replications;
        let for_claim = |estimate: Estimate| {
            let to_reach = |precision: f64| needed(&estimate, precision * estimate.value.abs());
            let is_in_reach =
                !estimate.is_hopeless() && to_reach(PRECISION_FOR_CLAIMS) <= leeway * MARGIN * budget;
            if is_in_reach { to_reach(BEST_PRECISION_FOR_CLAIMS).min(budget) } else { 0.0 }
        };
        self.claimed(estimator).map(for_claim).fold(jobs, f64::max)
    }

    /// In visits to a station.
    fn cost_of_a_job(&self) -> f64 {
        let visits = self.case.system.visits().map_or(1.0, |visits| visits.iter().sum());
        visits + if let Grain::Repeat(jobs) = self.grain { JOBS_FOR_A_START / jobs as f64 } else { 0.0 }
    }

    /// The jobs that `max_jobs` leaves for each replication, once `spent` are gone.
    pub(super) fn affordable(&self, spent: u64) -> u64 {
        let left = self.case.run.max_jobs.saturating_sub(spent) / self.replications() as u64;
        match (self.case.system.span(), self.grain) {
            (Span::Horizon(_), Grain::Repeat(jobs)) => {
                (left as f64 / (1.0 + JOBS_FOR_A_START / jobs as f64)) as u64
            }
            _ => left,
        }
    }

    /// The jobs to add to each replication and, if there are none to add, the target that is missed most.
    pub(super) fn top_up(
        &self,
        estimator: &Estimator<'_>,
        plan: &Plan,
        jobs: u64,
        simulated: u64,
    ) -> (u64, Option<(String, f64)>) {
        let (run, replications) = (&self.case.run, self.replications() as u64);
        let reached = |estimate: &Estimate| estimate.reducible_width / estimate.value.abs();
        let missed = self.targets(estimator).filter(|(_, estimate, target)| {
            run.jobs.is_none() && replications > 1 && !estimate.is_hopeless() && reached(estimate) > *target
        });
        let worst = missed.max_by(|a, b| (reached(&a.1) / a.2).total_cmp(&(reached(&b.1) / b.2)));
        let Some((name, estimate, target)) = worst else { return (0, None) };
        let ratio = reached(&estimate) / target;
        let wanted = round_up(jobs as f64 * (TOP_UP_MARGIN * ratio * ratio - 1.0).min(100.0));
        let affordable = match (self.case.system.span(), self.grain) {
            (Span::Replay(_), Grain::Repeat(rows)) => {
                self.affordable(simulated).min((MOST_REPLAYS / replications * rows).saturating_sub(jobs))
            }
            (_, Grain::Repeat(_)) => self.affordable(plan.pilot_jobs).saturating_sub(jobs),
            // Less than a tenth more would narrow the interval by under 5%.
            _ => Some(self.affordable(simulated).saturating_sub(plan.warmup))
                .filter(|&left| left > jobs / 10)
                .unwrap_or(0),
        };
        (
            self.grain.at_least(wanted).min(self.grain.at_most(affordable)),
            Some((name.to_owned(), reached(&estimate))),
        )
    }

    pub(super) fn finest(&self) -> f64 {
        self.case.run.precision.iter().map(|&(_, target)| target).fold(0.1, f64::min)
    }

    /// Each metric in `precision`, with its estimate and its target.
    pub(super) fn targets(&self, estimator: &Estimator<'_>) -> impl Iterator<Item = (&str, Estimate, f64)> {
        self.case.run.precision.iter().filter_map(move |(name, target)| {
            Some((name.as_str(), estimator.function(&Quantity::named(self.case, name)?.function()), *target))
        })
    }

    /// The estimate of each claim's metric.
    pub(super) fn claimed(&self, estimator: &Estimator<'_>) -> impl Iterator<Item = Estimate> {
        let quantities =
            self.case.claims.iter().filter_map(|claim| Quantity::named(self.case, &claim.metric));
        quantities.map(|quantity| estimator.function(&quantity.function()))
    }
}
