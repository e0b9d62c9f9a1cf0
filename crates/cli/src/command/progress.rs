//! The progress bar and the timing, on standard error.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::Monitor;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::command::{interrupt, terminal};

const STEPS: u64 = 1000;
/// A run that is over sooner needs no bar.
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Progress {
    /// Hides itself unless standard error is a terminal.
    bar: ProgressBar,
    start: Instant,
    jobs: AtomicU64,
    quiet: bool,
}

impl Progress {
    pub fn start(quiet: bool) -> Self {
        let bar = if quiet { ProgressBar::hidden() } else { ProgressBar::new(STEPS) };
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {elapsed:>3}  {msg}");
        bar.set_style(style.expect("the template is valid"));
        Self { bar, start: Instant::now(), jobs: AtomicU64::new(0), quiet }
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// Says how long it took, after `outcome`.
    pub fn sum_up(&self, outcome: &str) {
        let (seconds, jobs) = (self.start.elapsed().as_secs_f64(), self.jobs.load(Ordering::Relaxed));
        let rate = jobs as f64 / seconds / 1e6;
        let pace =
            if jobs < 1_000_000 { String::new() } else { format!(", at {rate:.1} million jobs a second") };
        if !self.quiet {
            terminal::note(&format!("{outcome} in {seconds:.2} s{pace}."));
        }
    }
}

impl Monitor for Progress {
    fn progress(&self, done: f64, jobs: u64) {
        self.jobs.fetch_max(jobs, Ordering::Relaxed);
        if !self.bar.is_hidden() && self.start.elapsed() > PATIENCE {
            self.bar.set_position((done * STEPS as f64) as u64);
            self.bar.set_message(format!("{} jobs", HumanCount(jobs)));
        }
    }

    fn warn(&self, text: &str) {
        self.bar.suspend(|| terminal::warn(text));
    }

    fn interrupted(&self) -> bool {
        interrupt::requested()
    }
}
