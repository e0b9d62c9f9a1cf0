//! A scenario file, and the questions that can be asked of it.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use crate::error::{Checked, Fault, Kind, Problem, excerpt};
use crate::node::{Item, Node, Origin, number_value};
use crate::overrides::{apply_flag, join_dotted_keys, path_of};
use crate::params::Params;
use crate::read::Tables;
use crate::source::Source;
use crate::sweep::{changes, tree_at, variant_of};
use crate::{Case, Goal, Point, Range, ScenarioError, Variable, document, ineffective, limits, read, sweep};

/// A parsed scenario with its sweep and variants. Clones share the data files that have been read.
#[derive(Clone, Debug)]
pub struct Scenario {
    name: String,
    source: Arc<Source>,
    root: Node,
    /// The `--set` flags that change params, which an error in an expression may stem from.
    param_flags: Vec<String>,
    /// The paths that `--set` changes.
    set_paths: Vec<String>,
    /// Warnings that hold at every point.
    notes: Vec<String>,
    points: Arc<[Point]>,
    tables: Arc<Tables>,
}

impl Scenario {
    /// Reads a file and applies `sets`, each `KEY=VALUE`. Data files are found relative to it.
    pub fn load(path: &Path, sets: &[String]) -> Result<Self, ScenarioError> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(limits::SCENARIO_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                ScenarioError::about(&name, &format!("cannot be read: {error}"), "check the path")
            })?;
        Self::from_bytes(&bytes, &name, path.parent().unwrap_or(Path::new("")), sets)
    }

    /// Parses text in any common encoding. `name` is the file in errors; data files are relative to `folder`.
    pub fn from_bytes(
        bytes: &[u8],
        name: &str,
        folder: &Path,
        sets: &[String],
    ) -> Result<Self, ScenarioError> {
        let source = Arc::new(Source::decode(bytes, name)?);
        let root = source.parse().map_err(|fault| source.explain(&fault, &[]))?;
        let mut scenario = Self {
            name: Path::new(name).file_stem().map_or(name.into(), |stem| stem.to_string_lossy().into_owned()),
            source,
            root,
            param_flags: Vec::new(),
            set_paths: Vec::new(),
            notes: Vec::new(),
            points: Arc::new([]),
            tables: Arc::new(Tables::new(folder)),
        };
        scenario.lay_out(sets).map_err(|fault| scenario.source.explain(&fault, &[]))?;
        scenario.check()?;
        Ok(scenario)
    }

    /// Parses a scenario. Data files are found relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Self, ScenarioError> {
        Self::from_bytes(text.as_bytes(), "scenario", Path::new(""), &[])
    }

    fn lay_out(&mut self, sets: &[String]) -> Checked<()> {
        read::check_sections(&self.root)?;
        join_dotted_keys(&mut self.root)?;
        for flag in sets {
            let path = apply_flag(&mut self.root, flag)?;
            self.param_flags.extend((path[0] == "params").then(|| format!("--set {}", excerpt(flag))));
            self.set_paths.push(path.join("."));
        }
        join_dotted_keys(&mut self.root)?;
        if let Some(name) = self.root.get("name") {
            self.name = name.text()?.to_owned();
        }
        self.root.get("description").map(Node::text).transpose()?;
        self.points = sweep::points(&self.root)?.into();
        self.notes = self.source.note.iter().cloned().chain(ineffective::notes(&self.root)).collect();
        Ok(())
    }

    /// Tries the first point of each variant, so that a mistake shows before any work is done.
    fn check(&self) -> Result<(), ScenarioError> {
        for point in self.points.chunk_by(|a, b| a.variant == b.variant).map(|points| &points[0]) {
            let case = self.resolve(point, &[])?;
            if self.at(point, &[], |tree, _| Ok(tree.get("optimize").is_none()))? {
                continue;
            }
            self.goal(point, &[], &case)?;
            for Variable { key, range } in self.variables(point)? {
                let values = match range {
                    Range::Continuous { from, to, .. } => vec![number_value((from + to) / 2.0)],
                    Range::Integer { from, .. } => vec![from.into()],
                    Range::Listed(values) => values,
                };
                for candidate in values.into_iter().take(100).map(|value| [(key.clone(), value)]) {
                    // A candidate that is only out of range is infeasible, and no mistake.
                    match self
                        .try_at(point, &candidate, |tree, params| read::case(tree, params, &self.tables))
                    {
                        Err(fault) if fault.kind != Kind::Range => {
                            return Err(self.explain(&fault, point, &[]));
                        }
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }

    /// The `name` key, or else the file's name without its ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The input after `--set`, with defaults filled in. [`to_toml`](crate::to_toml) makes it a file again.
    pub fn document(&self) -> Value {
        document::with_defaults(&self.root, &self.name)
    }

    /// Every variant at every point of the sweep; one point if there is neither.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The model and settings at a point, with further `overrides` by key.
    pub fn resolve(&self, point: &Point, overrides: &[(String, Value)]) -> Result<Case, ScenarioError> {
        self.at(point, overrides, |tree, params| {
            let mut case = read::case(tree, params, &self.tables)?;
            case.notes.extend_from_slice(&self.notes);
            for (key, node) in variant_of(&self.root, point)?.into_iter().flat_map(changes) {
                let was_set = !self.set_paths.is_empty()
                    && self.set_paths.contains(&path_of(&self.root, key, &node.origin)?.join("."));
                if was_set || point.values.contains_key(key) {
                    let loser = if was_set { "--set" } else { "the sweep" };
                    case.notes
                        .push(format!("the variant fixes `{}`, so {loser} does not change it", excerpt(key)));
                }
            }
            Ok(case)
        })
    }

    /// What a key is at a point: a number if it evaluates to one, and its default if it is not written.
    pub fn written_value(&self, point: &Point, key: &str) -> Option<Value> {
        let mut tree = tree_at(&self.root, point, &[]).ok()?;
        document::fill_defaults(&mut tree, &[]);
        let (node, found) = tree.follow(path_of(&tree, key, &tree.origin).ok()?);
        let number = match node.item {
            Item::Text(_) => node.number(&Params::evaluate(&tree).ok()?).ok(),
            _ => None,
        };
        found.then(|| number.map_or_else(|| node.to_value(), number_value))
    }

    /// The variables of `[optimize.over]` at a point.
    pub fn variables(&self, point: &Point) -> Result<Vec<Variable>, ScenarioError> {
        self.at(point, &[], read::variables)
    }

    /// The objective and constraints for the `case` that the same point and overrides resolve to.
    pub fn goal(
        &self,
        point: &Point,
        overrides: &[(String, Value)],
        case: &Case,
    ) -> Result<Goal, ScenarioError> {
        self.at(point, overrides, |tree, params| read::goal(tree, params, case))
    }

    /// An error that points at a key's line, or at the nearest table around it that is written.
    pub fn error_at(&self, key: &str, cause: &str, remedy: &str) -> ScenarioError {
        let path = path_of(&self.root, key, &self.root.origin).unwrap_or_default();
        let origin = Origin::new(key, self.root.follow(path).0.origin.place.clone());
        self.source.explain(&origin.fault(Kind::Range, Problem::new(cause, remedy)), &self.param_flags)
    }

    /// The error for a scenario with no stable point.
    pub fn unstable_error(&self, least_load: f64) -> ScenarioError {
        let keys = ["arrivals.rate", "arrivals.interarrival"];
        let key = keys.into_iter().find(|key| self.root.follow(key.split('.')).1).unwrap_or("arrivals");
        let load: f64 = format!("{least_load:.5e}").parse().unwrap_or(least_load);
        let cause = if self.points.len() > 1 {
            format!("every point is unstable: the least load is {load}, so queues grow without bound")
        } else {
            format!("the system is unstable: its load is {load}, so the queue grows without bound")
        };
        self.error_at(
            key,
            &cause,
            "bring the load below 1 with fewer arrivals, smaller jobs, or more speed or servers",
        )
    }

    fn at<T>(
        &self,
        point: &Point,
        overrides: &[(String, Value)],
        read: impl FnOnce(&Node, &Params<'_>) -> Checked<T>,
    ) -> Result<T, ScenarioError> {
        self.try_at(point, overrides, read).map_err(|fault| self.explain(&fault, point, overrides))
    }

    fn try_at<T>(
        &self,
        point: &Point,
        overrides: &[(String, Value)],
        read: impl FnOnce(&Node, &Params<'_>) -> Checked<T>,
    ) -> Checked<T> {
        let tree = tree_at(&self.root, point, overrides)?;
        read(&tree, &Params::evaluate(&tree)?)
    }

    fn explain(&self, fault: &Fault, point: &Point, overrides: &[(String, Value)]) -> ScenarioError {
        let mut context = Vec::new();
        context.extend(point.variant.iter().map(|name| format!("variant `{}`", excerpt(name))));
        if fault.kind == Kind::Range {
            let values = point.values.iter().chain(overrides.iter().map(|(key, value)| (key, value)));
            context.extend(values.map(|(key, value)| excerpt(&format!("{key} = {value}"))));
            context.extend_from_slice(&self.param_flags);
        }
        self.source.explain(fault, &context)
    }
}
