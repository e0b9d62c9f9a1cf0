//! A network: jobs enter at the first station, and go on from one to the next until they leave.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;
use wattq_model::System;

use super::farm::Farm;
use crate::context::Context;
use crate::controls::Outlook;
use crate::job::Tag;
use crate::node::{Arrive, Node};
use crate::random::{Purpose, generator};
use crate::record::{Departure, Sums};
use crate::{Census, Job, Outcome, Replication};

/// A job from its entry to its exit, in one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Journey {
    job: Job,
    wait: f64,
    work: f64,
    was_cold: bool,
}

/// Where the served jobs of a group go.
enum Onward {
    /// All to this group, or out.
    Always(Option<usize>),
    /// Each group with the total share up to and including it.
    ByShare(Vec<(f64, usize)>, Pcg64Mcg),
}

impl Onward {
    fn new(next: &[(usize, f64)], generator: Pcg64Mcg) -> Self {
        let mut total = 0.0;
        let running = next.iter().filter(|&&(_, share)| share > 0.0).map(|&(group, share)| {
            total += share;
            (total, group)
        });
        let bounds: Vec<(f64, usize)> = running.collect();
        match bounds[..] {
            [] => Self::Always(None),
            [(1.0, group)] => Self::Always(Some(group)),
            _ => Self::ByShare(bounds, generator),
        }
    }

    #[inline(always)]
    fn choose(&mut self) -> Option<usize> {
        match self {
            Self::Always(group) => *group,
            Self::ByShare(bounds, generator) => {
                let point = generator.random::<f64>();
                bounds.get(bounds.partition_point(|&(bound, _)| bound <= point)).map(|&(_, group)| group)
            }
        }
    }
}

/// The jobs under way. A visit carries the place of its job here.
#[derive(Default)]
struct Journeys {
    places: Vec<Journey>,
    vacant: Vec<u32>,
}

impl Journeys {
    /// Takes a job in, and returns its first visit.
    #[inline(always)]
    fn open(&mut self, job: Job, context: &mut Context<'_>) -> Job {
        let place = self.vacant.pop().map_or(self.places.len(), |place| place as usize);
        self.places.resize(self.places.len().max(place + 1), Journey::default());
        self.places[place] = Journey { job, ..Journey::default() };
        visit(&job, place, job.arrival, context)
    }
}

#[inline(always)]
fn visit(job: &Job, journey: usize, now: f64, context: &mut Context<'_>) -> Job {
    debug_assert!(journey < Tag::MOST_JOURNEYS);
    Job { id: context.visits.next_id(), arrival: now, size: job.size, tag: job.tag.on_journey(journey) }
}

pub(crate) struct Network<'a> {
    farm: Farm<'a>,
    onward: Vec<Onward>,
    journeys: Journeys,
}

impl<'a> Network<'a> {
    pub(crate) fn new(farm: Farm<'a>, system: &System, replication: &Replication) -> Self {
        let groups = system.groups().iter().enumerate();
        let onward =
            groups.map(|(group, it)| Onward::new(&it.next, generator(replication, Purpose::Next { group })));
        Self { farm, onward: onward.collect(), journeys: Journeys::default() }
    }

    /// Sends on the jobs whose visits have ended. They are arrivals, so they wait for all other events of the instant.
    #[inline(never)]
    fn hand_on(&mut self, now: f64, context: &mut Context<'_>) {
        let mut taken = 0;
        while let Some(&(departure, outcome)) = context.visits.onward.get(taken) {
            if self.farm.next_event() <= context.clock.end_of_instant(now) {
                break;
            }
            taken += 1;
            self.send_on(departure, outcome, now, context);
        }
        if taken == context.visits.onward.len() {
            context.visits.onward.clear();
        } else {
            context.visits.onward.drain(..taken);
        }
    }

    #[inline(always)]
    fn send_on(&mut self, departure: Departure, outcome: Outcome, now: f64, context: &mut Context<'_>) {
        let (place, served) = (departure.tag.journey(), outcome == Outcome::Served);
        let journey = &mut self.journeys.places[place];
        journey.wait += departure.wait;
        journey.work += departure.size;
        journey.was_cold |= departure.tag.is_cold();
        let from = self.farm.group_of(departure.station as usize);
        if let Some(group) = if served { self.onward[from].choose() } else { None } {
            let (station, job) = (self.farm.route(group), &journey.job);
            return self.farm.admit_at(station, now, 1, context, |context| visit(job, place, now, context));
        }
        let Journey { job, wait, work, was_cold } = *journey;
        self.journeys.vacant.push(place as u32);
        let job = Job { size: work, tag: job.tag.cold_if(was_cold), ..job };
        if served {
            context.jobs_mut().serve(&job, now, departure.station, |_| wait);
        } else {
            context.jobs_mut().lose(&job, now, departure.station, wait, outcome);
        }
    }
}

impl Node for Network<'_> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.farm.next_event()
    }

    #[inline(never)]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        self.farm.fire(now, context);
        self.hand_on(now, context);
    }

    fn preload(&mut self, station: usize, job: Job, context: &mut Context<'_>) {
        let visit = self.journeys.open(job, context);
        self.farm.preload(station, visit, context);
    }

    fn begin(&mut self, context: &mut Context<'_>) {
        self.farm.begin(context);
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        self.farm.close(now, context);
    }

    fn census(&self) -> Census {
        self.farm.census()
    }

    #[inline(always)]
    fn outlook(&self, now: f64) -> Outlook {
        self.farm.outlook(now)
    }

    fn jobs_at(&self, station: usize) -> usize {
        self.farm.jobs_at(station)
    }

    fn settle(&mut self, now: f64, context: &Context<'_>, sums: &mut [Sums]) {
        self.farm.settle(now, context, sums);
    }

    fn shift(&mut self, amount: f64) {
        self.farm.shift(amount);
    }
}

impl Arrive for Network<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        self.farm.admit(now, batch, context, |context| self.journeys.open(job(context), context));
        if !context.visits.onward.is_empty() {
            self.hand_on(now, context);
        }
    }
}
