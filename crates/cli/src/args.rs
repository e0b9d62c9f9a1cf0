//! The command line, as typed.

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use wattq::Shard;

const MOST_THREADS: u64 = 4096;

/// Simulates servers that sleep, wake and change speed, and holds queueing formulas against the results
#[derive(Parser)]
#[command(
    name = "wattq",
    version,
    arg_required_else_help = true,
    after_help = "\
Examples:
  wattq example                                     List the built-in scenarios
  wattq example sleeping-server | wattq run -       Run one
  wattq example should-it-sleep > mine.toml         Start a scenario of your own
  wattq run mine.toml --out report.html             Get plots

Exit status:
  0    All is well
  1    A formula got the opposite of the expected verdict, or no candidate is feasible
  2    Bad input, or a failed write
  130  Interrupted"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate scenarios, and compare them with the predictions
    #[command(after_help = "\
Examples:
  wattq run mine.toml --out report.html --out result.json
  wattq run mine.toml --set station.scheduler=srpt --set run.precision=0.002
  wattq run validation --strict
  wattq run sweep.toml --store work --shard 3/8")]
    Run {
        #[command(flatten)]
        job: Job,
        /// Keep finished work in this folder, and do only what it lacks
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        store: Option<PathBuf>,
        /// Do only the Ith of N shares of the work, and print no result
        #[arg(long, value_name = "I/N", requires = "store", conflicts_with = "out")]
        shard: Option<Shard>,
    },
    /// Give the predictions alone, or the assumption that rules them out
    #[command(after_help = "\
Examples:
  wattq predict mine.toml --set station.wake_after=5
  wattq predict mine.toml --format csv")]
    Predict {
        #[command(flatten)]
        job: Job,
    },
    /// Find the best policy, and confirm it by simulation
    #[command(after_help = "\
Examples:
  wattq example bursty-timer | wattq optimize -
  wattq optimize mine.toml --out report.html")]
    Optimize {
        #[command(flatten)]
        job: Job,
        /// Keep finished work in this folder, and do only what it lacks
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        store: Option<PathBuf>,
    },
    /// Run a scenario on a Slurm cluster, as a job array
    #[command(after_help = "\
Examples:
  wattq submit sweep.toml --tasks 100 --store work --out report.html --dry-run
  wattq submit sweep.toml --tasks 100 --store work --out report.html -- --cpus-per-task=8 --time=60")]
    Submit(crate::submit::Submission),
    /// Show a saved result again, in any format
    #[command(after_help = "\
Examples:
  wattq report result.json --out report.html
  wattq report result.json --format csv")]
    Report {
        /// A result that `--out` or `--format json` wrote; - is standard input
        #[arg(value_name = "RESULT.json", value_hint = ValueHint::FilePath)]
        result: PathBuf,
        #[command(flatten)]
        show: Show,
    },
    /// List the built-in scenarios, or print one
    #[command(after_help = "\
Examples:
  wattq example
  wattq example keep-warm > mine.toml")]
    Example {
        /// The scenario to print
        name: Option<String>,
    },
    /// Measure how often the intervals and verdicts are right, on systems with known answers
    #[command(after_help = "\
Examples:
  wattq calibrate
  wattq calibrate --seeds 20

With 200 seeds or more, the exit status is 1 if a figure misses its target.")]
    Calibrate {
        /// Runs of each system
        #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
        seeds: u64,
        /// Threads to use [default: one for each CPU]
        #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_THREADS))]
        threads: Option<usize>,
    },
    /// Print the JSON Schema of a scenario, for editors
    #[command(after_help = "Example:\n  wattq schema > wattq.schema.json")]
    Schema,
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(wattq completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What to work on, and how to show the result.
#[derive(Args)]
pub struct Job {
    /// Scenario files, or folders of them; - is standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Override a param or a dotted key, such as run.seed=7 (repeatable)
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Threads to use, which never changes the result [default: all cores]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_THREADS))]
    pub threads: Option<usize>,
    #[command(flatten)]
    pub show: Show,
}

/// How to show a result.
#[derive(Args)]
pub struct Show {
    /// The format of standard output
    #[arg(long, value_enum, default_value_t = Format::Table, ignore_case = true)]
    pub format: Format,
    /// Also write a .json, .csv or .html file (repeatable)
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub out: Vec<PathBuf>,
    /// Exit with 1 also if a verdict is inconclusive
    #[arg(long)]
    pub strict: bool,
    /// Show no progress or timing
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Csv,
}
