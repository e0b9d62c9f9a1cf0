//! Picks the systems in which a claim looks false: by predictions, and else by a sequential test on ever longer runs.

use rayon::prelude::*;
use wattq_scenario::Claim;

use super::evidence::{Evidence, LEAST_PREDICTED_GAP};
use super::hunt::{Hunt, Skipped, Specimen, cost_of_a_job};
use crate::RunError;
use crate::invocation::first_cause;

/// Drawn at random, so many would miss a region of 2% of the space once in 2,300 searches.
const CANDIDATES: usize = 384;
/// The jobs of a system's first run. Each further run has twice as many as the last.
pub(super) const FIRST_JOBS: u64 = 100_000;
/// A system is cleared when the error that is sought has become e^-2.5, or 8%, as likely as none.
const CLEARED_ODDS: f64 = -2.5;
/// A simulated gap of so many standard errors is a suspect at once. By chance, one look in 2,000 gives it.
pub(super) const SUSPECT_SCORE: f64 = 4.5;
/// When the budget is spent, this many will do.
const LAST_SUSPECT_SCORE: f64 = 3.0;
/// The systems that are run between two looks for a suspect.
const BATCH: usize = 32;
/// The predicted gaps that get a run, to see which a simulation shows best.
const SHORTLIST: usize = 16;
/// The share of `max_jobs` that the runs may take, in jobs of a FIFO server.
const BUDGET: f64 = 0.6;

pub(super) struct Screen<'a> {
    hunt: &'a Hunt<'a>,
    pub(super) specimens: Vec<Specimen>,
    pub(super) skipped: Vec<Skipped>,
    /// The relative error that is sought.
    error: f64,
    budget: f64,
}

/// A system, and the place of the claim that looks false in it.
pub(super) type Suspect = (Specimen, usize);

impl<'a> Screen<'a> {
    /// Resolves and predicts the candidates.
    pub(super) fn new(hunt: &'a Hunt<'a>) -> Result<Self, RunError> {
        let positions = hunt.space.all(4 * CANDIDATES).unwrap_or_else(|| hunt.space.sample(CANDIDATES));
        let (mut specimens, mut skipped) = (Vec::new(), Vec::new());
        let progress = hunt.context.meter.stage(positions.len() as f64, 0.1);
        let try_one = |position| hunt.specimen(position).inspect(|_| _ = progress(1));
        for outcome in first_cause(positions.into_par_iter().map(try_one).collect())? {
            outcome.map_or_else(|why| skipped.push(why), |specimen| specimens.push(specimen));
        }
        let run = &hunt.written.run;
        let error = run.precision.iter().map(|&(_, target)| target).fold(1.0, f64::min);
        Ok(Self { hunt, specimens, skipped, error, budget: BUDGET * run.max_jobs as f64 })
    }

