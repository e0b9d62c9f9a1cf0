//! Turns a job's arrival and departure into a response time, across restarts of the clock.

use std::collections::VecDeque;

use super::Recorder;
use crate::Job;

#[derive(Clone, Copy, Default)]
pub(crate) struct Departure {
    pub(crate) response: f64,
    pub(crate) wait: f64,
    pub(crate) size: f64,
    pub(crate) station: u32,
    /// The low bits of the job's id, which are all of it in any run short enough to list its jobs.
    pub(crate) id: u32,
}

/// An earlier stretch between restarts, some of whose jobs are still there.
struct Epoch {
    first_id: u64,
    /// What has been taken off the clock since.
    shifted: f64,
    jobs_left: usize,
    measured: bool,
}

/// Collects departures in blocks. Measuring starts and stops at a restart, so one comparison for each job tells
/// both that its arrival time is on the present clock and whether it counts.
#[derive(Default)]
pub(crate) struct Departures {
    first_id: u64,
    measuring: bool,
    current: Vec<Departure>,
    /// Measured jobs of earlier epochs.
    late: Vec<Departure>,
    earlier: VecDeque<Epoch>,
    /// Departures that are not in `current`.
    counted: u64,
}

impl Departures {
    #[inline(always)]
    pub(crate) fn add(&mut self, job: &Job, now: f64, service: f64, station: u32) {
        let (response, size, id) = (now - job.arrival, job.size, job.id);
        if id >= self.first_id {
            self.current.push(Departure { response, wait: response - service, size, station, id: id as u32 });
        } else {
            self.add_late(id, response, response - service, size, station);
        }
    }

    /// Takes the fields apart: a whole departure would pass through memory, on the usual path too.
    #[cold]
    fn add_late(&mut self, id: u64, response: f64, wait: f64, size: f64, station: u32) {
        let place = self.earlier.partition_point(|epoch| epoch.first_id <= id) - 1;
        let epoch = &mut self.earlier[place];
        if epoch.measured {
            let (response, wait) = (response + epoch.shifted, wait + epoch.shifted);
            // What is left of a wait of 0 is rounding.
            let wait = if wait > 64.0 * f64::EPSILON * (epoch.shifted + response) { wait } else { 0.0 };
            self.late.push(Departure { response: response.max(0.0), wait, size, station, id: id as u32 });
        }
        self.counted += 1;
        epoch.jobs_left -= 1;
        if epoch.jobs_left == 0 {
            self.earlier.remove(place);
        }
    }

    pub(crate) fn flush(&mut self, recorder: &mut Recorder<'_>) {
        if self.measuring {
            recorder.absorb(&self.current);
        }
        recorder.absorb(&self.late);
        self.counted += self.current.len() as u64;
        self.current.clear();
        self.late.clear();
    }

    /// Starts an epoch, after a flush. `first_id` is the next job to arrive.
    pub(crate) fn restart(&mut self, shift: f64, first_id: u64, measuring: bool) {
        let jobs = (first_id - self.counted) as usize;
        let jobs_left = jobs - self.earlier.iter().map(|epoch| epoch.jobs_left).sum::<usize>();
        if jobs_left > 0 {
            let ended = Epoch { first_id: self.first_id, shifted: 0.0, jobs_left, measured: self.measuring };
            self.earlier.push_back(ended);
        }
        self.earlier.iter_mut().for_each(|epoch| epoch.shifted += shift);
        (self.first_id, self.measuring) = (first_id, measuring);
    }

    /// All departures so far, measured or not.
    pub(crate) fn count(&self) -> u64 {
        self.counted + self.current.len() as u64
    }

    pub(crate) fn is_measuring(&self) -> bool {
        self.measuring
    }

    pub(crate) fn earlier_epochs(&self) -> usize {
        self.earlier.len()
    }

    /// The measured jobs of earlier epochs that have not left.
    pub(crate) fn awaited(&self) -> usize {
        self.earlier.iter().filter(|epoch| epoch.measured).map(|epoch| epoch.jobs_left).sum()
    }
}
