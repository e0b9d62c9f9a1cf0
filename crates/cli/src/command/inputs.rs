//! Finds and reads scenarios and saved results.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{Results, Scenario};
use anyhow::{Result, anyhow, bail, ensure};
use serde_json::Value;
use walkdir::{DirEntry, WalkDir};

use crate::command::examples;

const STANDARD_INPUT: &str = "-";
const MOST_RESULT_BYTES: usize = 2_000_000_000;

pub struct Inputs {
    pub scenarios: Vec<Scenario>,
    /// Where each scenario came from.
    sources: Vec<String>,
    /// Every file that was read, data files included.
    pub files: Vec<PathBuf>,
}

impl Inputs {
    /// One scenario that is in no file. Its data files are found from the working directory.
    pub fn of_text(text: &str, sets: &[String]) -> Result<Self> {
        let scenario = Scenario::from_bytes(text.as_bytes(), "scenario", Path::new(""), sets)?;
        let files = data_files(&scenario.document(), false).iter().map(PathBuf::from).collect();
        Ok(Self { scenarios: vec![scenario], sources: vec!["scenario".to_owned()], files })
    }

    /// Adds its file to each name that several scenarios share, since tables and CSV rows go by name.
    pub fn tell_apart(&self, mut results: Results) -> Results {
        let mut uses = HashMap::<&str, usize>::new();
        self.scenarios.iter().for_each(|scenario| *uses.entry(scenario.name()).or_default() += 1);
        for (result, source) in results.scenarios.iter_mut().zip(&self.sources) {
            if uses.get(result.name.as_str()).is_some_and(|&count| count > 1) {
                result.name += &format!(" ({source})");
            }
        }
        results
    }
}

pub fn scenarios(paths: &[PathBuf], sets: &[String]) -> Result<Inputs> {
    let piped = paths.iter().filter(|path| *path == STANDARD_INPUT).count();
    ensure!(piped <= 1, "standard input can be read only once; give `-` once");
    let mut inputs = Inputs { scenarios: Vec::new(), sources: Vec::new(), files: Vec::new() };
    for path in paths {
        if let Some(notation) = path.to_str().filter(|text| Scenario::is_kendall(text) && !path.exists()) {
            let scenario = Scenario::from_kendall(notation, sets)?;
            inputs.files.extend(data_files(&scenario.document(), false).iter().map(PathBuf::from));
            inputs.sources.push(notation.to_owned());
            inputs.scenarios.push(scenario);
            continue;
        }
        for file in scenario_files(path)? {
            let scenario = if file == Path::new(STANDARD_INPUT) {
                let bytes = read(&file, wattq_scenario::limits::SCENARIO_BYTES)?;
                Scenario::from_bytes(&bytes, "standard input", Path::new(""), sets)?
            } else {
                Scenario::load(&file, sets).map_err(|error| mistaken_file(&file).unwrap_or(error.into()))?
            };
            let folder = file.parent().unwrap_or(Path::new(""));
            inputs.files.extend(data_files(&scenario.document(), false).iter().map(|name| folder.join(name)));
            inputs.sources.push(name(&file));
            inputs.files.push(file);
            inputs.scenarios.push(scenario);
        }
    }
    Ok(inputs)
}

/// A better error than the parser's, for a file whose ending shows what else it is.
fn mistaken_file(path: &Path) -> Option<anyhow::Error> {
    let remedy = match path.extension().filter(|_| path.exists())?.to_str()?.to_ascii_lowercase().as_str() {
        "json" => "to see a saved result, use `wattq report`",
        "csv" | "tsv" | "gz" | "xz" | "zst" | "bz2" | "log" | "jsonl" | "jtl" | "swf" => {
            "`wattq fit` writes one from a log; to replay the log, write one with arrivals.trace = { file = \"...\", time = \"...\", size = \"...\" }"
        }
        _ => return None,
    };
    Some(anyhow!("{} is not a scenario in TOML; {remedy}", path.display()))
}

/// The text under every `file` key, those of sweeps and variants included.
fn data_files(value: &Value, is_file: bool) -> Vec<&str> {
    match value {
        Value::String(name) if is_file => vec![name],
        Value::Array(items) => items.iter().flat_map(|item| data_files(item, is_file)).collect(),
        Value::Object(table) => table
            .iter()
            .flat_map(|(key, item)| data_files(item, key == "file" || key.ends_with(".file")))
            .collect(),
        _ => Vec::new(),
    }
}

/// The path itself or, for a folder, its `.toml` files at any depth and in order of name.
fn scenario_files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        let name = path.display().to_string();
        if !path.exists() && examples::text(&name).is_ok() {
            bail!(
                "there is no file {name}; save the example of that name with `wattq example {name} > mine.toml`"
            );
        }
        return Ok(vec![path.to_owned()]);
    }
    let visible =
        |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible) {
        let entry =
            entry.map_err(|error| anyhow!("{error}; mend it, or name the scenario files one by one"))?;
        let is_toml = entry.path().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        if is_toml && entry.file_type().is_file() {
            files.push(entry.into_path());
        }
    }
    ensure!(!files.is_empty(), "the folder {} holds no .toml file; name a scenario file", path.display());
    Ok(files)
}

pub fn result(path: &Path) -> Result<Results> {
    let bytes = read(path, MOST_RESULT_BYTES)?;
    ensure!(
        bytes.len() <= MOST_RESULT_BYTES,
        "{} is over the limit of 2 GB; is it the right file?",
        name(path)
    );
    // PowerShell redirects output to UTF-16; decoding follows a byte-order mark.
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    crate::report::from_json(&text).map_err(|error| anyhow!("{}: {error}", name(path)))
}

fn name(path: &Path) -> String {
    if path == STANDARD_INPUT { "standard input".to_owned() } else { path.display().to_string() }
}

/// Stops one byte past the limit, so that an endless stream cannot fill memory.
fn read(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let most = limit as u64 + 1;
    let mut bytes = Vec::new();
    let outcome = if path == STANDARD_INPUT {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    outcome.map_err(|error| anyhow!("cannot read {}: {error}; check the path", name(path)))?;
    Ok(bytes)
}
