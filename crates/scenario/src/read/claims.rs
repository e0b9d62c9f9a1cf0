//! `[[claim]]`: the user's own formulas.

use super::reader::Reader;
use super::table::{Row, Table, store};
use crate::case::{Claim, Relation};
use crate::error::Checked;
use crate::keys::Default::{Described, Recorded, Required};
use crate::keys::{Choices, Shape};
use crate::limits;
use crate::node::{Item, Node};
use crate::words::Vocabulary;

#[derive(Default)]
pub(super) struct Draft {
    name: Option<String>,
    metric: Option<Node>,
    formula: Option<(Relation, Node)>,
    within: Option<f64>,
    expect_agrees: bool,
}

static VERDICTS: Choices<bool> =
    Choices { title: "", options: &[(&["agrees"], true, ""), (&["disagrees"], false, "")], hints: &[] };

pub(super) static CLAIM: Table<Draft> = Table {
    title: "claim",
    rows: &[
        Row::custom("name", Shape::Text, |it: &mut Draft, node, _| {
            store(&mut it.name, Some(node.text()?.to_owned()))
        })
        .default(Described("the equation"))
        .help("Its name in results."),
        Row::custom("metric", Shape::Text, |it: &mut Draft, node, _| {
            store(&mut it.metric, Some(node.clone()))
        })
        .default(Required("\"response_time\""))
        .help("A metric or derived metric, such as `power` or `web.response_time`."),
        Row::custom("equals", Shape::Number, |it: &mut Draft, node, _| it.state(Relation::Equals, node))
            .help("The formula: an expression over params, `[let]` and the distributions."),
        Row::custom("at_most", Shape::Number, |it: &mut Draft, node, _| it.state(Relation::AtMost, node))
            .help("An upper bound, in place of `equals`.")
            .also(&["upper_bound"]),
        Row::custom("at_least", Shape::Number, |it: &mut Draft, node, _| it.state(Relation::AtLeast, node))
            .help("A lower bound, in place of `equals`.")
            .also(&["lower_bound"]),
        Row::share("within", |it: &mut Draft, error| it.within = Some(error))
            .help("With `equals`: the formula is an approximation, good to this relative error."),
        Row::custom("expect", Shape::Choice(&VERDICTS), |it: &mut Draft, node, _| {
            store(&mut it.expect_agrees, VERDICTS.read(node)?)
        })
        .default(Recorded("\"agrees\""))
        .help("The opposite verdict gives exit status 1."),
    ],
    hints: &[(
        "tolerance",
        "for an approximation write `within`; `tolerance` under [run] limits the interval's width",
    )],
};

impl Draft {
    fn state(&mut self, relation: Relation, node: &Node) -> Checked<()> {
        if self.formula.replace((relation, node.clone())).is_some() {
            let remedy = "write a claim for each; verdicts allow for their number";
            return Err(node.misplaced("a claim has only one of `equals`, `at_most` and `at_least`", remedy));
        }
        Ok(())
    }
}

/// Reads the claims. Unless they are `evaluated`, only the metrics that they name are noted, and none is returned.
pub(super) fn claims(
    root: &Node,
    evaluated: bool,
    words: &mut Vocabulary<'_>,
    reader: &mut Reader<'_>,
) -> Checked<Vec<Claim>> {
    let Some(nodes) = root.get("claim") else { return Ok(Vec::new()) };
    let mut claims = Vec::new();
    for node in nodes.at_most(limits::ENTRIES)?.each() {
        let draft = CLAIM.read(Draft::default(), node, reader)?;
        let (Some(metric), Some((relation, stated))) = (&draft.metric, &draft.formula) else {
            return Err(node.malformed(
                "`equals` is missing",
                "add equals = \"1 / (mu - lambda)\", or `at_most` or `at_least`",
            ));
        };
        let relation = match (relation, draft.within) {
            (_, None) => *relation,
            (Relation::Equals, Some(error)) => Relation::Within(error),
            (_, Some(_)) => {
                return Err(node
                    .follow(["within"])
                    .0
                    .misplaced("`within` goes only with `equals`", "widen the bound itself"));
            }
        };
        let name = metric.text()?.trim();
        let formula = words.reported(name, metric)?;
        if evaluated {
            let value = value(stated, words, reader)?;
            let title = draft.name.unwrap_or_else(|| {
                equation(name, relation, stated.text().map_or(value.to_string(), str::to_owned))
            });
            claims.push(Claim {
                name: title,
                metric: name.to_owned(),
                value,
                expect_agrees: draft.expect_agrees,
                formula,
                relation,
            });
        }
    }
    Ok(claims)
}

fn value(node: &Node, words: &mut Vocabulary<'_>, reader: &Reader<'_>) -> Checked<f64> {
    if !matches!(node.item, Item::Text(_)) {
        return node.number(words.params);
    }
    let program = words.constant(node)?;
    // A series that diverges where the queue does is no mistake, and must not end a sweep.
    reader
        .known_values
        .value_of(&program, node)
        .or_else(|fault| if words.system.is_stable() { Err(fault) } else { Ok(f64::INFINITY) })
}

fn equation(metric: &str, relation: Relation, formula: String) -> String {
    let sign = match relation {
        Relation::Equals => "=",
        Relation::AtMost => "<=",
        Relation::AtLeast => ">=",
        Relation::Within(_) => "≈",
    };
    format!("{metric} {sign} {formula}")
}
