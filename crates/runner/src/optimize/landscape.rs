//! The scores of candidates, each worked out once.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::RunError;
use crate::invocation::first_cause;
use crate::search::{Position, Space};

/// How good a candidate is.
#[derive(Clone, Debug)]
pub(super) enum Score {
    /// `excesses` has each constraint's excess over its limit, relative to that limit: at most 0 if it holds.
    Stable {
        objective: f64,
        excesses: Vec<f64>,
    },
    Unstable {
        load: f64,
    },
    /// It has no exact prediction.
    Uncovered {
        load: f64,
    },
    Invalid,
}

impl Score {
    pub(super) fn stable(objective: f64, excesses: Vec<f64>) -> Self {
        if objective.is_nan() || excesses.iter().any(|excess| excess.is_nan()) {
            return Self::Invalid;
        }
        // Without its last bits, a variable that has no effect is not chosen by rounding.
        let objective = f64::from_bits(objective.to_bits() & !0x3f);
        Self::Stable { objective, excesses }
    }

    pub(super) fn objective(&self) -> Option<f64> {
        match self {
            Self::Stable { objective, .. } => Some(*objective),
            _ => None,
        }
    }

    pub(super) fn is_feasible(&self) -> bool {
        matches!(self.rank(), [0.0, 0.0, _])
    }

    /// Lower is better: first the kind, then the distance from feasibility, then the objective.
    pub(super) fn rank(&self) -> [f64; 3] {
        match self {
            Self::Stable { objective, excesses } => {
                [0.0, excesses.iter().fold(0.0, |sum, excess| sum + excess.max(0.0)), *objective]
            }
            Self::Uncovered { load } | Self::Unstable { load } => [1.0, *load, 0.0],
            Self::Invalid => [2.0, 0.0, 0.0],
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scored {
    pub(super) position: Position,
    pub(super) score: Score,
}

impl Scored {
    /// Ties go to the lower values, so that the order of trying plays no part.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        let keys = |it: &Self| (it.score.rank(), it.position.clone());
        keys(self).partial_cmp(&keys(other)).unwrap_or(Ordering::Equal)
    }

    pub(super) fn or_better(self, others: impl IntoIterator<Item = Self>) -> Self {
        others.into_iter().fold(self, |best, other| if other.order(&best).is_lt() { other } else { best })
    }
}

type Judge<'a> = Box<dyn Fn(&[f64]) -> Result<Score, RunError> + Sync + 'a>;

pub(super) struct Landscape<'a> {
    pub(super) space: &'a Space,
    judge: Judge<'a>,
    known: Mutex<HashMap<Vec<u64>, Score>>,
}

impl<'a> Landscape<'a> {
    pub(super) fn new(
        space: &'a Space,
        judge: impl Fn(&[f64]) -> Result<Score, RunError> + Sync + 'a,
    ) -> Self {
        Self { space, judge: Box::new(judge), known: Mutex::default() }
    }

    pub(super) fn score(&self, position: Position) -> Result<Scored, RunError> {
        let key: Vec<u64> = position.iter().map(|at| at.to_bits()).collect();
        let known = self.known().get(&key).cloned();
        let score = known.map_or_else(|| (self.judge)(&position), Ok)?;
        self.known().insert(key, score.clone());
        Ok(Scored { position, score })
    }

    pub(super) fn score_all(&self, positions: Vec<Position>) -> Result<Vec<Scored>, RunError> {
        first_cause(positions.into_par_iter().map(|position| self.score(position)).collect())
    }

    pub(super) fn tried(&self) -> u64 {
        self.known().len() as u64
    }

    /// The candidates tried here or in `other`.
    pub(super) fn tried_with(&self, other: &Self) -> u64 {
        let (ours, theirs) = (self.known(), other.known());
        (ours.len() + theirs.keys().filter(|key| !ours.contains_key(*key)).count()) as u64
    }

    /// All that were tried, best first.
    pub(super) fn ranking(&self) -> Vec<Scored> {
        let scored = |(key, score): (&Vec<u64>, &Score)| Scored {
            position: key.iter().copied().map(f64::from_bits).collect(),
            score: score.clone(),
        };
        let mut ranking: Vec<Scored> = self.known().iter().map(scored).collect();
        ranking.sort_by(Scored::order);
        ranking
    }

    /// The best that were tried, each apart from those before it.
    pub(super) fn leaders(&self, count: usize) -> Vec<Scored> {
        let mut leaders: Vec<Scored> = Vec::new();
        for candidate in self.ranking() {
            let apart =
                leaders.iter().all(|leader| self.space.are_apart(&leader.position, &candidate.position));
            if leaders.len() < count && apart {
                leaders.push(candidate);
            }
        }
        leaders
    }

    fn known(&self) -> MutexGuard<'_, HashMap<Vec<u64>, Score>> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
