//! A farm whose routing ignores the queues. Its stations are independent, so each can work through many arrivals
//! in one go, while its data are in the cache.

use wattq_engine::NEVER;

use super::farm::{Farm, Routed};
use crate::context::Context;
use crate::controls::Outlook;
use crate::node::{Arrive, Node};
use crate::record::Sums;
use crate::{Census, Job};

pub(crate) struct Split<'a> {
    farm: Farm<'a>,
    /// Jobs that have arrived, and that their stations have not yet seen.
    routed: Vec<Routed>,
    by_station: Vec<Routed>,
    ends: Vec<u32>,
    /// Once arrivals have ended, events come in order of time again.
    closed: bool,
}

impl<'a> Split<'a> {
    const JOBS_PER_STATION: usize = 16;
    const LEAST_JOBS: usize = 1024;

    pub(crate) fn new(farm: Farm<'a>) -> Self {
        Self {
            ends: vec![0; farm.stations()],
            farm,
            routed: Vec::new(),
            by_station: Vec::new(),
            closed: false,
        }
    }

    /// Sorts the jobs by station, by counting, and lets each station take its own.
    fn hand_over(&mut self, context: &mut Context<'_>) {
        self.ends.fill(0);
        self.routed.iter().for_each(|routed| self.ends[routed.station as usize] += 1);
        self.ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.by_station.resize(self.routed.len(), Routed::default());
        for routed in self.routed.drain(..) {
            let place = &mut self.ends[routed.station as usize];
            self.by_station[*place as usize] = routed;
            *place += 1;
        }
        let mut start = 0;
        for (station, &end) in self.ends.iter().enumerate() {
            self.farm.work_through(station, &self.by_station[start..end as usize], context);
            start = end as usize;
        }
    }
}

impl Node for Split<'_> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        if self.closed { self.farm.next_event() } else { NEVER }
    }

    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        self.farm.fire(now, context);
    }

    fn catch_up(&mut self, context: &mut Context<'_>) {
        self.hand_over(context);
        self.farm.bring_all_to(context.clock.now(), context);
    }

    fn preload(&mut self, station: usize, job: Job, context: &mut Context<'_>) {
        self.farm.preload(station, job, context);
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        self.catch_up(context);
        self.closed = true;
        self.farm.close(now, context);
    }

    fn census(&self) -> Census {
        self.farm.census()
    }

    /// Its stations are behind the clock.
    #[inline(always)]
    fn outlook(&self, _: f64) -> Outlook {
        Outlook::default()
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

impl Arrive for Split<'_> {
    #[inline(always)]
    fn admit(
        &mut self,
        _: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let station = self.farm.route(0) as u32;
        for _ in 0..batch {
            self.routed.push(Routed { job: job(context), station, batch: batch as u32 });
        }
        if self.routed.len() >= Self::LEAST_JOBS.max(Self::JOBS_PER_STATION * self.ends.len()) {
            self.hand_over(context);
        }
    }
}
