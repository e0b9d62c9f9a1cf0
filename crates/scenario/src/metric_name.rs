//! The names of metrics in expressions: `power`, `web.response_time`, `station.0.power`, `window.3.throughput`.

use wattq_expr::{Error, excerpt, listed};
use wattq_model::{Metric, Scope, System};

use crate::suggest::instead_of;

/// Whether a param or derived metric may not have this name. It may have that of any other metric, and then
/// wins, so that a metric that is added breaks no scenario.
pub(crate) fn is_reserved(name: &str) -> bool {
    use Metric::*;
    // A search asks this of every param of every candidate, and looking a metric up is slow.
    let may_be =
        ["response", "waiting", "jobs", "throughput", "fraction", "cycle", "power", "energy", "prob"]
            .iter()
            .any(|stem| name.starts_with(stem));
    may_be
        && Metric::from_name(name).is_some_and(|metric| {
            matches!(
                metric,
                ResponseTime
                    | WaitingTime
                    | ResponseTimeQuantile(_)
                    | ResponseTimeBin(_)
                    | JobsInSystem
                    | Throughput
            ) || matches!(
                metric,
                Fraction(_) | CycleRate | Power | EnergyPerJob | ProbJobs(_) | ProbOnJobs { .. }
            ) || matches!(
                metric,
                ResponseTimeVariance | JobsInSystemVariance | PowerVariance | JobsTimesPower
            )
        })
}

/// The metric that a name ends in, and the part of the system that it starts with.
pub(crate) fn locate(name: &str, system: &System) -> Result<Option<(Scope, Metric)>, Error> {
    let Some((part, name)) = name.rsplit_once('.') else {
        return Ok(Metric::from_name(name).map(|metric| (Scope::Whole, metric)));
    };
    let Some(metric) = Metric::from_name(name) else { return Ok(None) };
    if let Some(window) = part.strip_prefix("window.").and_then(|place| place.parse().ok()) {
        return Ok(Some((Scope::Window(window), metric)));
    }
    let scope = match find_part(part, system)? {
        Part::Class(place) => Scope::Class(place),
        Part::Group(_) if system.station_count() == 1 && !system.is_network() => Scope::Whole,
        Part::Group(place) if system.groups()[place].copies > 1 => {
            let cause = format!("`{}` has several copies, each with its own `{metric}`", excerpt(part));
            return Err(Error::new(
                cause,
                "use the metric of the whole, or write the copies as stations of their own",
            ));
        }
        Part::Group(place) => Scope::Station(system.groups()[..place].iter().map(|group| group.copies).sum()),
    };
    Ok(Some((scope, metric)))
}

/// A place among the classes, or among the stations as they are written.
pub(crate) enum Part {
    Class(usize),
    Group(usize),
}

/// Finds `web` or `db`, which may also be written `class.web`, `station.db` or `station.1`.
pub(crate) fn find_part(part: &str, system: &System) -> Result<Part, Error> {
    let classes: Vec<_> = system.classes().iter().map(|class| class.name.as_deref()).collect();
    let groups: Vec<_> = system.groups().iter().map(|group| group.name.as_deref()).collect();
    let find = |table: &str, names: &[Option<&str>]| {
        let named = |name: &str| names.iter().position(|known| *known == Some(name));
        let within = |name: &str| named(name).or(name.parse().ok().filter(|&place| place < names.len()));
        named(part).or_else(|| within(part.strip_prefix(table)?))
    };
    let class = find("class.", &classes).filter(|_| system.has_classes());
    match (class, find("station.", &groups)) {
        (Some(place), None) => Ok(Part::Class(place)),
        (None, Some(place)) => Ok(Part::Group(place)),
        (Some(_), Some(_)) => {
            let remedy =
                format!("write one of {}", listed(&[format!("class.{part}"), format!("station.{part}")]));
            Err(Error::new(format!("`{}` is both a class and a station", excerpt(part)), remedy))
        }
        (None, None) => {
            let known: Vec<&str> = classes.into_iter().chain(groups).flatten().collect();
            let remedy =
                if known.is_empty() { "give one a `name`".to_owned() } else { instead_of(part, known) };
            Err(Error::new(format!("there is no class or station `{}`", excerpt(part)), remedy))
        }
    }
}
