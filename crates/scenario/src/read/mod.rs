//! Builds a case from the tree at one point, a table at a time.

mod arrivals;
mod data;
mod distribution;
mod metrics;
mod optimize;
mod run;
mod station;

use wattq_model::{Distribution, Routing, Station, System, limits};

pub(crate) use self::data::Tables;
pub(crate) use self::distribution::FAMILIES;
pub(crate) use self::optimize::{goal, variables};
use crate::Case;
use crate::error::Checked;
use crate::node::Node;
use crate::params::Params;

pub(crate) const SECTIONS: [&str; 14] = [
    "name",
    "description",
    "params",
    "arrivals",
    "jobs",
    "station",
    "routing",
    "measure",
    "derived",
    "sweep",
    "variant",
    "claim",
    "optimize",
    "run",
];

const ROUTING_KEYS: [&str; 3] = ["policy", "choices", "limit"];

/// What the readers of all tables share.
struct Reader<'a> {
    params: &'a Params<'a>,
    tables: &'a Tables,
    notes: Vec<String>,
}

/// The table in which a key belongs.
pub(crate) fn home_of(key: &str) -> Option<&'static str> {
    let homes: [(&str, &[&str]); 6] = [
        ("arrivals", &arrivals::KEYS),
        ("jobs", &["size"]),
        ("station", &station::KEYS),
        ("routing", &ROUTING_KEYS),
        ("measure", &metrics::KEYS),
        ("run", &run::KEYS),
    ];
    homes.iter().find(|(_, keys)| keys.contains(&key)).map(|&(home, _)| home)
}

pub(crate) fn check_sections(root: &Node) -> Checked<()> {
    allow(root, &SECTIONS)
}

/// Refuses unknown keys, and knows those that only stand under the wrong heading.
fn allow(table: &Node, known: &[&str]) -> Checked<()> {
    table.allow(known).map_err(|mut fault| {
        let unknown = table.entries().ok().and_then(|e| e.keys().find(|key| !known.contains(&&***key)));
        if let Some(home) = unknown.and_then(|key| home_of(key)) {
            fault.problem.remedy = format!("move it under [{home}]");
        }
        fault
    })
}

pub(crate) fn case(root: &Node, params: &Params<'_>, tables: &Tables) -> Checked<Case> {
    let mut reader = Reader { params, tables, notes: Vec::new() };
    let system = reader.system(root)?;
    let mut scope = metrics::Scope::new(root, params, &system)?;
    let claims = scope.claims(root)?;
    let run = run::settings(root, &mut scope)?;
    optimize::measure_goal(root, &mut scope)?;
    let (measure, derived) = scope.finish(root)?;
    Ok(Case { system, measure, run, derived, claims, notes: reader.notes })
}

impl Reader<'_> {
    fn system(&mut self, root: &Node) -> Checked<System> {
        let stations = match root.get("station") {
            Some(nodes) => nodes.each().iter().map(|node| self.station(node)).collect::<Checked<_>>()?,
            None => vec![Station::default()],
        };
        let routing = root.get("routing").map_or(Ok(Routing::Random), |node| self.routing(node))?;
        if routing != Routing::Random && stations.iter().any(|station| station.weight != stations[0].weight) {
            self.note("`weight` has no effect, since only random routing uses it".to_owned());
        }
        let missing =
            || root.malformed("there is no [arrivals] table", "add one, with a line such as rate = 0.5");
        let has_sizes = root.follow(["jobs", "size"]).1;
        let (arrivals, replay) = self.arrivals(root.get("arrivals").ok_or_else(missing)?, has_sizes)?;
        root.get("jobs").map(|jobs| allow(jobs, &["size"])).transpose()?;
        let size = root.get("jobs").and_then(|jobs| jobs.get("size"));
        let size = match (
            size.map(|size| self.distribution(size)).transpose()?,
            arrivals.trace().and_then(|t| t.sizes()),
        ) {
            (Some(size), None) => size,
            (unused, Some(sizes)) => {
                if unused.is_some() {
                    self.note("`jobs.size` has no effect, since the trace has its own `size`".to_owned());
                }
                Distribution::empirical(sizes.clone())
            }
            (None, None) => {
                let remedy = "under [jobs], add a line such as size = { dist = \"exponential\", mean = 1 }";
                return Err(root.follow(["jobs"]).0.malformed("the jobs have no `size`", remedy));
            }
        };
        let system = System::new(arrivals, size, stations, routing).map_err(|error| root.blame(error))?;
        if let Some(replay) = replay {
            let cautions = data::cautions(&replay, root.follow(["arrivals", "trace"]).0, &system);
            cautions.into_iter().for_each(|note| self.note(note));
        }
        Ok(system)
    }

    fn routing(&self, node: &Node) -> Checked<Routing> {
        allow(node, &ROUTING_KEYS)?;
        // `choices` and `limit` may stand beside any policy, so that a sweep can cover them all.
        if node.entries()?.is_empty() {
            return Ok(Routing::Random);
        }
        let policy = node.require("policy", "\"power_of_d\"")?;
        let policies = [
            ("random", Routing::Random),
            ("round_robin", Routing::RoundRobin),
            ("shortest_queue", Routing::ShortestQueue),
            ("power_of_d", Routing::PowerOfD(0)),
            ("pack", Routing::Pack(0)),
        ];
        let count = |key, most| node.require(key, "2")?.count(1, most, self.params);
        Ok(match policy.choice(&policies)? {
            Routing::PowerOfD(_) => Routing::PowerOfD(count("choices", limits::STATIONS)?),
            Routing::Pack(_) => Routing::Pack(count("limit", u32::MAX as usize)?),
            plain => plain,
        })
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
