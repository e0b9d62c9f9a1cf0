//! The user's own formulas, and how far off they are.

use indexmap::IndexMap;
use wattq_results::{ClaimResult, PointResult, Verdict};

use super::cells;
use crate::digits::{percent, signed};
use crate::document::{Block, Grid, Role, Text, Tone};

type Row<'a> = (&'a PointResult, &'a ClaimResult);

/// One row a claim.
pub(super) fn at_point(point: &PointResult) -> Option<Block> {
    let rows: Vec<_> = point.claims.iter().map(|claim| (point, claim)).collect();
    let mut grid = Grid::default();
    grid.words("claim", Role::Key, point.claims.iter().map(|claim| claim.name.as_str()));
    grid.words("metric", Role::Key, point.claims.iter().map(|claim| claim.metric.as_str()));
    add_findings(&mut grid, &rows, false);
    (!rows.is_empty()).then_some(Block::Grid(grid))
}

/// For each claim, one row a point.
pub(super) fn over_points(points: &[&PointResult]) -> Vec<Block> {
    let mut claims = IndexMap::<_, Vec<Row>>::new();
    for &point in points {
        for claim in &point.claims {
            claims.entry((&claim.name, &claim.metric)).or_default().push((point, claim));
        }
    }
    let blocks = claims.into_iter().flat_map(|((name, metric), rows)| {
        let mut grid = cells::keyed_grid(&rows.iter().map(|row| row.0).collect::<Vec<_>>());
        add_findings(&mut grid, &rows, true);
        [Block::Heading(format!("Claim about {metric}: {name}")), Block::Grid(grid)]
    });
    blocks.collect()
}

/// The estimates are left out where the grid of metrics has just shown them.
fn add_findings(grid: &mut Grid, rows: &[Row], with_estimates: bool) {
    let metrics = || rows.iter().map(|(point, claim)| point.metrics.get(&claim.metric));
    let claims = || rows.iter().map(|row| row.1);
    if with_estimates {
        grid.numbers("simulated", Role::Pinned, metrics().map(|metric| metric.and_then(cells::simulated)));
        let exact =
            metrics().map(|metric| metric.filter(|m| m.estimate.is_none()).and_then(cells::predicted));
        grid.numbers("predicted", Role::Pinned, exact);
    }
    let formulas = metrics().zip(claims()).map(|(metric, claim)| cells::beside(metric, claim.predicted.0));
    grid.numbers("formula", Role::Pinned, formulas);
    grid.numbers("off by", Role::Pinned, claims().map(|claim| claim.error_percent.map(|e| percent(e.0))));
    grid.numbers(
        "std errors",
        Role::Pinned,
        claims().map(|claim| claim.standard_errors.map(|e| signed(e.0))),
    );
    grid.words("verdict", Role::Pinned, claims().map(verdict));
}

fn verdict(claim: &ClaimResult) -> Option<Text> {
    Some(match (claim.verdict?, claim.expect) {
        (Verdict::Disagrees, Verdict::Disagrees) => Tone::Good.text("disagrees, as expected"),
        (Verdict::Agrees, Verdict::Disagrees) => Tone::Bad.text("agrees, unexpectedly"),
        (verdict, _) => cells::verdict(verdict),
    })
}
