//! `[measure]`, `[derived]` and `[[claim]]`: all that names metrics.

use wattq_model::{Discipline, Measure, Metric, Quantile, State, System};

use super::allow;
use crate::error::{Checked, Fault, excerpt};
use crate::expression::{Expression, Step};
use crate::node::Node;
use crate::params::{Params, dependency_order};
use crate::suggest::instead_of;
use crate::{Case, Claim, Derived, Formula, limits};

pub(super) const KEYS: [&str; 4] = ["quantiles", "variances", "state_probabilities", "size_bins"];

const PLAIN_METRICS: [(&str, Metric); 11] = [
    ("response_time", Metric::ResponseTime),
    ("waiting_time", Metric::WaitingTime),
    ("jobs_in_system", Metric::JobsInSystem),
    ("throughput", Metric::Throughput),
    ("cycle_rate", Metric::CycleRate),
    ("power", Metric::Power),
    ("energy_per_job", Metric::EnergyPerJob),
    ("response_time_variance", Metric::ResponseTimeVariance),
    ("jobs_in_system_variance", Metric::JobsInSystemVariance),
    ("power_variance", Metric::PowerVariance),
    ("jobs_times_power", Metric::JobsTimesPower),
];

/// The names that an expression over metrics can use. Naming an optional metric adds it to the measure.
pub(super) struct Scope<'a> {
    pub params: &'a Params<'a>,
    system: &'a System,
    measure: Measure,
    derived: Vec<Derived>,
}

impl<'a> Scope<'a> {
    pub fn new(root: &Node, params: &'a Params<'a>, system: &'a System) -> Checked<Self> {
        let measure = root.get("measure").map_or(Ok(Measure::default()), |node| measure(node, params))?;
        measure.validate(system).map_err(|error| root.blame(error))?;
        let mut scope = Self { params, system, measure, derived: Vec::new() };
        let Some(table) = root.get("derived") else { return Ok(scope) };
        let entries = table.at_most(limits::ENTRIES)?.entries()?;
        for (name, node) in
            dependency_order(entries)?.into_iter().filter_map(|index| entries.get_index(index))
        {
            if metric_named(name).is_some() || params.get(name).is_some() {
                return Err(
                    node.misplaced(format!("a metric or param is already named `{name}`"), "rename this one")
                );
            }
            let formula = scope.formula(node.expression()?, node)?;
            scope.derived.push(Derived { name: name.to_string(), formula });
        }
        scope.derived.sort_by_cached_key(|derived| entries.get_index_of(derived.name.as_str()));
        Ok(scope)
    }

    pub fn of_case(case: &'a Case, params: &'a Params<'a>) -> Self {
        Self { params, system: &case.system, measure: case.measure.clone(), derived: case.derived.clone() }
    }

    pub fn finish(self, root: &Node) -> Checked<(Measure, Vec<Derived>)> {
        self.measure.validate(self.system).map_err(|error| root.blame(error))?;
        Ok((self.measure, self.derived))
    }

    pub fn has_power(&self) -> bool {
        self.system.groups().iter().all(|station| station.power.is_some())
    }

    pub fn formula(&mut self, expression: &Expression, node: &Node) -> Checked<Formula> {
        let mut metrics = Vec::new();
        let mut meanings = Vec::new();
        for name in expression.names() {
            let derived = self.derived.iter().find(|derived| derived.name == *name);
            meanings.push(match (derived, self.params.get(name), metric_named(name)) {
                (Some(derived), ..) => derived.formula.steps_over(&mut metrics),
                (_, Some(_), Some(_)) => {
                    return Err(
                        node.malformed(format!("`{name}` is both a param and a metric"), "rename the param")
                    );
                }
                (_, Some(value), None) => vec![Step::Number(value)],
                (_, None, Some(metric)) => Formula::of(self.include(metric, node)?).steps_over(&mut metrics),
                (_, None, None) => return Err(self.unknown(name, node, true)),
            });
        }
        let Some(steps) = expression.substitute(&meanings, limits::EXPRESSION_LENGTH) else {
            let cause = format!("written out, it is longer than the limit of {}", limits::EXPRESSION_LENGTH);
            return Err(node.malformed(cause, "build it from fewer derived metrics"));
        };
        Ok(Formula::new(steps, metrics))
    }

    /// Checks that results will have a metric or derived metric of this name.
    pub fn reported(&mut self, name: &str, node: &Node) -> Checked<String> {
        match metric_named(name) {
            Some(metric) => self.include(metric, node).map(|_| name.to_owned()),
            None if self.derived.iter().any(|derived| derived.name == name) => Ok(name.to_owned()),
            None => Err(self.unknown(name, node, false)),
        }
    }

    fn unknown(&self, name: &str, node: &Node, params_fit: bool) -> Fault {
        let derived = self.derived.iter().map(|derived| derived.name.clone());
        let params = self.params.names().filter(|_| params_fit).map(str::to_owned);
        let metrics =
            self.measure.metrics(self.system).into_iter().take(200).map(|metric| metric.to_string());
        let others = PLAIN_METRICS.map(|(name, _)| name.to_owned());
        let what = if params_fit { "neither a metric nor a param" } else { "not a metric" };
        let remedy = instead_of(
            name,
            metrics.chain(derived).chain(params).chain(others).collect::<indexmap::IndexSet<_>>(),
        );
        node.malformed(format!("`{}` is {what}", excerpt(name)), remedy)
    }

