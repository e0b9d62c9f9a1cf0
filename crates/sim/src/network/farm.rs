//! Several stations, with their events in one order, and the routers that choose among them.

use std::ops::Range;
use std::slice;

use rand_pcg::Pcg64Mcg;
use wattq_engine::Timers;
use wattq_model::Station;

use super::member::{Member, forward};
use crate::builder::Builder;
use crate::context::Context;
use crate::controls::Outlook;
use crate::node::{Arrive, Node};
use crate::random::{Purpose, generator};
use crate::record::Sums;
use crate::speed::shortest_service;
use crate::{Census, DescribedRouter, Job, Replication, Router};

/// A job that has been given its station, and is still to be handed over.
#[derive(Clone, Copy, Default)]
pub(super) struct Routed {
    pub(super) job: Job,
    pub(super) station: u32,
    /// The size of the batch that the job belongs to.
    pub(super) batch: u32,
}

enum Chooser<'a> {
    Only,
    Described(Box<DescribedRouter>),
    Own(Box<dyn Router + 'a>),
}

/// Stations that one router chooses among: all of them, or in a network the copies of one.
struct Tier<'a> {
    stations: Range<usize>,
    chooser: Chooser<'a>,
}

/// Variances and state probabilities of the whole, which do not follow from those of the stations.
struct Detail {
    sums: Sums,
    last_event: f64,
    powers: Vec<f64>,
    power: f64,
}

pub(crate) struct Farm<'a> {
    members: Vec<Member<'a>>,
    /// Each station's next event. Stations affect each other only through arrivals, so ties need no order.
    events: Timers,
    jobs: Vec<u32>,
    total_jobs: usize,
    /// Each station's group.
    groups: Vec<u32>,
    /// Empty if each has one station.
    tiers: Vec<Tier<'a>>,
    draws_sizes: bool,
    /// About the time that one more job adds to the work of all servers.
    time_per_job: f64,
    generator: Pcg64Mcg,
    detail: Option<Detail>,
}

impl<'a> Farm<'a> {
    pub(crate) fn new(
        builder: &Builder<'a>,
        replication: &Replication,
        blank: &[Sums],
        context: &Context<'_>,
    ) -> Self {
        let (system, members) = (builder.system, builder.members(blank, context));
        let mut first = 0;
        let tier = |groups: &[Station]| {
            let stations = first..first + groups.iter().map(|group| group.copies).sum::<usize>();
            first = stations.end;
            let described = || Chooser::Described(Box::new(DescribedRouter::new(system.routing(), groups)));
            let chooser = match stations.len() {
                1 => Chooser::Only,
                _ => builder.policies.own_router(system).map_or_else(described, Chooser::Own),
            };
            Tier { stations, chooser }
        };
        let sets = if system.is_network() {
            system.groups().iter().map(slice::from_ref).collect()
        } else {
            vec![system.groups()]
        };
        let tiers =
            if sets.len() == members.len() { Vec::new() } else { sets.into_iter().map(tier).collect() };
        let detail = blank.get(members.len()).and_then(Sums::if_detailed).map(|sums| {
            let powers: Vec<f64> = members.iter().map(|member| member.power(context)).collect();
            Detail { sums, last_event: 0.0, power: powers.iter().sum(), powers }
        });
        let mut events = Timers::new(members.len());
        let pending = members.iter().map(|member| forward!(member, next_event())).enumerate();
        pending.filter(|(_, time)| time.is_finite()).for_each(|(station, time)| events.set(station, time));
        Self {
            events,
            jobs: vec![0; members.len()],
            total_jobs: 0,
            members,
            groups: system
                .groups()
                .iter()
                .zip(0..)
                .flat_map(|(it, group)| std::iter::repeat_n(group, it.copies))
                .collect(),
            tiers,
            draws_sizes: system.groups().iter().any(|group| group.size.is_some()),
            time_per_job: shortest_service(system) / system.server_count() as f64,
            generator: generator(replication, Purpose::Routing),
            detail,
        }
    }

    /// Whether the stations can run apart: neither the router nor a metric of the whole looks at them together.
    pub(crate) fn can_split(&self) -> bool {
        let ignores_queues = self.tiers.first().is_some_and(|tier| match &tier.chooser {
            Chooser::Only => false,
            Chooser::Described(router) => router.ignores_queues(),
            Chooser::Own(router) => router.ignores_queues(),
        });
        ignores_queues && self.detail.is_none() && !self.draws_sizes
    }

