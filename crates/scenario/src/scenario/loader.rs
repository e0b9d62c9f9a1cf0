//! From a file or a text to a scenario.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use wattq_model::{Distribution, ModelError};

use super::resolve::Scenario;
use crate::error::{Checked, ScenarioError, excerpt};
use crate::keys::check_one_level;
use crate::node::Node;
use crate::overrides::{SEARCHES, apply_flag, join_dotted_keys};
use crate::own_family::OwnFamily;
use crate::read::{ROOT, Sources, Tables, check_plot};
use crate::source::Source;
use crate::{ineffective, limits, sweep};

/// Reads scenarios that use distributions of your own.
///
/// ```
/// use wattq_model::Distribution;
/// use wattq_scenario::Loader;
///
/// let loader = Loader::new().with_distribution("log_logistic", &["median", "shape"], |values| {
///     let (median, shape) = (values[0], values[1]);
///     Distribution::own(&format!("log-logistic {values:?}"), move |p| median * (1.0 / p - 1.0).powf(1.0 / shape))
/// });
/// let scenario = loader.read_toml(
///     "arrivals.rate = 0.5
///     jobs.size = { dist = 'log_logistic', median = 1, shape = 4 }
///     sweep.'jobs.size.median' = [1, 1.5]",
/// )?;
/// let size = scenario.resolve(&scenario.points()[1], &[])?.system.size().mean();
/// assert!((size - 1.666081).abs() < 1e-6);
/// # Ok::<(), wattq_scenario::ScenarioError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    own_families: Vec<OwnFamily>,
}

impl Loader {
    /// One that knows only the built-in distributions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `{ dist = "NAME", ... }` stand for what `build` makes of the values of `keys`, in their order.
    /// The name wins over a built-in one.
    #[must_use]
    pub fn with_distribution(
        mut self,
        name: &str,
        keys: &[&str],
        build: impl Fn(&[f64]) -> Result<Distribution, ModelError> + Send + Sync + 'static,
    ) -> Self {
        let keys = keys.iter().map(|&key| key.to_owned()).collect();
        self.own_families.insert(0, OwnFamily { name: name.to_owned(), keys, build: Arc::new(build) });
        self
    }

    /// As [`Scenario::load`].
    pub fn load(&self, path: &Path, sets: &[String]) -> Result<Scenario, ScenarioError> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(limits::SCENARIO_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| {
                ScenarioError::about(&name, &format!("cannot be read: {error}"), "check the path")
            })?;
        self.read_bytes(&bytes, &name, path.parent().unwrap_or(Path::new("")), sets)
    }

    /// As [`Scenario::from_toml`].
    pub fn read_toml(&self, text: &str) -> Result<Scenario, ScenarioError> {
        self.read_bytes(text.as_bytes(), "scenario", Path::new(""), &[])
    }

    /// As [`Scenario::from_bytes`].
    pub fn read_bytes(
        &self,
        bytes: &[u8],
        name: &str,
        folder: &Path,
        sets: &[String],
    ) -> Result<Scenario, ScenarioError> {
        let source = Arc::new(Source::decode(bytes, name)?);
        let root = source.parse().map_err(|fault| source.explain(&fault, &[]))?;
        let mut scenario = Scenario {
            name: Path::new(name).file_stem().map_or(name.into(), |stem| stem.to_string_lossy().into_owned()),
            source,
            root,
            param_flags: Vec::new(),
            set_paths: Vec::new(),
            notes: Vec::new(),
            points: Arc::new([]),
            baseline: None,
            sources: Arc::new(Sources {
                tables: Tables::new(folder),
                own_families: self.own_families.clone(),
                known_values: Default::default(),
            }),
        };
        scenario.lay_out(sets).map_err(|fault| scenario.source.explain(&fault, &[]))?;
        // The first point of each variant is tried, so that a mistake shows before any work is done.
        for point in scenario.points.chunk_by(|a, b| a.variant == b.variant).map(|points| &points[0]) {
            scenario.resolve(point, &[])?;
            SEARCHES.iter().try_for_each(|search| scenario.check_search(point, search))?;
        }
        Ok(scenario)
    }
}

impl Scenario {
    /// Reads a file and applies `sets`, each `KEY=VALUE`. Data files are found relative to it.
    pub fn load(path: &Path, sets: &[String]) -> Result<Self, ScenarioError> {
        Loader::new().load(path, sets)
    }

    /// Parses text in any common encoding. `name` is the file in errors; data files are relative to `folder`.
    pub fn from_bytes(
        bytes: &[u8],
        name: &str,
        folder: &Path,
        sets: &[String],
    ) -> Result<Self, ScenarioError> {
        Loader::new().read_bytes(bytes, name, folder, sets)
    }

    /// Parses a scenario. Data files are found relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Self, ScenarioError> {
        Loader::new().read_toml(text)
    }

    fn lay_out(&mut self, sets: &[String]) -> Checked<()> {
        check_one_level(&self.root, &ROOT)?;
        join_dotted_keys(&mut self.root)?;
        for flag in sets {
            let path = apply_flag(&mut self.root, flag)?;
            self.param_flags.extend((path[0] == "params").then(|| format!("--set {}", excerpt(flag))));
            self.set_paths.push(path);
        }
        join_dotted_keys(&mut self.root)?;
        if let Some(name) = self.root.get("name") {
            self.name = name.text()?.to_owned();
        }
        self.root.get("description").map(Node::text).transpose()?;
        check_plot(&self.root)?;
        self.points = sweep::points(&self.root)?.into();
        self.baseline = sweep::baseline(&self.root, &self.points)?;
        self.notes = self.source.note.iter().cloned().chain(ineffective::notes(&self.root)).collect();
        Ok(())
    }
}
