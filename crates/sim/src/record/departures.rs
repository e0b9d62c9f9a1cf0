//! Turns a job's arrival and departure into a response time, across restarts of the clock.

use std::collections::VecDeque;

use wattq_model::System;

use crate::job::Tag;
use crate::{Job, Outcome};

#[derive(Clone, Copy, Default)]
pub(crate) struct Departure {
    pub(crate) response: f64,
    pub(crate) wait: f64,
    pub(crate) size: f64,
    /// When it left, on the clock of that moment.
    pub(crate) end: f64,
    pub(crate) tag: Tag,
    pub(crate) station: u32,
    /// The low bits of the job's id, which are all of it in any run short enough to list its jobs.
    pub(crate) id: u32,
}

impl Departure {
    /// That of a job which arrived on the present clock. `wait` gives its waiting time from its response time.
    #[inline(always)]
    pub(crate) fn of(job: &Job, end: f64, station: u32, wait: impl Fn(f64) -> f64) -> Self {
        let (&Job { id, size, tag, .. }, response) = (job, end - job.arrival);
        Self { response, wait: wait(response), size, end, tag, station, id: id as u32 }
    }
}

/// A departure with the way that it came about.
pub(crate) type Exit = (Departure, Outcome);

/// An earlier stretch between restarts, some of whose jobs are still there.
struct Epoch {
    first_id: u64,
    /// What has been taken off the clock since.
    shifted: f64,
    jobs_left: usize,
    measured: bool,
}

/// The jobs of a class, and their integral as departure times less arrival times, which needs no order of events.
#[derive(Clone, Copy, Default)]
struct Presence {
    jobs: f64,
    area: f64,
}

/// Numbers jobs as they enter, and collects their departures in blocks. Measuring starts and stops at a restart, so
/// one comparison for each job tells both that its arrival time is on the present clock and whether it counts.
#[derive(Default)]
pub(crate) struct Departures {
    entered: u64,
    first_id: u64,
    measuring: bool,
    current: Vec<Departure>,
    /// Whether something must react to each departure at once: the next station, or a user.
    hands_on: bool,
    pub(crate) onward: Vec<Exit>,
    /// Measured jobs of earlier epochs.
    late: Vec<Departure>,
    /// Measured jobs that were not served.
    lost: Vec<Exit>,
    earlier: VecDeque<Epoch>,
    /// Departures that are not in `current`.
    counted: u64,
    origin: f64,
    /// Empty unless classes are reported.
    classes: Vec<Presence>,
    has_uncounted: bool,
}

impl Departures {
    pub(crate) fn of_jobs(system: &System) -> Self {
        Self {
            hands_on: system.classes().iter().any(|class| class.arrivals.is_closed()),
            classes: vec![Presence::default(); if system.has_classes() { system.classes().len() } else { 0 }],
            ..Self::default()
        }
    }

    /// For the visits of a network.
    pub(crate) fn of_visits(system: &System) -> Self {
        Self { hands_on: true, has_uncounted: system.horizon().is_some(), ..Self::default() }
    }

    /// Numbers a job whose class is not reported.
    #[inline(always)]
    pub(crate) fn next_id(&mut self) -> u64 {
        self.entered += 1;
        self.entered - 1
    }

    #[inline(always)]
    pub(crate) fn enter(&mut self, class: usize, now: f64) -> u64 {
        if let Some(Presence { jobs, area }) = self.classes.get_mut(class) {
            (*jobs, *area) = (*jobs + 1.0, *area - now);
        }
        self.next_id()
    }

    /// The time since a job arrived.
    #[inline(always)]
    pub(crate) fn age(&self, job: &Job, now: f64) -> f64 {
        if job.id >= self.first_id { now - job.arrival } else { self.late_age(job.id, now - job.arrival) }
    }

    #[cold]
    fn late_age(&self, id: u64, on_old_clock: f64) -> f64 {
        (on_old_clock + self.earlier[self.epoch_of(id)].shifted).max(0.0)
    }

    fn epoch_of(&self, id: u64) -> usize {
        self.earlier.partition_point(|epoch| epoch.first_id <= id) - 1
    }

    /// Books a served job. `wait` gives its waiting time from its response time.
    #[inline(always)]
    pub(crate) fn serve(&mut self, job: &Job, end: f64, station: u32, wait: impl Fn(f64) -> f64) {
        let &Job { id, arrival, size, tag } = job;
        if id >= self.first_id {
            self.current.push(Departure::of(job, end, station, wait));
            if self.hands_on {
                self.hand_on_last();
            }
        } else {
            let response = self.late_age(id, end - arrival);
            self.serve_late(id, (response, wait(response)), (size, tag), end, station);
        }
    }

    /// Whether serving a job takes no more than to list its [departure](Departure::of).
    #[inline(always)]
    pub(crate) fn only_lists_served(&self) -> bool {
        self.earlier.is_empty() && !self.hands_on
    }

