//! Where an experiment's work lies in the store.

use std::ops::Range;

use wattq_scenario::{Case, Controls, Goal, RunSettings};

use super::{Experiment, Round};
use crate::findings::Findings;
use crate::quantity::Quantity;
use crate::store::{Key, Store};

/// Rises whenever the same tallies would give other findings, so that stored ones are not mistaken for them.
const METHOD_REVISION: u32 = 3;

#[derive(Clone, Copy)]
pub(super) struct Keys {
    /// For the tallies of the model.
    model: Key,
    /// For the findings of the whole case.
    pub(super) findings: Key,
}

impl Keys {
    pub(super) fn plan(self) -> Key {
        self.findings.with("plan", &())
    }

    pub(super) fn part(self, round: &Round, members: Range<usize>) -> Key {
        let Round { number, replications: _, warmup, jobs, controls } = *round;
        self.model.with("part", &([number, warmup, jobs], ((members.start, members.end), controls)))
    }
}

impl Experiment<'_> {
    /// The store and this experiment's keys, unless there is no store or the experiment runs the user's own code.
    pub(super) fn shelf(&self) -> Option<(&Store<'_>, Keys)> {
        Some((self.context.store?, (*self.keys.get_or_init(|| self.make_keys()))?))
    }

    /// Whether its work would be kept.
    pub(crate) fn can_be_stored(&self) -> bool {
        self.shelf().is_some()
    }

    pub(crate) fn stored_findings(&self) -> Option<Findings> {
        let (store, keys) = self.shelf()?;
        store.read(keys.findings).or_else(|| {
            let is_released = self.rivals.is_none() && self.case.run.controls != Controls::On;
            let findings =
                is_released.then(|| store.read_format_1(self.case, self.goal, self.rounds.0))??;
            let has = |name| {
                Quantity::named(self.case, name).and_then(|it| findings.estimate(self.case, it)).is_some()
            };
            self.case.claims.iter().all(|claim| has(&claim.metric)).then_some(findings)
        })
    }

    fn make_keys(&self) -> Option<Keys> {
        let Keys { model, mut findings } = self.keys_of(self.case, self.budget_for_claims)?;
        if let Some(rivals) = self.rivals {
            // They have a say in its length.
            let key_of = |case| Some(self.keys_of(case, self.rival(case).budget_for_claims)?.findings);
            findings =
                findings.with("rivals", &rivals.cases.iter().map(key_of).collect::<Option<Vec<Key>>>()?);
        }
        if let Some(Goal { objective, constraints, .. }) = self.goal {
            let sides =
                constraints.iter().map(|it| ([it.left.fingerprint(), it.right.fingerprint()], it.at_most));
            findings = findings.with("goal", &(objective.fingerprint(), sides.collect::<Vec<_>>()));
        }
        Some(Keys { model, findings })
    }

    fn keys_of(&self, case: &Case, budget_for_claims: Option<u64>) -> Option<Keys> {
        let Case { system, measure, run, derived, claims, .. } = case;
        let RunSettings {
            seed,
            replications,
            jobs,
            precision,
            max_jobs,
            warmup,
            confidence,
            tolerance,
            controls,
            ..
        } = run;
        let model = Key::of(|key| {
            key.field("simulator", &wattq_sim::REVISION).field("system", system);
            key.field("measure", measure).field("seed", seed);
        })?;
        let derived: Vec<_> = derived.iter().map(|it| (&it.name, it.formula.fingerprint())).collect();
        let claimed: Vec<&String> = claims.iter().map(|claim| &claim.metric).collect();
        let findings = Key::of(|key| {
            key.field("model", &model).field("method", &METHOD_REVISION).field("rounds", &self.rounds.0);
            key.field("replications", replications).field("precision", precision).field("max_jobs", max_jobs);
            key.field("confidence", confidence).field("tolerance", tolerance);
            key.unless("jobs", jobs, &None).unless("warmup", warmup, &None).unless(
                "derived",
                &derived,
                &Vec::new(),
            );
            key.unless(
                "controls",
                &(*controls != Controls::Auto).then_some(*controls == Controls::On),
                &None,
            );
            key.unless("claims", &budget_for_claims.map(|budget| (budget, &claimed)), &None);
        })?;
        Some(Keys { model, findings })
    }
}
