//! Calls sbatch, and explains why it fails.

use std::fmt;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow, bail};

use crate::command::terminal;

/// Variables of the environment that would take over a job or hide its number.
const IGNORED_VARIABLES: [&str; 2] = ["SBATCH_ARRAY_INX", "SBATCH_WAIT"];

pub(super) struct Job {
    pub options: Vec<String>,
    pub script: String,
}

pub(super) struct JobId {
    pub number: String,
    /// Named where there are several.
    pub cluster: Option<String>,
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.number)
    }
}

pub(super) fn submit(job: &Job) -> Result<JobId> {
    let mut command = Command::new("sbatch");
    command.args(&job.options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    for variable in IGNORED_VARIABLES {
        command.env_remove(variable);
    }
    let mut child = command.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!(
            "there is no sbatch on PATH; use a login node of the cluster, or without Slurm, `wattq run --shard`"
        ),
        kind => anyhow!("sbatch cannot be started: {kind}; check the installation of Slurm"),
    })?;
    if let Some(mut input) = child.stdin.take() {
        // An sbatch that refuses an option leaves without reading, and its message says more than this error.
        let _ = input.write_all(job.script.as_bytes());
    }
    let output = child.wait_with_output()?;
    let (answer, complaint) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    if !output.status.success() {
        bail!("sbatch refused ({}):\n{}\n{}", output.status, complaint.trim(), remedy(&complaint));
    }
    if !complaint.trim().is_empty() {
        terminal::note(&complaint);
    }
    // A site's wrapper may print a notice around the number.
    answer.lines().rev().find_map(job_id).ok_or_else(|| {
        anyhow!(
            "sbatch gave no job number, but `{}`; look with squeue whether it took the job",
            answer.trim()
        )
    })
}

fn job_id(line: &str) -> Option<JobId> {
    let line = line.trim().trim_start_matches("Submitted batch job ");
    let (number, cluster) = line.split_once(';').map_or((line, None), |(number, rest)| (number, Some(rest)));
    number
        .parse::<u64>()
        .ok()
        .map(|_| JobId { number: number.to_owned(), cluster: cluster.map(str::to_owned) })
}

fn remedy(complaint: &str) -> &'static str {
    if complaint.contains("Invalid job array specification") {
        "Keep --tasks below the MaxArraySize that `scontrol show config` gives."
    } else if complaint.contains("MaxSubmitJob") {
        "Each task counts as a job: lower --tasks, or wait for your other jobs to end."
    } else {
        "Options for sbatch go after `--`, as in `-- --partition=short --time=30`; --dry-run shows the whole command."
    }
}