    /// Lends that list to a loop that adds to it directly.
    #[inline(always)]
    pub(crate) fn lend_served(&mut self) -> Vec<Departure> {
        std::mem::take(&mut self.current)
    }

    /// Takes it back, and numbers the jobs that have `entered` meanwhile.
    #[inline(always)]
    pub(crate) fn take_back_served(&mut self, served: Vec<Departure>, entered: usize) {
        (self.current, self.entered) = (served, self.entered + entered as u64);
    }

    #[inline(never)]
    fn hand_on_last(&mut self) {
        self.onward.extend(self.current.last().map(|&departure| (departure, Outcome::Served)));
    }

    /// Takes the fields apart: a whole job would pass through memory, on the usual path too.
    #[cold]
    fn serve_late(
        &mut self,
        id: u64,
        (response, wait): (f64, f64),
        (size, tag): (f64, Tag),
        end: f64,
        station: u32,
    ) {
        // What is left of a wait of 0 is rounding.
        let rounding = 64.0 * f64::EPSILON * (self.earlier[self.epoch_of(id)].shifted + response);
        let wait = if wait > rounding { wait } else { 0.0 };
        let departure = Departure { response, wait, size, end, tag, station, id: id as u32 };
        if self.count_apart(id, (departure, Outcome::Served)) {
            self.late.push(departure);
        }
    }

    /// Books a job that leaves unserved, after waiting for `wait` in all.
    pub(crate) fn lose(&mut self, job: &Job, end: f64, station: u32, wait: f64, outcome: Outcome) {
        let &Job { id, size, tag, .. } = job;
        let exit = (
            Departure { response: self.age(job, end), wait, size, end, tag, station, id: id as u32 },
            outcome,
        );
        if self.count_apart(id, exit) {
            self.lost.push(exit);
        }
    }

    /// Counts a departure that does not go into `current`, and tells whether it is measured.
    fn count_apart(&mut self, id: u64, exit: Exit) -> bool {
        self.counted += 1;
        note_absence(&mut self.classes, &exit.0);
        if self.hands_on {
            self.onward.push(exit);
        }
        if id >= self.first_id {
            return self.measuring;
        }
        let place = self.epoch_of(id);
        let Epoch { jobs_left, measured, .. } = &mut self.earlier[place];
        *jobs_left -= 1;
        let measured = *measured;
        if *jobs_left == 0 {
            self.earlier.remove(place);
        }
        measured
    }

    /// Passes on the measured departures so far: the served ones, and the others.
    pub(crate) fn flush(&mut self, mut record: impl FnMut(&[Departure], &[Exit])) {
        self.counted += self.current.len() as u64;
        if !self.classes.is_empty() {
            self.current.iter().for_each(|departure| note_absence(&mut self.classes, departure));
        }
        if self.has_uncounted {
            let counts = |departure: &Departure| departure.tag.window() != Tag::UNCOUNTED;
            self.current.retain(counts);
            self.late.retain(counts);
            self.lost.retain(|exit| counts(&exit.0));
        }
        if self.measuring {
            record(&self.current, &[]);
        }
        if !self.late.is_empty() || !self.lost.is_empty() {
            record(&self.late, &self.lost);
        }
        self.current.clear();
        self.late.clear();
        self.lost.clear();
    }

    /// Starts an epoch, after a flush.
    pub(crate) fn restart(&mut self, shift: f64, measuring: bool) {
        let jobs_left = self.present() - self.earlier.iter().map(|epoch| epoch.jobs_left).sum::<usize>();
        if jobs_left > 0 {
            let ended = Epoch { first_id: self.first_id, shifted: 0.0, jobs_left, measured: self.measuring };
            self.earlier.push_back(ended);
        }
        self.earlier.iter_mut().for_each(|epoch| epoch.shifted += shift);
        self.classes.iter_mut().for_each(|class| class.area += class.jobs * shift);
        (self.first_id, self.measuring, self.origin) = (self.entered, measuring, self.origin + shift);
    }

    /// After a flush: for each class, the integral of its jobs since the last call.
    pub(crate) fn take_class_areas(&mut self, now: f64) -> impl Iterator<Item = f64> {
        self.classes
            .iter_mut()
            .map(move |Presence { jobs, area }| std::mem::replace(area, -*jobs * now) + *jobs * now)
    }

    #[inline(always)]
    pub(crate) fn entered(&self) -> u64 {
        self.entered
    }

    pub(crate) fn present(&self) -> usize {
        (self.entered - self.counted) as usize - self.current.len()
    }

    /// The time since the replication began at which the clock read 0.
    pub(crate) fn origin(&self) -> f64 {
        self.origin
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

#[inline(always)]
fn note_absence(classes: &mut [Presence], departure: &Departure) {
    if let Some(Presence { jobs, area }) = classes.get_mut(departure.tag.class()) {
        (*jobs, *area) = (*jobs - 1.0, *area + departure.end);
    }
}
