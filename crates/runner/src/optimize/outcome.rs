//! What a search found.

use indexmap::IndexMap;
use wattq_results::{Method, Number, ProfilePoint};

use super::landscape::{Landscape, Scored};
use crate::RunError;
use crate::filled::filled;

/// What a search found, before it is confirmed.
pub(super) struct Outcome {
    pub(super) method: Method,
    pub(super) best: Scored,
    pub(super) runner_up: Option<Scored>,
    pub(super) candidates: u64,
    pub(super) profiles: IndexMap<String, Vec<ProfilePoint>>,
    /// If no candidate is feasible, the keys whose range is in the way.
    pub(super) worth_widening: Vec<String>,
    /// Whether it is sure that none is, so that no long run is worth its time.
    pub(super) is_hopeless: bool,
}

/// The objective along each variable through the optimum.
pub(super) fn profiles(
    landscape: &Landscape<'_>,
    best: &Scored,
    count: usize,
) -> Result<IndexMap<String, Vec<ProfilePoint>>, RunError> {
    let space = landscape.space;
    let profile = |axis: usize| {
        let point = |scored: Scored| {
            let objective = Number::rounded(scored.score.objective()?)?;
            let value = space.values(&scored.position).swap_remove_index(axis)?.1;
            Some(filled!(ProfilePoint { value, objective, feasible: scored.score.is_feasible() }))
        };
        let line = landscape.score_all(space.line(&best.position, axis, count))?;
        Ok((space.variables[axis].key.clone(), line.into_iter().filter_map(point).collect()))
    };
    space.axes().map(profile).collect()
}
