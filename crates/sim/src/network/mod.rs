//! The parts that jobs pass through: a single server, a pool, or a farm of either.

mod farm;
mod levels;
mod pool;
mod server;
mod split;

use wattq_engine::Clock;
use wattq_model::{State, Station, System};

pub(crate) use self::{farm::Farm, pool::Pool, server::Server, split::Split};
use crate::random::{Delays, Purpose};
use crate::record::{Departures, Sums};
use crate::{Draws, Job, Policies, Replication, SpeedRule};

/// Jobs and servers at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Census {
    jobs: usize,
    servers: [usize; 4],
}

impl Census {
    /// The jobs in the system.
    pub fn jobs(&self) -> usize {
        self.jobs
    }

    /// The servers in a state.
    pub fn servers(&self, state: State) -> usize {
        self.servers[state as usize]
    }
}

/// Which station this is, and which of the system's groups describes it.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) station: u32,
    pub(crate) group: u32,
}

/// What the copies of a station share.
pub(crate) struct Group<'a> {
    station: &'a Station,
    delays: Delays<'a>,
    speed: Box<dyn SpeedRule>,
}

/// What all stations of a replication share.
pub(crate) struct Context<'a> {
    /// It stands at the arrival that is next or under way. Events before that are given their own time.
    pub(crate) clock: Clock,
    pub(crate) departures: Departures,
    /// The number of jobs so far.
    pub(crate) arrived: u64,
    sizes: Draws<'a>,
    groups: Vec<Group<'a>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new<S, Z, R>(
        system: &'a System,
        policies: &Policies<S, Z, R>,
        replication: &Replication,
    ) -> Self {
        let sizes = match system.arrivals().trace().and_then(|trace| trace.sizes()) {
            Some(series) => Draws::recorded(series),
            None => Draws::new(system.size(), replication, Purpose::Sizes),
        };
        let group = |(index, station)| Group {
            station,
            delays: Delays::new(station, index, replication),
            speed: (policies.speed)(station),
        };
        let groups = system.groups().iter().enumerate().map(group).collect();
        Self { clock: Clock::default(), departures: Departures::default(), arrived: 0, sizes, groups }
    }

    #[inline(always)]
    fn new_job(&mut self, now: f64) -> Job {
        self.arrived += 1;
        Job { id: self.arrived - 1, arrival: now, size: self.sizes.draw() }
    }

    #[inline(always)]
    fn group(&self, place: Place) -> &Group<'a> {
        &self.groups[place.group as usize]
    }

    #[inline(always)]
    fn delays(&mut self, place: Place) -> &mut Delays<'a> {
        &mut self.groups[place.group as usize].delays
    }
}

/// The arrivals that are to come before the driver next looks up.
pub(crate) struct Stretch<'s, 'a, B> {
    pub(crate) gaps: &'s mut Draws<'a>,
    pub(crate) batch: B,
    /// It ends when this many jobs have arrived, or an arrival would be past `horizon`.
    pub(crate) end: u64,
    pub(crate) horizon: f64,
}

impl<B> Stretch<'_, '_, B> {
    #[inline(always)]
    pub(crate) fn is_over(&self, arrived: u64, next_arrival: f64) -> bool {
        arrived >= self.end || next_arrival > self.horizon
    }
}

/// Something that takes arrivals and has events of its own.
pub(crate) trait Network {
    /// The time of the next completion, end of setup or idle timer.
    fn next_event(&self) -> f64;

    /// Carries out that event. `now` is its time, or short of it by no more than rounding.
    fn fire(&mut self, now: f64, context: &mut Context<'_>);

    /// Takes in a batch of at least one job, calling `job` for each.
    fn admit(
        &mut self,
        now: f64,
        batch: usize,
        context: &mut Context<'_>,
        job: impl FnMut(&mut Context<'_>) -> Job,
    );

    /// Takes in a batch of new jobs.
    #[inline(always)]
    fn arrive(&mut self, now: f64, batch: usize, context: &mut Context<'_>) {
        self.admit(now, batch, context, |context| context.new_job(now));
    }

    /// Carries out every event up to `time`, and those at that instant too: arrivals come last.
    #[inline(always)]
    fn run_until(&mut self, time: f64, context: &mut Context<'_>) {
        let instant = context.clock.end_of_instant(time);
        loop {
            let next = self.next_event();
            if next > instant {
                return;
            }
            self.fire(if next < time { next } else { time }, context);
        }
    }

    /// Does any work that was put off, up to the clock's time.
    fn catch_up(&mut self, _: &mut Context<'_>) {}

    /// Right after an arrival, may take further events and arrivals in a tighter loop than the driver's.
    /// Returns the time of the first arrival that it has not taken.
    #[inline(always)]
    fn run_ahead(
        &mut self,
        next_arrival: f64,
        _: &mut Stretch<'_, '_, impl FnMut() -> usize>,
        _: &mut Context<'_>,
    ) -> f64 {
        next_arrival
    }

    /// Tells that no more jobs will come, so that none waits for `wake_after` forever.
    fn close(&mut self, now: f64, context: &mut Context<'_>);

    fn census(&self) -> Census;

    /// Adds the time since the last call to `sums`: one for each station and, in a farm, a last for the whole.
    fn settle(&mut self, now: f64, context: &Context<'_>, sums: &mut [Sums]);

    /// Follows a restart of the clock.
    fn shift(&mut self, amount: f64);
}
