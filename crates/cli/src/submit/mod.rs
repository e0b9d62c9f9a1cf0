//! `wattq submit`: a Slurm job array of shards, and a job that merges them.

mod jobs;
mod sbatch;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, ValueHint, value_parser};

use self::jobs::Jobs;
use crate::outputs::Outputs;
use crate::{inputs, terminal};

/// As many as `--shard` takes.
const MOST_TASKS: i64 = 1_000_000;

#[derive(Args)]
pub struct Submission {
    /// A scenario file, or a folder of them, that the cluster's nodes can read
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    file: PathBuf,
    /// Split the work into this many tasks
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MOST_TASKS))]
    tasks: u32,
    /// Keep finished work and the logs in this folder, which the nodes must share
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    store: PathBuf,
    /// Have the merging job write a .json, .csv or .html file (repeatable)
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Vec<PathBuf>,
    /// Override a param or a dotted key, such as run.seed=7 (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Run at most this many tasks at a time
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MOST_TASKS))]
    at_once: Option<u32>,
    /// Have the merging job fail also if a verdict is inconclusive
    #[arg(long)]
    strict: bool,
    /// Print the sbatch commands and their scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch, which apply to the array and to the merging job
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    options: Vec<String>,
}

pub fn submit(submission: &Submission) -> Result<()> {
    check(submission)?;
    let jobs = Jobs::plan(submission)?;
    if submission.dry_run {
        return terminal::print(&jobs.preview());
    }
    make_log_folder(&jobs.logs)?;

    let array =
        sbatch::submit(&jobs.array()).map_err(|error| anyhow!("the array was not submitted: {error}"))?;
    let merge = sbatch::submit(&jobs.merge(&array)).map_err(|error| {
        anyhow!(
            "array {array} was submitted, but not the job that merges it: {error}\n\
             Stop the array with `scancel {array}`, or wait for it and then run: {}",
            jobs.merge_command()
        )
    })?;
    terminal::print(&format!(
        "Submitted array {array} with {} task{}, and job {merge} to merge the results.\nLogs: {}\n",
        submission.tasks,
        if submission.tasks == 1 { "" } else { "s" },
        wattq::report::printable(&jobs.logs.display().to_string()),
    ))
}

/// Finds now what would otherwise fail in every task, after a wait in the queue.
fn check(submission: &Submission) -> Result<()> {
    sbatch::check_options(&submission.options)?;
    let file = &submission.file;
    let is_stream = *file == Path::new("-") || (file.exists() && !file.is_file() && !file.is_dir());
    ensure!(!is_stream, "the tasks cannot read standard input or a pipe; save the scenario to a file");
    let inputs = inputs::scenarios(std::slice::from_ref(file), &submission.set)?;
    Outputs::check(&submission.out, &inputs.files)?;
    for scenario in &inputs.scenarios {
        let (mut is_stable, mut least_load) = (false, f64::INFINITY);
        for point in scenario.points() {
            let system = scenario.resolve(point, &[])?.system;
            is_stable |= system.is_stable();
            least_load = least_load.min(system.load());
        }
        ensure!(is_stable, scenario.unstable_error(least_load));
    }
    Ok(())
}

/// Slurm makes no folders, and a job whose log it cannot open fails without a word.
fn make_log_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder)).map(drop).map_err(|error| {
        anyhow!("cannot write to {}: {}; choose another --store", folder.display(), error.kind())
    })
}
