//! Kendall's notation, as a scenario that needs no file.

use std::path::Path;

use super::resolve::Scenario;
use crate::error::{ScenarioError, excerpt};
use crate::read::SCHEDULERS;

const DEFAULT_LOAD: f64 = 0.5;
const FORM: &str = "write ARRIVALS/SIZES/SERVERS with M, D or Ek, then /CAPACITY and /SCHEDULER if wanted: M/M/10, M/D/1/20, M/E2/1/ps";

/// The kind of gaps or of sizes.
#[derive(Clone, Copy, PartialEq)]
enum Letter {
    Markovian,
    Deterministic,
    Erlang(u32),
    General,
}

impl Letter {
    fn read(text: &str) -> Option<Self> {
        match text.to_ascii_uppercase().as_str() {
            "M" => Some(Self::Markovian),
            "D" => Some(Self::Deterministic),
            "G" | "GI" => Some(Self::General),
            other => other
                .strip_prefix('E')?
                .trim_start_matches('_')
                .parse()
                .ok()
                .filter(|&k| k > 0)
                .map(Self::Erlang),
        }
    }
}

impl Scenario {
    /// Whether a text is meant as Kendall's notation and not as a path, though it may still be wrong.
    pub fn is_kendall(text: &str) -> bool {
        let parts: Vec<&str> = text.split('/').collect();
        let is_letter = |part: &&str| {
            Letter::read(part).is_some()
                || part.len() <= 2 && part.starts_with(|c: char| c.is_ascii_uppercase())
        };
        parts.len() >= 3 && parts[..2].iter().all(is_letter) && !text.contains('.')
    }

    /// The scenario that a notation such as `M/M/10`, `M/D/1/20` or `E2/M/1/ps` stands for, with `sets` applied.
    ///
    /// Its params are `load`, the mean `size`, which is 1, and `servers`. The arrival rate follows the load.
    /// [`to_toml`](Self::to_toml) prints it.
    ///
    /// ```
    /// use wattq_scenario::Scenario;
    ///
    /// let scenario = Scenario::from_kendall("M/M/10", &["load=80%".to_owned(), "size=2s".to_owned()])?;
    /// assert_eq!(scenario.resolve(&scenario.points()[0], &[])?.system.job_rate(), 4.0);
    /// # Ok::<(), wattq_scenario::ScenarioError>(())
    /// ```
    pub fn from_kendall(notation: &str, sets: &[String]) -> Result<Self, ScenarioError> {
        let is_set = |keys: &[&str]| {
            let key_of = |flag: &String| {
                flag.trim_start().trim_start_matches("sweep.").trim_start_matches("params.").to_owned()
            };
            sets.iter().map(key_of).any(|flag| keys.iter().any(|key| flag.starts_with(key)))
        };
        let text = expand(notation, &is_set)
            .map_err(|(cause, remedy)| ScenarioError::about(&excerpt(notation), &cause, remedy))?;
        let mut scenario = Self::from_bytes(text.as_bytes(), notation, Path::new(""), sets)?;
        let uses_load = scenario.root.follow(["arrivals", "load"]).1;
        if uses_load
            && !is_set(&["load", "arrivals.load", "optimize.over.load", "refute.over.load", "sweep="])
        {
            scenario
                .notes
                .push(format!("the load is taken to be {DEFAULT_LOAD}; give it as in --set load=0.8"));
        }
        Ok(scenario)
    }
}

fn expand(notation: &str, is_set: &dyn Fn(&[&str]) -> bool) -> Result<String, (String, &'static str)> {
    let unknown =
        |part: &str| (format!("`{}` is not known at its place in Kendall's notation", excerpt(part)), FORM);
    let parts: Vec<&str> = notation.split(['/', '-']).map(str::trim).collect();
    let [gaps, sizes, servers, rest @ ..] = &parts[..] else {
        return Err(("this is not Kendall's notation".to_owned(), FORM));
    };
    let arrivals = match Letter::read(gaps).ok_or_else(|| unknown(gaps))? {
        Letter::General
            if !is_set(&["arrivals.scv", "arrivals.interarrival", "arrivals.trace", "arrivals.bursts"]) =>
        {
            return Err((
                "`G` leaves the gaps open".to_owned(),
                "say how much they vary, as in --set arrivals.scv=4",
            ));
        }
        Letter::Markovian | Letter::General => String::new(),
        Letter::Deterministic => "scv = 0\n".to_owned(),
        Letter::Erlang(phases) => format!("scv = \"1 / {phases}\"\n"),
    };
    let size = match Letter::read(sizes).ok_or_else(|| unknown(sizes))? {
        Letter::General if !is_set(&["jobs.size"]) => {
            return Err((
                "`G` leaves the sizes open".to_owned(),
                "say how much they vary, as in --set jobs.size.scv=4, or give all of `jobs.size`",
            ));
        }
        Letter::General => "dist = \"gamma\", scv = 1".to_owned(),
        Letter::Markovian => "dist = \"exponential\"".to_owned(),
        Letter::Deterministic => "dist = \"deterministic\"".to_owned(),
        Letter::Erlang(phases) => format!("dist = \"erlang\", phases = {phases}"),
    };
    let servers = match count(servers) {
        None if ["c", "k", "m", "n", "s"].contains(servers) && is_set(&["servers", "station.servers"]) => "1",
        None if servers.len() == 1 => {
            return Err((
                format!("`{}` is not a number of servers", excerpt(servers)),
                "write the number, or add --set servers=10",
            ));
        }
        known => known.ok_or_else(|| unknown(servers))?,
    };
    let (scheduler, counts) = match rest.split_last() {
        Some((last, counts)) if count(last).is_none() => {
            (Some(SCHEDULERS.find(last).ok_or_else(|| unknown(last))?), counts)
        }
        _ => (None, rest),
    };
    let mut station =
        scheduler.map_or(String::new(), |scheduler| format!("scheduler = \"{}\"\n", scheduler.name()));
    match counts {
        [] => {}
        [capacity, population @ ..]
            if population.len() <= 1 && population.iter().all(|users| count(users) == Some("inf")) =>
        {
            station += &format!("capacity = {}\n", count(capacity).ok_or_else(|| unknown(capacity))?);
        }
        _ => {
            let remedy = "leave it out, and add --set 'arrivals.population={ users = 20, think = 5 }'";
            return Err(("a finite population needs a time to think".to_owned(), remedy));
        }
    }
    Ok(format!(
        "name = \"{}\"\n\n[params]\nload = {DEFAULT_LOAD}\nsize = 1\nservers = {servers}\n\n[arrivals]\nload = \"load\"\n{arrivals}\n\
         [jobs]\nsize = {{ {size}, mean = \"size\" }}\n\n[station]\nservers = \"servers\"\n{station}",
        notation.split_whitespace().collect::<String>()
    ))
}

/// A whole number or infinity, as TOML spells it.
fn count(text: &str) -> Option<&str> {
    let is_whole =
        !text.is_empty() && !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    if text == "∞" || text.eq_ignore_ascii_case("inf") { Some("inf") } else { is_whole.then_some(text) }
}
