//! The files of `--out`, each in the format that its ending names.

use std::path::{Path, PathBuf};

use crate::{Results, report};
use anyhow::{Result, bail, ensure};

use crate::command::destination::Destination;

type Render = fn(&Results) -> String;

pub struct Outputs(Vec<(Destination, Render)>);

impl Outputs {
    /// Fails unless each path has a known ending, can be written, and is none of the inputs.
    pub fn check(paths: &[PathBuf], inputs: &[PathBuf]) -> Result<Self> {
        let check = |path: &PathBuf| {
            let render = renderer(path)?;
            Ok((Destination::check("--out", path, inputs)?, render))
        };
        paths.iter().map(check).collect::<Result<_>>().map(Self)
    }

    /// Checks the file of `--job-log` in the same way, and that it is none of these.
    pub fn check_job_log(&self, path: &Path, inputs: &[PathBuf]) -> Result<Destination> {
        let is_csv = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
        ensure!(is_csv, "--job-log {}: a job log is CSV; end its name with .csv", path.display());
        let log = Destination::check("--job-log", path, inputs)?;
        let is_taken = self.0.iter().any(|(file, _)| file.is_same_as(&log));
        ensure!(!is_taken, "--job-log and --out both name {}; give each its own file", path.display());
        Ok(log)
    }

    /// Writes every file that it can, and reports those that it cannot.
    pub fn write(&self, results: &Results) -> Result<()> {
        let write = |(file, render): &(Destination, Render)| file.write(render(results).as_bytes()).err();
        let failures: Vec<_> = self.0.iter().filter_map(write).map(|error| error.to_string()).collect();
        ensure!(failures.is_empty(), failures.join("\n"));
        Ok(())
    }
}

fn renderer(path: &Path) -> Result<Render> {
    Ok(match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("json") => report::to_json,
        Some("csv") => report::to_csv,
        Some("html" | "htm") => report::to_html,
        _ => bail!("--out {}: the ending names no format; use .json, .csv or .html", path.display()),
    })
}