    fn include(&mut self, metric: Metric, node: &Node) -> Checked<Metric> {
        use Metric::*;
        let lacking = |why: &str, remedy: &str| {
            Err(node.out_of_range(format!("there is no `{metric}`, as {why}"), remedy))
        };
        let servers = self.system.only_station().map(|station| station.servers);
        match metric {
            Power | EnergyPerJob | PowerVariance | JobsTimesPower if !self.has_power() => {
                return lacking(
                    "a station has no `power`",
                    "give each a line like power = { busy = 200, idle = 120 }",
                );
            }
            WaitingTime
                if self.system.groups().iter().any(|station| station.scheduler != Discipline::Fifo) =>
            {
                return lacking("only fifo has a wait before service", "use `response_time`");
            }
            ResponseTimeBin(bin) if bin >= self.measure.bin_count() => {
                return lacking(
                    "there is no such bin",
                    "under [measure], give edges like size_bins = [0, 1, inf]",
                );
            }
            ProbOnJobs { on, .. } if servers.is_none_or(|servers| on > servers) => {
                return lacking("it needs a single station with that many servers", "use `prob_jobs_n`");
            }
            ResponseTimeQuantile(quantile) if !self.measure.quantiles.contains(&quantile) => {
                self.measure.quantiles.push(quantile);
            }
            ResponseTimeVariance | JobsInSystemVariance | PowerVariance | JobsTimesPower => {
                self.measure.variances = true
            }
            ProbJobs(jobs) | ProbOnJobs { jobs, .. } => {
                self.measure.state_probabilities = self.measure.state_probabilities.max(Some(jobs));
            }
            _ => return Ok(metric),
        }
        self.measure.validate(self.system).map_err(|error| node.out_of_range(error.cause, error.remedy))?;
        Ok(metric)
    }

    pub fn claims(&mut self, root: &Node) -> Checked<Vec<Claim>> {
        let Some(nodes) = root.get("claim") else { return Ok(Vec::new()) };
        nodes.at_most(limits::ENTRIES)?.each().iter().map(|node| self.claim(node)).collect()
    }

    fn claim(&mut self, node: &Node) -> Checked<Claim> {
        node.allow(&["name", "metric", "equals", "expect"])?;
        let metric = node.require("metric", "\"response_time\"")?;
        let metric = self.reported(metric.text()?.trim(), metric)?;
        let equals = node.require("equals", "\"1 / (mu - lambda)\"")?;
        let value = equals.number(self.params).map_err(|mut fault| {
            let names = equals.expression().map_or(&[][..], |expression| expression.names());
            let unknown = names.iter().find(|name| self.params.get(name).is_none());
            if unknown.is_some_and(|name| metric_named(name).is_some()) {
                fault.problem.remedy =
                    "a formula uses only params; combine metrics under [derived], and name that as `metric`"
                        .to_owned();
            }
            fault
        })?;
        let name = match node.get("name") {
            Some(name) => name.text()?.to_owned(),
            None => format!("{metric} = {}", equals.text().map_or(value.to_string(), str::to_owned)),
        };
        let expect =
            node.get("expect").map(|expect| expect.choice(&[("agrees", true), ("disagrees", false)]));
        Ok(Claim { name, metric, value, expect_agrees: expect.unwrap_or(Ok(true))? })
    }
}

fn measure(table: &Node, params: &Params<'_>) -> Checked<Measure> {
    allow(table, &KEYS)?;
    let mut measure = Measure::default();
    for (key, node) in table.entries()? {
        match &**key {
            "quantiles" => {
                let quantile =
                    |node: &Node| Quantile::new(node.number(params)?).map_err(|error| node.blame(error));
                measure.quantiles = node.each().iter().map(quantile).collect::<Checked<_>>()?;
            }
            "variances" => measure.variances = node.boolean()?,
            "state_probabilities" => {
                measure.state_probabilities =
                    Some(node.count(0, wattq_model::limits::DETAILED_METRICS, params)?);
            }
            _ => measure.size_bins = node.numbers(params)?,
        }
    }
    Ok(measure)
}

/// The metric that displays as `name`.
fn metric_named(name: &str) -> Option<Metric> {
    if let Some(&(_, metric)) = PLAIN_METRICS.iter().find(|(known, _)| *known == name) {
        return Some(metric);
    }
    let metric = if let Some(state) = name.strip_prefix("fraction_") {
        Metric::Fraction(State::ALL.into_iter().find(|known| known.name() == state)?)
    } else if let Some(digits) = name.strip_prefix("response_time_p") {
        Metric::ResponseTimeQuantile(Quantile::new(format!("0.{digits}").parse().ok()?).ok()?)
    } else if let Some(bin) = name.strip_prefix("response_time_bin_") {
        Metric::ResponseTimeBin(bin.parse().ok()?)
    } else if let Some(jobs) = name.strip_prefix("prob_jobs_") {
        Metric::ProbJobs(jobs.parse().ok()?)
    } else {
        let (on, jobs) = name.strip_prefix("prob_on_")?.split_once("_jobs_")?;
        Metric::ProbOnJobs { on: on.parse().ok()?, jobs: jobs.parse().ok()? }
    };
    (metric.to_string() == name).then_some(metric)
}
