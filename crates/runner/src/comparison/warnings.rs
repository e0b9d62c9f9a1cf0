//! One warning for each cause, naming the metrics that it touches.

use indexmap::IndexSet;
use wattq_model::{Metric, Scope, Span};
use wattq_scenario::Case;
use wattq_stats::{Doubt, Test};

use super::verdict::Subject;
use crate::findings::Findings;
use crate::quantity::Quantity;

const NAMES_SHOWN: usize = 4;

/// Metrics that share a cause.
#[derive(Default)]
struct Names {
    named: Vec<String>,
    of_stations: usize,
    of_windows: usize,
}

impl Names {
    fn add(&mut self, case: &Case, subject: Subject, name: &str) {
        let name = match subject {
            Subject::Metric(Scope::Station(_), _) => return self.of_stations += 1,
            Subject::Metric(Scope::Window(_), _) => return self.of_windows += 1,
            Subject::Metric(Scope::Class(class), _) => {
                format!("{}.{name}", case.system.classes()[class].name.as_deref().unwrap_or_default())
            }
            Subject::Claim(_) if self.named.iter().any(|known| known == name) => return,
            _ => name.to_owned(),
        };
        self.named.push(name);
    }

    fn list(&self) -> String {
        let mut parts: Vec<String> = self.named.iter().take(NAMES_SHOWN).cloned().collect();
        if self.named.len() > NAMES_SHOWN {
            parts.push(format!("{} more", self.named.len() - NAMES_SHOWN));
        }
        for (count, kind) in [(self.of_stations, "station"), (self.of_windows, "window")] {
            match count {
                0 => {}
                1 => parts.push(format!("1 metric of a {kind}")),
                count => parts.push(format!("{count} metrics of {kind}s")),
            }
        }
        parts.join(", ")
    }
}

pub(super) struct Warnings<'a> {
    case: &'a Case,
    doubts: Vec<(Doubt, Names)>,
    too_wide: Names,
    widest: f64,
    /// Metrics that stored findings lack.
    missing: IndexSet<String>,
}

impl<'a> Warnings<'a> {
    pub(super) fn new(case: &'a Case) -> Self {
        Self { case, doubts: Vec::new(), too_wide: Names::default(), widest: 0.0, missing: IndexSet::new() }
    }

    pub(super) fn note_missing(&mut self, name: String) {
        self.missing.insert(name);
    }

    pub(super) fn note(&mut self, subject: Subject, name: &str, doubt: Option<Doubt>, test: Option<&Test>) {
        // Nobody asked for these by name, and their verdict or their mark says enough.
        let is_incidental = match subject {
            Subject::Metric(Scope::Whole, _) => self.is_unasked(name),
            Subject::Metric(..) => true,
            Subject::Claim(_) => false,
        };
        let lacks_only_data = doubt.is_none_or(|doubt| {
            matches!(doubt, Doubt::Rare | Doubt::Unseen | Doubt::NoData | Doubt::NearNoWait | Doubt::NearAGap)
        });
        if is_incidental && lacks_only_data {
            return;
        }
        if let Some(doubt) = doubt {
            let place =
                self.doubts.iter().position(|(known, _)| *known == doubt).unwrap_or(self.doubts.len());
            if place == self.doubts.len() {
                self.doubts.push((doubt, Names::default()));
            }
            self.doubts[place].1.add(self.case, subject, name);
        } else if let Some(factor) = test.and_then(|test| test.too_wide) {
            self.too_wide.add(self.case, subject, name);
            self.widest = self.widest.max(factor);
        }
    }

    /// Whether this is a share that every result has, and that the scenario does not name.
    fn is_unasked(&self, name: &str) -> bool {
        matches!(
            Quantity::named(self.case, name),
            Some(Quantity::BuiltIn(_, Metric::ProbWaiting | Metric::ProbColdStart))
        ) && self.case.run.precision.iter().all(|(wanted, _)| wanted != name)
    }

    pub(super) fn into_texts(self, findings: Option<&Findings>) -> Vec<String> {
        let Case { system, run, .. } = self.case;
        // Only an unbounded queue can be near instability.
        let is_bounded = system.loses_jobs()
            || system.span().is_finite()
            || system.classes().iter().any(|it| it.arrivals.is_closed());
        let load = if is_bounded { 0.0 } else { system.load() };
        let longer = match (run.jobs, findings.is_some_and(|findings| findings.shortfall.is_some())) {
            (Some(_), _) if system.span().is_finite() => "raise `run.replications`",
            (Some(_), _) => "raise `run.jobs`",
            (None, true) => "raise `run.max_jobs`",
            (None, false) => "lower `run.precision`",
        };
        let mut texts = findings.map_or_else(Vec::new, |findings| findings.warnings.clone());
        if !self.missing.is_empty() {
            let names = Names { named: self.missing.into_iter().collect(), ..Names::default() }.list();
            texts.push(format!("{names}: missing, since an earlier version stored this point; run without the store, or with a new one, to measure them"));
        }
        if let Some((name, reached)) = findings.and_then(|findings| findings.shortfall.as_ref()) {
            let reached = if reached.is_finite() {
                format!("±{:.2}%", 100.0 * reached)
            } else {
                "no value".to_owned()
            };
            texts.push(match system.span() {
                Span::Replay(_) => format!(
                    "{name}: repeated replays reached {reached}, short of `run.precision`; ask for less"
                ),
                _ => format!(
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
            let remedy = if run.jobs.is_some() { longer } else { "name it in `run.precision`" };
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
