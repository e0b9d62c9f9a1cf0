//! The built-in scenarios.

use std::path::Path;

use crate::Scenario;
use anyhow::{Result, anyhow};

/// Each file of scenarios/: its name without the ending, and its text.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// Each name beside its question, which is the comment on the file's first line.
pub fn list() -> String {
    let width = EXAMPLES.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let line = |(name, text): &(&str, &str)| {
        format!("{name:width$}  {}\n", text.lines().next().unwrap_or_default().trim_start_matches(['#', ' ']))
    };
    EXAMPLES.iter().map(line).collect()
}

/// An example or a queue in Kendall's notation, as a file with these overrides.
pub fn with(name: &str, sets: &[String]) -> Result<String> {
    Ok(match sets {
        _ if Scenario::is_kendall(name) => Scenario::from_kendall(name, sets)?.to_toml(),
        [] => text(name)?.to_owned(),
        _ => Scenario::from_bytes(text(name)?.as_bytes(), name, Path::new(""), sets)?.to_toml(),
    })
}

pub fn text(name: &str) -> Result<&'static str> {
    let wanted = name.strip_suffix(".toml").unwrap_or(name);
    let found = EXAMPLES.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted));
    found
        .map(|(_, text)| *text)
        .ok_or_else(|| anyhow!("there is no example `{name}`; choose one of\n{}", list()))
}
