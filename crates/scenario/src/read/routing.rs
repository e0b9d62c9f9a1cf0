//! The `[routing]` table.

use wattq_model::{Routing, limits};

use crate::error::Checked;
use crate::keys::Default::Rule;
use crate::keys::{self, Around, Choices, Key, Plain, Shape};
use crate::node::Node;
use crate::params::Params;

const MOST_PACKED: usize = u32::MAX as usize;

static POLICIES: Choices<Routing> = Choices {
    title: "routing policies",
    options: &[
        (&["random"], Routing::Random, "A station drawn by `weight`."),
        (&["round_robin", "rr"], Routing::RoundRobin, "Each station in turn."),
        (
            &["shortest_queue", "jsq", "least_connections"],
            Routing::ShortestQueue,
            "The station with the fewest jobs.",
        ),
        (
            &["power_of_d"],
            Routing::PowerOfD(0),
            "The one with the fewest jobs among `choices` distinct stations drawn evenly.",
        ),
        (
            &["pack"],
            Routing::Pack(0),
            "The first station with fewer than `limit` jobs, or else the one with the fewest.",
        ),
    ],
    hints: &[("power_of_two", "write policy = \"power_of_d\" and choices = 2")],
};

pub(super) static ROUTING: Plain = Plain(
    "routing",
    &[&[
        Key::new(
            "policy",
            Shape::Choice(&POLICIES),
            Rule("`\"random\"`", random_if_empty),
            "Where an arrival is sent.",
        ),
        Key::new(
            "choices",
            Shape::Whole(1, limits::STATIONS as i64),
            keys::Default::None,
            "Under `power_of_d`.",
        )
        .also(&["d"]),
        Key::new("limit", Shape::Whole(1, MOST_PACKED as i64), keys::Default::None, "Under `pack`."),
    ]],
);

fn random_if_empty(Around { table, is_varied }: &Around<'_>) -> Option<serde_json::Value> {
    let is_settled = !["policy", "choices", "limit"].into_iter().any(is_varied);
    (is_settled && table.entries().is_ok_and(|entries| entries.is_empty())).then(|| "random".into())
}

/// `choices` and `limit` may stand beside any policy, so that a sweep can cover them all.
pub(super) fn routing(node: &Node, params: &Params<'_>) -> Checked<Routing> {
    if node.entries()?.is_empty() {
        return Ok(Routing::Random);
    }
    let count = |key, most| node.require(key, "2")?.count(1, most, params);
    Ok(match POLICIES.read(node.require("policy", "\"power_of_d\"")?)? {
        Routing::PowerOfD(_) => Routing::PowerOfD(count("choices", limits::STATIONS)?),
        Routing::Pack(_) => Routing::Pack(count("limit", MOST_PACKED)?),
        plain => plain,
    })
}