    /// Each system's evidence on each claim that is `wanted`, with the places of the two.
    pub(super) fn pairs<'s>(
        &'s self,
        wanted: &'s dyn Fn(&Claim) -> bool,
    ) -> impl Iterator<Item = ((usize, usize), &'s Claim, &'s Evidence)> {
        let of_one = move |(index, specimen): (usize, &'s Specimen)| {
            let all = specimen.case.claims.iter().zip(&specimen.evidence).enumerate();
            all.filter(move |(_, (claim, _))| wanted(claim))
                .map(move |(place, (claim, evidence))| ((index, place), claim, evidence))
        };
        self.specimens.iter().enumerate().flat_map(of_one)
    }

    /// The next suspect among the claims that are `wanted`, other than those `tried`.
    pub(super) fn next_suspect(
        &mut self,
        wanted: &dyn Fn(&Claim) -> bool,
        tried: &mut Vec<(usize, usize)>,
    ) -> Result<Option<Suspect>, RunError> {
        let shortlist = self.ranked(wanted, tried, |specimen, claim, evidence| {
            let gap = evidence.gap(claim).min(1.0);
            // Heavy load and rare events make for noisy runs.
            let is_share = claim.formula.inputs().iter().all(|(_, metric)| metric.is_share());
            let rarity = evidence
                .predicted
                .filter(|_| is_share)
                .map_or(1.0, |share| share.abs().max(claim.value.abs()).sqrt().min(1.0));
            let ease = (1.0 - specimen.case.system.load()).max(0.05) * rarity;
            (evidence.predicted.is_some() && gap > LEAST_PREDICTED_GAP).then_some(gap * ease)
        });
        let unseen = shortlist
            .iter()
            .take(SHORTLIST)
            .map(|&(index, _)| index)
            .filter(|&index| self.specimens[index].runs < 3);
        let unseen: Vec<usize> = unseen.collect();
        // A first run may be too short to be trusted.
        for _ in 0..3 {
            self.run(&unseen)?;
        }
        loop {
            let open = self.ranked(wanted, tried, |specimen, claim, evidence| {
                let odds = evidence.odds(claim, self.error);
                let is_open =
                    evidence.predicted.is_none() && odds > CLEARED_ODDS && self.cost(specimen) <= self.budget;
                // The shortest runs come first, and of those the likeliest.
                is_open.then(|| {
                    odds.clamp(-9.0, 9.0) - 4.0 * specimen.runs as f64 - f64::from(specimen.runs > 0) * 100.0
                })
            });
            let least = if open.is_empty() { LAST_SUSPECT_SCORE } else { SUSPECT_SCORE };
            let suspects = self.ranked(wanted, tried, |_, claim, evidence| {
                let is_suspect = match evidence.predicted {
                    Some(_) => evidence.gap(claim) > LEAST_PREDICTED_GAP && evidence.score(claim) > 0.0,
                    None => evidence.score(claim) >= least && evidence.gap(claim) > LEAST_PREDICTED_GAP,
                };
                is_suspect.then(|| -evidence.jobs_to_show(claim, 1.0))
            });
            if let Some(&(index, place)) = suspects.first() {
                tried.push((index, place));
                return Ok(Some((self.specimens[index].clone(), place)));
            }
            if open.is_empty() {
                return Ok(None);
            }
            self.run(&open.into_iter().take(BATCH).map(|(index, _)| index).collect::<Vec<_>>())?;
        }
    }

    /// The pairs that `merit` gives a value, the highest first.
    fn ranked(
        &self,
        wanted: &dyn Fn(&Claim) -> bool,
        tried: &[(usize, usize)],
        merit: impl Fn(&Specimen, &Claim, &Evidence) -> Option<f64>,
    ) -> Vec<(usize, usize)> {
        let untried =
            self.pairs(wanted).filter(|(pair, _, evidence)| !evidence.is_hopeless && !tried.contains(pair));
        let mut ranked: Vec<_> = untried
            .filter_map(|(pair, claim, evidence)| {
                Some((pair, merit(&self.specimens[pair.0], claim, evidence)?))
            })
            .collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        ranked.into_iter().map(|(pair, _)| pair).collect()
    }

    fn cost(&self, specimen: &Specimen) -> f64 {
        let system = &specimen.case.system;
        let least = system.jobs_per_span().map_or(0.0, |jobs| 16.0 * jobs);
        (next_jobs(specimen) as f64).max(least) * cost_of_a_job(system)
    }

    /// Gives these systems their next run, as far as the budget goes.
    fn run(&mut self, wanted: &[usize]) -> Result<(), RunError> {
        let (hunt, left) = (self.hunt, self.budget);
        let mut shares = vec![0.0; self.specimens.len()];
        for &index in wanted {
            let cost = self.cost(&self.specimens[index]);
            if shares[index] == 0.0 && cost <= self.budget {
                (shares[index], self.budget) = (0.8 * cost / left, self.budget - cost);
            }
        }
        let due = self.specimens.par_iter_mut().zip(shares).filter(|(_, share)| *share > 0.0);
        first_cause(
            due.map(|(specimen, share)| hunt.simulate(specimen, next_jobs(specimen), share)).collect(),
        )
        .map(drop)
    }

    /// The relative error that would have been seen in a system, if any.
    pub(super) fn detectable(&self, claim: &Claim, evidence: &Evidence) -> f64 {
        match evidence.predicted {
            _ if evidence.is_hopeless => f64::INFINITY,
            Some(_) => LEAST_PREDICTED_GAP,
            None => {
                // The error at which the odds would just clear the system.
                let (gap, noise) = (evidence.gap(claim), evidence.noise(claim));
                let cleared = gap + (gap * gap - 2.0 * CLEARED_ODDS * noise * noise).sqrt();
                if cleared.is_nan() { f64::INFINITY } else { cleared.max(self.error) }
            }
        }
    }
}

fn next_jobs(specimen: &Specimen) -> u64 {
    FIRST_JOBS << specimen.runs.min(40)
}
