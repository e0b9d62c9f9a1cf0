//! Adds up the measured jobs of one replication.

use std::slice;

use wattq_model::{Measure, System, limits};

use super::responses::Collector;
use super::{Departure, Field, Sums, Tally};

/// What happened to one measured job.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct JobRecord {
    /// Its place in the order of arrival, from 0.
    pub id: u64,
    /// The station that served it.
    pub station: usize,
    /// Its work.
    pub size: f64,
    /// The time from its arrival to the start of its service, under FIFO.
    pub wait: f64,
    /// The time from its arrival to its departure.
    pub response: f64,
}

const JOB_FIELDS: [Field; 4] = [Field::Jobs, Field::Response, Field::ResponseSquared, Field::Wait];

pub(crate) struct Recorder<'a> {
    /// One for each station and, in a farm, a last for the whole.
    pub(crate) sums: Vec<Sums>,
    /// Each station's [`JOB_FIELDS`], packed close since every departure adds to them.
    job_sums: Vec<[f64; 4]>,
    /// None without quantiles; else one for the whole, after one for each station of a small farm.
    collectors: Vec<Collector>,
    edges: &'a [f64],
    pub(crate) journal: Option<Vec<JobRecord>>,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(system: &System, measure: &'a Measure) -> Self {
        let mut sums: Vec<Sums> =
            system.stations().map(|station| Sums::for_station(measure, station)).collect();
        let stations = sums.len();
        sums.extend((stations > 1).then(|| Sums::for_farm(measure, system)));
        let collectors = match stations {
            _ if measure.quantiles.is_empty() => 0,
            ..=limits::STATIONS_WITH_QUANTILES => sums.len(),
            _ => 1,
        };
        let collectors = (0..collectors).map(|_| Collector::new(system)).collect();
        Self {
            sums,
            job_sums: vec![[0.0; 4]; stations],
            collectors,
            edges: &measure.size_bins,
            journal: None,
        }
    }

    pub(crate) fn absorb(&mut self, departures: &[Departure]) {
        if let [only] = self.job_sums.as_mut_slice() {
            // Summing a block apart keeps the totals in registers, and loses fewer digits.
            *only = plus(*only, departures.iter().map(terms).fold([0.0; 4], plus));
        } else {
            for departure in departures {
                let sums = &mut self.job_sums[departure.station as usize];
                *sums = plus(*sums, terms(departure));
            }
        }
        if let Some((whole, stations)) = self.collectors.split_last_mut() {
            whole.add(departures);
            for departure in if stations.is_empty() { &[] } else { departures } {
                stations[departure.station as usize].add(slice::from_ref(departure));
            }
        }
        if !self.edges.is_empty() {
            self.add_to_bins(departures);
        }
        if let Some(journal) = &mut self.journal {
            journal.extend(departures.iter().map(|&Departure { response, wait, size, station, id }| {
                JobRecord { id: u64::from(id), station: station as usize, size, wait, response }
            }));
        }
    }

    fn add_to_bins(&mut self, departures: &[Departure]) {
        let whole = self.sums.len() - 1;
        for departure in departures {
            let edges_below = self.edges.partition_point(|&edge| edge <= departure.size);
            if (1..self.edges.len()).contains(&edges_below) {
                self.sums[departure.station as usize].add_to_bin(edges_below - 1, departure.response);
                if whole > 0 {
                    self.sums[whole].add_to_bin(edges_below - 1, departure.response);
                }
            }
        }
    }

    /// The sum of the response times at a station.
    pub(crate) fn total_response(&self, station: usize) -> f64 {
        self.job_sums[station][1]
    }

    pub(crate) fn finish(mut self, jobs_simulated: u64, jobs_hurried: u64) -> Tally {
        for (sums, totals) in self.sums.iter_mut().zip(self.job_sums) {
            JOB_FIELDS.into_iter().zip(totals).for_each(|(field, total)| sums[field] = total);
        }
        if let [first, .., whole] = self.sums.as_mut_slice() {
            whole[Field::Time] = first[Field::Time];
            let (whole, stations) = self.sums.split_last_mut().expect("a farm has sums of its own");
            for field in Field::ADDITIVE {
                whole[field] = stations.iter().map(|station| station[field]).sum();
            }
        }
        let responses = self.collectors.into_iter().map(Collector::finish).collect();
        Tally { sums: self.sums, responses, jobs_simulated, jobs_hurried }
    }
}

#[inline(always)]
fn terms(&Departure { response, wait, .. }: &Departure) -> [f64; 4] {
    [1.0, response, response * response, wait]
}

#[inline(always)]
fn plus(a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
    std::array::from_fn(|term| a[term] + b[term])
}
