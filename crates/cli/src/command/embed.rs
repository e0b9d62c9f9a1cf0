//! Reading and writing as the command does, with its messages.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::destination::Destination;
use super::examples;
use super::inputs::{self, Inputs};
use super::outputs::Outputs;
use crate::report::Plot;
use crate::{Results, RunError, Scenario};

/// Scenarios, and the files that they were read from.
pub struct Scenarios(Inputs);

impl Scenarios {
    /// Reads files, folders of them, or queues in Kendall's notation. Each of `sets` is `KEY=VALUE`.
    pub fn read(paths: &[PathBuf], sets: &[String]) -> Result<Self> {
        inputs::scenarios(paths, sets).map(Self)
    }

    /// Reads TOML, whose data files are found from the working directory.
    pub fn from_toml(text: &str, sets: &[String]) -> Result<Self> {
        Inputs::of_text(text, sets).map(Self)
    }

    /// Every file that was read, data files included.
    pub fn files(&self) -> &[PathBuf] {
        &self.0.files
    }

    /// The results of `task`, in which scenarios that share a name are told apart by their files.
    pub fn results(&self, task: impl FnOnce(&[Scenario]) -> Result<Results, RunError>) -> Result<Results> {
        Ok(self.0.tell_apart(task(&self.0.scenarios)?))
    }
}

/// Writes results as `--out` does, unless that would overwrite one of `inputs`.
pub fn save(results: &Results, path: &Path, plot: &Plot, inputs: &[PathBuf]) -> Result<()> {
    Outputs::check(&[path.to_owned()], plot.clone(), inputs)?.write(results)
}

/// Replaces a file whole or not at all, unless it is one of `inputs`.
pub fn save_text(text: &str, path: &Path, inputs: &[PathBuf]) -> Result<()> {
    Destination::check("--out", path, inputs)?.write(text.as_bytes())
}

/// What `wattq example` prints: the list of examples, or else one as TOML with `sets` applied.
pub fn example(name: Option<&str>, sets: &[String]) -> Result<String> {
    name.map_or_else(|| Ok(examples::list()), |name| examples::with(name, sets))
}
