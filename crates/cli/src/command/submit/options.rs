//! Checks the options that are passed on to sbatch, in every form that its `getopt_long` takes.

use anyhow::{Result, bail};

/// Options that would take over a job or hide its number: the long and short form, and the remedy.
const REFUSED: [(&str, Option<char>, &str); 8] = [
    ("array", Some('a'), "use --tasks and --at-once"),
    ("wrap", None, "wattq writes the scripts; see them with --dry-run"),
    ("test-only", None, "use --dry-run"),
    ("wait", Some('W'), "remove it, and watch the jobs with squeue"),
    ("quiet", Some('Q'), "remove it"),
    ("help", Some('h'), "run sbatch --help itself"),
    ("usage", None, "run sbatch --usage itself"),
    ("version", Some('V'), "run sbatch --version itself"),
];

/// Short options without a value, after which a word may hold more options.
const SHORT_FLAGS: &str = "HOsv";
/// The short option whose value, if any, is in the same word.
const SHORT_OPTIONAL: char = 'k';
/// Long options that never take the next word as their value.
const LONG_FLAGS: [&str; 17] = [
    "contiguous",
    "exclusive",
    "get-user-env",
    "hold",
    "ignore-pbs",
    "nice",
    "no-kill",
    "no-requeue",
    "overcommit",
    "oversubscribe",
    "parsable",
    "propagate",
    "reboot",
    "requeue",
    "spread-job",
    "use-min-nodes",
    "verbose",
];
/// Long options that take any text, and so would take the option that wattq puts next without a complaint.
const LONG_TEXTS: [&str; 10] =
    ["chdir", "comment", "error", "export", "extra", "input", "job-name", "mail-user", "output", "wckey"];

/// What the word after an option is.
#[derive(PartialEq)]
enum Next {
    Option,
    Value,
    /// Either, after an option that is not listed here.
    Unknown,
}

pub(super) fn check(options: &[String]) -> Result<()> {
    let mut next = Next::Option;
    for word in options {
        let is_option = word.starts_with('-') && !["-", "--"].contains(&word.as_str());
        next = match next {
            Next::Value => Next::Option,
            Next::Unknown if !is_option && word != "--" => Next::Option,
            _ if !is_option => {
                bail!("`{word}` is no option, so sbatch would run it in place of wattq's script; remove it")
            }
            _ => word.strip_prefix("--").map_or_else(|| short(word), |option| long(word, option))?,
        };
    }
    match options.last().filter(|_| next == Next::Value) {
        Some(last) => {
            bail!("{last} has no value, so sbatch would take wattq's own option for one; give it a value")
        }
        None => Ok(()),
    }
}

fn refuse(word: &str, long: &str, remedy: &str) -> Result<Next> {
    let is_spelt_out = word.split('=').next() == Some(&format!("--{long}"));
    let form = if is_spelt_out { String::new() } else { format!(", which sbatch finds in `{word}`,") };
    bail!("--{long}{form} cannot be passed on to sbatch; {remedy}")
}

/// Any start of a long option stands for it.
fn long(word: &str, option: &str) -> Result<Next> {
    let (name, value) = option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
    let stands_for = |long: &&str| long.starts_with(name);
    match REFUSED.iter().find(|(long, ..)| stands_for(long)) {
        Some((long, _, remedy)) => refuse(word, long, remedy),
        None if value.is_some() || LONG_FLAGS.iter().any(stands_for) => Ok(Next::Option),
        None if LONG_TEXTS.iter().any(stands_for) => Ok(Next::Value),
        None => Ok(Next::Unknown),
    }
}

/// Short options may share a word, up to the first that takes a value.
fn short(word: &str) -> Result<Next> {
    let mut letters = word[1..].trim_start_matches(|letter| SHORT_FLAGS.contains(letter)).chars();
    let Some(letter) = letters.next() else { return Ok(Next::Option) };
    match REFUSED.iter().find(|(_, short, _)| *short == Some(letter)) {
        Some((long, _, remedy)) => refuse(word, long, remedy),
        None if letter == SHORT_OPTIONAL || letters.next().is_some() => Ok(Next::Option),
        None => Ok(Next::Value),
    }
}
