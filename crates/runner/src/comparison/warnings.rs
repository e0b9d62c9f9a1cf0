//! One warning for each cause, naming the metrics that it touches.

use wattq_scenario::Case;
use wattq_stats::{Doubt, Test};

use super::verdict::Subject;
use crate::experiment::Findings;

const NAMES_SHOWN: usize = 4;

/// Metrics that share a cause.
#[derive(Default)]
struct Names {
    whole: Vec<String>,
    of_stations: usize,
}

impl Names {
    fn add(&mut self, subject: Subject, name: &str) {
        match subject {
            Subject::Metric { station: Some(_), .. } => self.of_stations += 1,
            Subject::Claim(_) if self.whole.iter().any(|known| known == name) => {}
            _ => self.whole.push(name.to_owned()),
        }
    }

    fn list(&self) -> String {
        let mut parts: Vec<String> = self.whole.iter().take(NAMES_SHOWN).cloned().collect();
        if self.whole.len() > NAMES_SHOWN {
            parts.push(format!("{} more", self.whole.len() - NAMES_SHOWN));
        }
        match self.of_stations {
            0 => {}
            1 => parts.push("1 metric of a station".to_owned()),
            count => parts.push(format!("{count} metrics of stations")),
        }
        parts.join(", ")
    }
}

pub(super) struct Warnings<'a> {
    case: &'a Case,
    doubts: Vec<(Doubt, Names)>,
    too_wide: Names,
    widest: f64,
}

impl<'a> Warnings<'a> {
    pub(super) fn new(case: &'a Case) -> Self {
        Self { case, doubts: Vec::new(), too_wide: Names::default(), widest: 0.0 }
    }

    pub(super) fn note(&mut self, subject: Subject, name: &str, doubt: Option<Doubt>, test: Option<&Test>) {
        if let Some(doubt) = doubt {
            let place =
                self.doubts.iter().position(|(known, _)| *known == doubt).unwrap_or(self.doubts.len());
            if place == self.doubts.len() {
                self.doubts.push((doubt, Names::default()));
            }
            self.doubts[place].1.add(subject, name);
        } else if let Some(factor) = test.and_then(|test| test.too_wide) {
            self.too_wide.add(subject, name);
            self.widest = self.widest.max(factor);
        }
    }

    pub(super) fn into_texts(self, findings: Option<&Findings>) -> Vec<String> {
        let (load, run) = (self.case.system.load(), &self.case.run);
        let longer = match (run.jobs, findings.is_some_and(|findings| findings.shortfall.is_some())) {
            (Some(_), _) => "raise `run.jobs`",
            (None, true) => "raise `run.max_jobs`",
            (None, false) => "lower `run.precision`",
        };
        let mut texts = Vec::new();
        if let Some((name, reached)) = findings.and_then(|findings| findings.shortfall.as_ref()) {
            let reached = if reached.is_finite() {
                format!("±{:.2}%", 100.0 * reached)
            } else {
                "no value".to_owned()
            };
            texts.push(match self.case.system.arrivals().trace() {
                Some(_) => format!(
                    "{name}: repeated replays reached {reached}, short of `run.precision`; ask for less"
                ),
                None => format!(
                    "{name}: the run stopped at `max_jobs` with {reached}, short of `run.precision`; raise \
                     `run.max_jobs`, or ask for less"
                ),
            });
        }
        texts.extend(
            self.doubts
                .iter()
                .map(|(doubt, names)| format!("{}: {}", names.list(), doubt.explanation(load, longer))),
        );
        if self.widest > 0.0 {
            let near =
                if load > 0.98 { format!(", as load {load:.5} is near instability") } else { String::new() };
            let remedy = if run.jobs.is_some() { "raise `run.jobs`" } else { "name it in `run.precision`" };
            let times = (1.5 * self.widest * self.widest).ceil();
            let effort =
                if times < 1e6 { format!(" (it takes about {times} times the jobs)") } else { String::new() };
            let names = self.too_wide.list();
            texts
                .push(format!("{names}: the interval is wider than `run.tolerance`{near}; {remedy}{effort}"));
        }
        texts
    }
}
