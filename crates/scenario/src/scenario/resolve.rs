//! A scenario, and what it means at each point.

use std::sync::Arc;

use serde_json::Value;

use crate::case::Case;
use crate::document;
use crate::error::{Checked, Fault, Kind, ScenarioError, excerpt};
use crate::keys::fill_defaults;
use crate::node::{Item, Node, number_value};
use crate::params::Params;
use crate::path::{Path, path_of};
use crate::read::{self, ROOT, Sources, Wanted};
use crate::source::Source;
use crate::sweep::Point;
use crate::tree::{overruled, tree_at};

/// A parsed scenario with its sweep and variants. Clones share the data files that have been read.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(super) name: String,
    pub(super) source: Arc<Source>,
    pub(super) root: Node,
    /// The `--set` flags that change params, which an error in an expression may stem from.
    pub(super) param_flags: Vec<String>,
    /// The paths that `--set` changes.
    pub(super) set_paths: Vec<Path>,
    /// Warnings that hold at every point.
    pub(super) notes: Vec<String>,
    pub(super) points: Arc<[Point]>,
    pub(super) baseline: Option<String>,
    pub(super) sources: Arc<Sources>,
}

impl Scenario {
    /// The `name` key, or else the file's name without its ending.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The input after `--set`, with defaults filled in. [`to_toml`](crate::to_toml) makes it a file again.
    pub fn document(&self) -> Value {
        document::with_defaults(&self.root, &self.name)
    }

    /// The input after `--set` as a file, without the defaults.
    pub fn to_toml(&self) -> String {
        document::to_toml(&document::named(self.root.clone(), &self.name))
    }

    /// Every variant at every point of the sweep; one point if there is neither.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The variant that `[compare]` sets the others against.
    pub fn baseline(&self) -> Option<&str> {
        self.baseline.as_deref()
    }

    /// `"s"` if some value has a unit of time, such as `"10min"` or `"120/h"`. All times are then in seconds.
    pub fn time_unit(&self) -> Option<&'static str> {
        let defines =
            |name: &str| ["params", "let", "derived"].iter().any(|own| self.root.follow([own, name]).1);
        let has_unit =
            self.root.texts().iter().any(|text| text.expression().is_ok_and(|it| it.uses_seconds(defines)));
        has_unit.then_some("s")
    }

    /// The model and settings at a point, with further `overrides` by key.
    pub fn resolve(&self, point: &Point, overrides: &[(String, Value)]) -> Result<Case, ScenarioError> {
        self.at(point, overrides, |tree, params| {
            self.noted(read::case(tree, params, &self.sources, Wanted::All)?.0, point)
        })
    }

    /// What a key is at a point: a number if it evaluates to one, and its default if it is not written.
    pub fn written_value(&self, point: &Point, key: &str) -> Option<Value> {
        let mut tree = tree_at(&self.root, point, &[]).ok()?;
        fill_defaults(&mut tree, &ROOT, &|_| false);
        let (node, found) = tree.follow(path_of(&tree, key, &tree.origin).ok()?.iter().map(String::as_str));
        let number = match node.item {
            Item::Text(_) => node.number(&Params::evaluate(&tree).ok()?).ok(),
            _ => None,
        };
        found.then(|| number.map_or_else(|| node.to_value(), number_value))
    }

    pub(super) fn noted(&self, mut case: Case, point: &Point) -> Checked<Case> {
        case.notes.extend_from_slice(&self.notes);
        case.notes.extend(overruled(&self.root, point, &self.set_paths)?);
        Ok(case)
    }

    pub(super) fn at<T>(
        &self,
        point: &Point,
        overrides: &[(String, Value)],
        read: impl FnOnce(&Node, &Params<'_>) -> Checked<T>,
    ) -> Result<T, ScenarioError> {
        self.try_at(point, overrides, read).map_err(|fault| self.explain(&fault, point, overrides))
    }

    pub(super) fn try_at<T>(
        &self,
        point: &Point,
        overrides: &[(String, Value)],
        read: impl FnOnce(&Node, &Params<'_>) -> Checked<T>,
    ) -> Checked<T> {
        let tree = tree_at(&self.root, point, overrides)?;
        read(&tree, &Params::evaluate(&tree)?)
    }

    pub(super) fn explain(
        &self,
        fault: &Fault,
        point: &Point,
        overrides: &[(String, Value)],
    ) -> ScenarioError {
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
