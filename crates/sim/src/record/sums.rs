//! The totals of a station or a farm. They add over replications, and every mean is a ratio of them.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};
use wattq_model::{Measure, Metric, State, Station, System};

#[derive(Clone, Copy)]
pub(crate) enum Field {
    Jobs,
    Response,
    ResponseSquared,
    Wait,
    Time,
    JobsSquaredTime,
    PowerSquaredTime,
    JobsPowerTime,
    JobTime,
    Off,
    Setup,
    Busy,
    Idle,
    Cycles,
    Energy,
}

const FIELD_COUNT: usize = Field::Energy as usize + 1;

impl Field {
    /// Those for which a farm's total is the sum over its stations.
    pub(super) const ADDITIVE: [Self; 11] = {
        use Field::*;
        [Jobs, Response, ResponseSquared, Wait, JobTime, Off, Setup, Busy, Idle, Cycles, Energy]
    };

    pub(crate) fn time_in(state: State) -> Self {
        [Self::Off, Self::Setup, Self::Busy, Self::Idle][state as usize]
    }
}

/// Whether power or a metric depends on how many jobs a station has, beyond whether it has any.
pub(crate) fn counts_matter(station: &Station, measure: &Measure) -> bool {
    let busy_draws = station.power.as_ref().map_or(&[][..], |power| &power.busy);
    measure.variances
        || measure.state_probabilities.is_some()
        || busy_draws.iter().any(|&draw| draw != busy_draws[0])
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sums {
    fields: [f64; FIELD_COUNT],
    /// Jobs and response time for each size bin; then time with n jobs; then that for each number of servers on.
    tables: Vec<f64>,
    servers: u32,
    bins: u32,
    levels: u32,
    variances: bool,
}

impl Sums {
    pub(crate) fn for_station(measure: &Measure, station: &Station) -> Self {
        Self::new(measure, station.servers, station.servers + 2)
    }

    pub(crate) fn for_farm(measure: &Measure, system: &System) -> Self {
        Self::new(measure, system.server_count(), 1)
    }

    fn new(measure: &Measure, servers: usize, rows: usize) -> Self {
        let (bins, levels) = (measure.bin_count(), measure.state_probabilities.map_or(0, |most| most + 1));
        Self {
            fields: [0.0; FIELD_COUNT],
            tables: vec![0.0; 2 * bins + rows * levels],
            servers: servers as u32,
            bins: bins as u32,
            levels: levels as u32,
            variances: measure.variances,
        }
    }

    /// Itself, if anything needs [`add_detail`](Self::add_detail).
    pub(crate) fn if_detailed(self) -> Option<Self> {
        (self.variances || self.levels > 0).then_some(self)
    }

    /// Books a stretch of time for the variances and state probabilities.
    #[inline]
    pub(crate) fn add_detail(&mut self, time: f64, jobs: usize, on: usize, power: f64) {
        let count = jobs as f64;
        self[Field::JobsSquaredTime] += time * count * count;
        self[Field::PowerSquaredTime] += time * power * power;
        self[Field::JobsPowerTime] += time * count * power;
        if jobs < self.levels as usize {
            for cell in [self.level_cell(0, jobs), self.level_cell(on + 1, jobs)] {
                // A farm has no rows by servers on.
                if let Some(total) = self.tables.get_mut(cell) {
                    *total += time;
                }
            }
        }
    }

    /// Books the time that servers spent in each state, at a constant draw in each.
    pub(crate) fn add_server_time(&mut self, time_in: [f64; 4], draws: [f64; 4]) {
        for ((state, time), draw) in State::ALL.into_iter().zip(time_in).zip(draws) {
            self[Field::time_in(state)] += time;
            self[Field::Energy] += time * draw;
        }
        self[Field::Time] += time_in.iter().sum::<f64>() / f64::from(self.servers);
    }

    #[inline]
    pub(super) fn add_to_bin(&mut self, bin: usize, response: f64) {
        self.tables[2 * bin] += 1.0;
        self.tables[2 * bin + 1] += response;
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.cells_mut().zip(other.fields.iter().chain(&other.tables)).for_each(|(sum, more)| *sum += more);
    }

    pub(crate) fn take_from(&mut self, other: &mut Self) {
        self.add(other);
        other.cells_mut().for_each(|cell| *cell = 0.0);
    }

    fn cells_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.fields.iter_mut().chain(&mut self.tables)
    }

    fn level_cell(&self, row: usize, jobs: usize) -> usize {
        2 * self.bins as usize + row * self.levels as usize + jobs
    }

    /// The jobs that a metric is taken over.
    pub(super) fn jobs_behind(&self, metric: Metric) -> f64 {
        match metric {
            Metric::ResponseTimeBin(bin) if bin < self.bins as usize => self.tables[2 * bin],
            _ => self[Field::Jobs],
        }
    }

    /// A metric of these sums less those of `without`. It is NaN if it was not measured, or there is no data for it.
    pub(super) fn value(&self, metric: Metric, without: Option<&Self>) -> f64 {
        let sum = |field: Field| self[field] - without.map_or(0.0, |part| part[field]);
        let cell = |cell: usize| match self.tables.get(cell) {
            Some(total) => total - without.map_or(0.0, |part| part.tables[cell]),
            None => f64::NAN,
        };
        let per_job = |field: Field| sum(field) / sum(Field::Jobs);
        let per_time = |field: Field| sum(field) / sum(Field::Time);
        // What is left of a constant's variance is rounding.
        let variance = |square: f64, mean: f64| match square - mean * mean {
            rest if rest < 1e-11 * square => 0.0,
            rest => rest,
        };
        let value = match metric {
            Metric::ResponseTime => per_job(Field::Response),
            Metric::WaitingTime => per_job(Field::Wait),
            Metric::JobsInSystem => per_time(Field::JobTime),
            Metric::Throughput => per_time(Field::Jobs),
            Metric::Fraction(state) => per_time(Field::time_in(state)) / f64::from(self.servers),
            Metric::CycleRate => per_time(Field::Cycles),
            Metric::Power => per_time(Field::Energy),
            Metric::EnergyPerJob => per_job(Field::Energy),
            Metric::ResponseTimeVariance => {
                variance(per_job(Field::ResponseSquared), per_job(Field::Response))
            }
            Metric::JobsInSystemVariance if self.variances => {
                variance(per_time(Field::JobsSquaredTime), per_time(Field::JobTime))
            }
            Metric::PowerVariance if self.variances => {
                variance(per_time(Field::PowerSquaredTime), per_time(Field::Energy))
            }
            Metric::JobsTimesPower if self.variances => per_time(Field::JobsPowerTime),
            Metric::ResponseTimeBin(bin) if bin < self.bins as usize => cell(2 * bin + 1) / cell(2 * bin),
            Metric::ProbJobs(jobs) if jobs < self.levels as usize => {
                cell(self.level_cell(0, jobs)) / sum(Field::Time)
            }
            Metric::ProbOnJobs { on, jobs } if jobs < self.levels as usize => {
                cell(self.level_cell(on + 1, jobs)) / sum(Field::Time)
            }
            _ => f64::NAN,
        };
        if value.is_finite() { value.max(0.0) } else { f64::NAN }
    }
}

impl Index<Field> for Sums {
    type Output = f64;

    #[inline(always)]
    fn index(&self, field: Field) -> &f64 {
        &self.fields[field as usize]
    }
}

impl IndexMut<Field> for Sums {
    #[inline(always)]
    fn index_mut(&mut self, field: Field) -> &mut f64 {
        &mut self.fields[field as usize]
    }
}
