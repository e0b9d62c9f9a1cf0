//! The files of `--out`: checked before the work starts, and written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use tempfile::NamedTempFile;
use wattq::{Results, report};

use crate::interrupt;

pub struct Outputs(Vec<Output>);

struct Output {
    /// With links resolved, so that a link is written through and not replaced.
    path: PathBuf,
    render: fn(&Results) -> String,
}

impl Outputs {
    /// Fails unless each path has a known ending, can be written, and is none of the inputs.
    pub fn check(paths: &[PathBuf], inputs: &[PathBuf]) -> Result<Self> {
        let inputs: Vec<_> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        paths.iter().map(|path| Output::check(path, &inputs)).collect::<Result<_>>().map(Self)
    }

    /// Writes every file that it can, and reports those that it cannot.
    pub fn write(&self, results: &Results) -> Result<()> {
        let write = |output: &Output| {
            let outcome = replace(&output.path, &(output.render)(results));
            outcome.err().map(|error| unwritable(&output.path, &error).to_string())
        };
        let failures: Vec<_> = self.0.iter().filter_map(write).collect();
        ensure!(failures.is_empty(), failures.join("\n"));
        Ok(())
    }
}

impl Output {
    fn check(given: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let name = given.display();
        let ending = given.extension().unwrap_or_default().to_ascii_lowercase();
        let render = match ending.to_str() {
            Some("json") => report::to_json,
            Some("csv") => report::to_csv,
            Some("html" | "htm") => report::to_html,
            _ => bail!("--out {name}: the ending names no format; use .json, .csv or .html"),
        };
        let path = given.canonicalize().unwrap_or_else(|_| given.to_owned());
        ensure!(!inputs.contains(&path), "--out {name} would overwrite an input; choose another name");
        let names_folder = name.to_string().ends_with(std::path::is_separator);
        let existing = fs::metadata(&path);
        ensure!(
            !names_folder && existing.as_ref().map_or(true, |existing| existing.is_file()),
            "--out {name} is not a plain file; choose another name"
        );
        match existing {
            Ok(file) if file.permissions().readonly() => {
                bail!("--out {name} is read-only; choose another name")
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(unwritable(given, &error)),
            _ => {}
        }
        draft_beside(&path).map_err(|error| unwritable(given, &error))?;
        Ok(Self { path, render })
    }
}

fn unwritable(path: &Path, error: &io::Error) -> anyhow::Error {
    let (cause, remedy) = match error.kind() {
        io::ErrorKind::NotFound => {
            ("its folder does not exist".to_owned(), "create it, or choose another path")
        }
        kind => (kind.to_string(), "choose another path for --out"),
    };
    anyhow!("cannot write {}: {cause}; {remedy}", path.display())
}

/// An empty file in the same folder, which vanishes unless it is kept.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    // Made this way it gets the user's usual permissions, not a temporary file's private ones.
    tempfile::Builder::new().prefix(".wattq-").make_in(folder, |draft| fs::File::create_new(draft))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let _leave_no_draft = interrupt::postpone();
    let mut draft = draft_beside(path)?;
    if let Ok(existing) = fs::metadata(path) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}
