//! Several stations behind a router.

use std::iter::repeat_n;

use rand_pcg::Pcg64Mcg;
use wattq_engine::Timers;
use wattq_model::{Measure, System};

use super::split::Routed;
use super::{Census, Context, Network, Place, Pool, Server};
use crate::random::{Purpose, generator};
use crate::record::{Sums, counts_matter};
use crate::{Job, Policies, Replication, Router, Scheduler, SleepRule};

enum Member<S, Z> {
    Server(Server<S, Z>),
    Pool(Box<Pool<Z>>),
}

impl<S: Scheduler, Z: SleepRule> Member<S, Z> {
    fn power(&self, context: &Context<'_>) -> f64 {
        match self {
            Self::Server(server) => server.power(context),
            Self::Pool(pool) => pool.power(),
        }
    }
}

macro_rules! forward {
    ($member:expr, $method:ident($($argument:expr),*)) => {
        match $member {
            Member::Server(server) => server.$method($($argument),*),
            Member::Pool(pool) => pool.$method($($argument),*),
        }
    };
}

/// Variances and state probabilities of the whole, which do not follow from those of the stations.
struct Detail {
    sums: Sums,
    last_event: f64,
    powers: Vec<f64>,
    power: f64,
}

pub(crate) struct Farm<S, Z, R> {
    members: Vec<Member<S, Z>>,
    /// Each station's next event. Stations affect each other only through arrivals, so ties need no order.
    events: Timers,
    jobs: Vec<u32>,
    total_jobs: usize,
    router: R,
    generator: Pcg64Mcg,
    detail: Option<Detail>,
}

impl<S: Scheduler, Z: SleepRule, R: Router> Farm<S, Z, R> {
    pub(crate) fn new(
        (system, measure): (&System, &Measure),
        policies: &Policies<S, Z, R>,
        replication: &Replication,
        context: &Context<'_>,
    ) -> Self {
        let groups = system.groups().iter().zip(0..).flat_map(|pair| repeat_n(pair, pair.0.copies));
        let members: Vec<Member<S, Z>> = groups
            .zip(0..)
            .map(|((station, group), index)| {
                let (place, sleep) = (Place { station: index, group }, (policies.sleep)(station));
                if station.servers == 1 {
                    let alike = context.group(place).speed.is_constant() && !counts_matter(station, measure);
                    Member::Server(Server::new(place, ((policies.scheduler)(station), sleep), alike, context))
                } else {
                    let detail = Sums::for_station(measure, station).if_detailed();
                    Member::Pool(Box::new(Pool::new(place, sleep, detail, context)))
                }
            })
            .collect();
        let detail = Sums::for_farm(measure, system).if_detailed().map(|sums| {
            let powers: Vec<f64> = members.iter().map(|member| member.power(context)).collect();
            Detail { sums, last_event: 0.0, power: powers.iter().sum(), powers }
        });
        Self {
            events: Timers::new(members.len()),
            jobs: vec![0; members.len()],
            total_jobs: 0,
            members,
            router: (policies.router)(system),
            generator: generator(replication, Purpose::Routing),
            detail,
        }
    }

    /// Whether the stations can run apart: neither the router nor a metric of the whole looks at them together.
    pub(crate) fn can_split(&self) -> bool {
        self.router.ignores_queues() && self.detail.is_none()
    }

    pub(super) fn stations(&self) -> usize {
        self.members.len()
    }

    #[inline(always)]
    pub(super) fn route(&mut self) -> usize {
        self.router.route(&self.jobs, &mut self.generator)
    }

    /// Runs one station alone through its arrivals. The farm takes no note until [`Self::bring_all_to`].
    pub(super) fn work_through(&mut self, station: usize, arrivals: &[Routed], context: &mut Context<'_>) {
        match &mut self.members[station] {
            Member::Server(server) => work_through(server, arrivals, context),
            Member::Pool(pool) => work_through(pool.as_mut(), arrivals, context),
        }
    }

    pub(super) fn bring_all_to(&mut self, now: f64, context: &mut Context<'_>) {
        for station in 0..self.members.len() {
            forward!(&mut self.members[station], run_until(now, context));
            self.follow(station, now, context);
        }
    }

    /// Takes note of what has just changed at a station.
    #[inline(always)]
    fn follow(&mut self, station: usize, now: f64, context: &Context<'_>) {
        if self.detail.is_some() {
            self.follow_in_detail(station, now, context);
        }
        let member = &self.members[station];
        self.events.set(station, forward!(member, next_event()));
        let after = forward!(member, jobs()) as u32;
        let before = std::mem::replace(&mut self.jobs[station], after);
        self.total_jobs = self.total_jobs + after as usize - before as usize;
        self.router.changed(station, before, after);
    }

    #[inline(never)]
    fn follow_in_detail(&mut self, station: usize, now: f64, context: &Context<'_>) {
        if let Some(detail) = &mut self.detail {
            let elapsed = now - std::mem::replace(&mut detail.last_event, now);
            detail.sums.add_detail(elapsed, self.total_jobs, 0, detail.power);
            let power = self.members[station].power(context);
            detail.power += power - std::mem::replace(&mut detail.powers[station], power);
        }
    }
}

fn work_through(station: &mut impl Network, arrivals: &[Routed], context: &mut Context<'_>) {
    let mut taken = 0;
    while let Some(&Routed { job, batch, .. }) = arrivals.get(taken) {
        station.run_until(job.arrival, context);
        station.admit(job.arrival, batch as usize, context, |_| {
            taken += 1;
            arrivals[taken - 1].job
        });
    }
}

impl<S: Scheduler, Z: SleepRule, R: Router> Network for Farm<S, Z, R> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.events.earliest().0
    }

    #[inline]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        let station = self.events.earliest().1;
        forward!(&mut self.members[station], fire(now, context));
        self.follow(station, now, context);
    }

    #[inline]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let station = self.route();
        forward!(&mut self.members[station], admit(now, batch, context, job));
        self.follow(station, now, context);
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        for station in 0..self.members.len() {
            forward!(&mut self.members[station], close(now, context));
            self.follow(station, now, context);
        }
    }

    fn census(&self) -> Census {
        let mut servers = [0; 4];
        for census in self.members.iter().map(|member| forward!(member, census())) {
            servers.iter_mut().zip(census.servers).for_each(|(total, more)| *total += more);
        }
        Census { jobs: self.total_jobs, servers }
    }

    fn settle(&mut self, now: f64, context: &Context<'_>, sums: &mut [Sums]) {
        self.follow_in_detail(0, now, context);
        self.members.iter_mut().for_each(|member| forward!(member, settle(now, context, sums)));
        if let Some(detail) = &mut self.detail {
            sums[self.members.len()].take_from(&mut detail.sums);
        }
    }

    fn shift(&mut self, amount: f64) {
        self.members.iter_mut().for_each(|member| forward!(member, shift(amount)));
        self.events.shift(amount);
        if let Some(detail) = &mut self.detail {
            detail.last_event -= amount;
            // A running total gathers rounding errors.
            detail.power = detail.powers.iter().sum();
        }
    }
}
