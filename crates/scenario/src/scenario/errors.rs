//! Errors that are found outside this crate, placed in the scenario's text.

use wattq_model::{Stability, System};

use super::resolve::Scenario;
use crate::error::{Kind, Origin, Problem, ScenarioError, excerpt};
use crate::path::path_of;
use crate::read::TIMINGS;

impl Scenario {
    /// An error that points at a key's line, or at the nearest table around it that is written.
    pub fn error_at(&self, key: &str, cause: &str, remedy: &str) -> ScenarioError {
        let path = path_of(&self.root, key, &self.root.origin).unwrap_or_default();
        let origin =
            Origin::new(key, self.root.follow(path.iter().map(String::as_str)).0.origin.place.clone());
        self.source.explain(&origin.fault(Kind::Range, Problem::new(cause, remedy)), &self.param_flags)
    }

    /// The error for a scenario with no stable point. Of several stations, it names the one at fault.
    pub fn unstable_error(&self, least_load: f64) -> ScenarioError {
        let mut systems = self.points.iter().filter_map(|point| Some(self.resolve(point, &[]).ok()?.system));
        let at_fault =
            systems.find(|system| system.load() <= least_load).as_ref().and_then(overloaded_station);
        let load: f64 = format!("{least_load:.5e}").parse().unwrap_or(least_load);
        let (key, subject, at) = match at_fault {
            Some((place, name)) => (format!("station.{place}"), name.clone(), format!(", at {name}")),
            None => (self.key_of_arrivals(), "the system".to_owned(), String::new()),
        };
        let cause = if self.points.len() > 1 {
            format!("every point is unstable: the least load is {load}{at}, so queues grow without bound")
        } else {
            format!("{subject} is unstable: its load is {load}, so the queue grows without bound")
        };
        let remedy = "bring the load below 1 with fewer arrivals, smaller jobs, or more speed or servers; \
            or ask about a limited time with `run.horizon`";
        self.error_at(&key, &cause, remedy)
    }

    fn key_of_arrivals(&self) -> String {
        let mut keys = TIMINGS.iter().map(|timing| format!("arrivals.{timing}")).chain(["class".to_owned()]);
        keys.find(|key| self.root.follow(key.split('.')).1).unwrap_or_else(|| "arrivals".to_owned())
    }
}

/// Its place and what to call it, unless it is the only one or routing shares the overload out.
fn overloaded_station(system: &System) -> Option<(usize, String)> {
    let place = match system.stability() {
        Stability::Unstable(place) => place,
        _ => system.loads().into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?.0,
    };
    let name = system.groups()[place].name.as_ref();
    let name = name.map_or(format!("station {place}"), |name| format!("station `{}`", excerpt(name)));
    (system.groups().len() > 1 && (system.is_network() || system.shares().is_some())).then_some((place, name))
}