    pub(super) fn stations(&self) -> usize {
        self.members.len()
    }

    #[inline(always)]
    pub(super) fn group_of(&self, station: usize) -> usize {
        self.groups[station] as usize
    }

    /// Chooses a station of a tier.
    #[inline(always)]
    pub(super) fn route(&mut self, tier: usize) -> usize {
        let Some(Tier { stations, chooser }) = self.tiers.get_mut(tier) else { return tier };
        stations.start
            + match chooser {
                Chooser::Only => 0,
                Chooser::Described(router) => router.route(&self.jobs[stations.clone()], &mut self.generator),
                Chooser::Own(router) => router.route(&self.jobs[stations.clone()], &mut self.generator),
            }
    }

    /// Takes in a batch at a station, with the sizes of that station if it has its own.
    #[inline(always)]
    pub(super) fn admit_at(
        &mut self,
        station: usize,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        mut job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let group = self.draws_sizes.then(|| self.groups[station] as usize);
        let sized = |context: &mut Context<'_>| {
            let job = job(context);
            let own = group.and_then(|group| context.groups[group].sizes.as_mut());
            Job { size: own.map_or(job.size, |sizes| sizes.draw()), ..job }
        };
        forward!(&mut self.members[station], admit(now, batch, context, sized));
        self.follow(station, now, context);
    }

    /// Runs one station alone through its arrivals. The farm takes no note until [`Self::bring_all_to`].
    pub(super) fn work_through(&mut self, station: usize, arrivals: &[Routed], context: &mut Context<'_>) {
        match &mut self.members[station] {
            Member::Server(server) => work_through(server, arrivals, context),
            Member::General(station) => work_through(station.as_mut(), arrivals, context),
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
        let next_event = forward!(member, next_event());
        if next_event != self.events.get(station) {
            self.events.set(station, next_event);
        }
        let after = forward!(member, jobs()) as u32;
        let before = std::mem::replace(&mut self.jobs[station], after);
        self.total_jobs = self.total_jobs + after as usize - before as usize;
        let tier = if self.tiers.len() == 1 { 0 } else { self.group_of(station) };
        let Some(Tier { stations, chooser }) = self.tiers.get_mut(tier) else { return };
        match chooser {
            Chooser::Only => {}
            Chooser::Described(router) => router.changed(station - stations.start, before, after),
            Chooser::Own(router) => router.changed(station - stations.start, before, after),
        }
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

fn work_through(station: &mut impl Arrive, arrivals: &[Routed], context: &mut Context<'_>) {
    let mut taken = 0;
    while let Some(&Routed { job, batch, .. }) = arrivals.get(taken) {
        station.run_until(job.arrival, context);
        station.admit(job.arrival, batch as usize, context, |_| {
            taken += 1;
            arrivals[taken - 1].job
        });
    }
}

impl Node for Farm<'_> {
    #[inline(always)]
    fn next_event(&self) -> f64 {
        self.events.earliest().0
    }

    #[inline(never)]
    fn fire(&mut self, now: f64, context: &mut Context<'_>) {
        let station = self.events.earliest().1;
        forward!(&mut self.members[station], fire(now, context));
        self.follow(station, now, context);
    }

    fn preload(&mut self, station: usize, job: Job, context: &mut Context<'_>) {
        self.admit_at(station, 0.0, 1, context, |_| job);
    }

    fn begin(&mut self, context: &mut Context<'_>) {
        for station in 0..self.members.len() {
            forward!(&mut self.members[station], begin(context));
            self.follow(station, 0.0, context);
        }
    }

    fn close(&mut self, now: f64, context: &mut Context<'_>) {
        for station in 0..self.members.len() {
            forward!(&mut self.members[station], close(now, context));
            self.follow(station, now, context);
        }
    }

    fn census(&self) -> Census {
        self.members.iter().map(|member| forward!(member, census())).fold(Census::default(), Census::plus)
    }

    #[inline(always)]
    fn outlook(&self, now: f64) -> Outlook {
        match &self.members[..] {
            [only] => forward!(only, outlook(now)),
            _ => Outlook { work: self.total_jobs as f64 * self.time_per_job, ..Outlook::default() },
        }
    }

    fn jobs_at(&self, station: usize) -> usize {
        self.jobs[station] as usize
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

impl Arrive for Farm<'_> {
    #[inline(never)]
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        job: impl FnMut(&mut Context<'_>) -> Job,
    ) {
        let station = self.route(0);
        self.admit_at(station, now, batch, context, job);
    }
}
