//! The entry point: picks the fastest way to run a replication.

use wattq_model::{Discipline, Measure, System};

use crate::driver::Driver;
use crate::network::{Context, Farm, Network, Place, Pool, Server, Split};
use crate::record::{Recorder, Sums};
use crate::replication::{Progress, Watcher};
use crate::scheduler::{Fifo, Las, Ps, Srpt};
use crate::{
    Census, JobRecord, Policies, Replication, Router, Scheduler, SimError, SleepRule, Tally, Timeline,
    recursion,
};

/// A system to be simulated, and what to measure on it.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    system: &'a System,
    measure: &'a Measure,
    watcher: Watcher<'a>,
    shortcuts: bool,
}

impl<'a> Simulation<'a> {
    /// `measure` should have passed [`Measure::validate`] for this system.
    pub fn new(system: &'a System, measure: &'a Measure) -> Self {
        Self { system, measure, watcher: &|_| true, shortcuts: true }
    }

    /// Calls `watcher` every few milliseconds with the jobs since its last call. If it answers `false`, the run stops.
    pub fn watched(self, watcher: &'a (dyn Fn(u64) -> bool + Sync)) -> Self {
        Self { watcher, ..self }
    }

    /// Takes all events in order of time, even where a recursion or running stations apart would be faster.
    pub fn on_event_loop(self) -> Self {
        Self { shortcuts: false, ..self }
    }

    /// Runs one replication.
    pub fn run(&self, replication: &Replication) -> Result<Tally, SimError> {
        self.run_described(replication, false).map(|(tally, _)| tally)
    }

    /// Runs one replication, and also lists its measured jobs in order of arrival. That takes memory for each.
    pub fn run_listing_jobs(&self, replication: &Replication) -> Result<(Tally, Vec<JobRecord>), SimError> {
        self.run_described(replication, true)
    }

    /// Runs one replication under the caller's policies.
    pub fn run_with<S: Scheduler, Z: SleepRule, R: Router>(
        &self,
        replication: &Replication,
        policies: &Policies<S, Z, R>,
    ) -> Result<Tally, SimError> {
        self.perform(replication, policies, Measuring { listing: false }).map(|(tally, _)| tally)
    }

    /// Shows how the system fills from empty: the census after each of `count` equal parts of `replication.jobs`.
    /// A trace has no such start, and stays empty.
    pub fn observe(&self, replication: &Replication, count: u64) -> Result<Vec<Census>, SimError> {
        self.perform_described(replication, Observing { count })
    }

    /// Runs the first `replication.jobs` jobs and no more, and notes all that happens. It is meant for a few dozen.
    pub fn timeline(&self, replication: &Replication) -> Timeline {
        self.perform(replication, &Policies::described(), Drawing)
    }

    fn run_described(&self, replication: &Replication, listing: bool) -> Measured {
        if self.shortcuts {
            let (mut recorder, mut progress) = (self.recorder(), Progress::new(self.watcher));
            recorder.journal = listing.then(Vec::new);
            let model = (self.system, self.measure);
            if let Some(arrived) = recursion::run(model, replication, &mut recorder, &mut progress) {
                return finish(recorder, progress, arrived?, 0);
            }
        }
        self.perform_described(replication, Measuring { listing })
    }

    /// A single server gets an event loop compiled for its scheduler.
    fn perform_described<T: Task>(&self, replication: &Replication, task: T) -> T::Output {
        let policies = Policies::described();
        let single = self.system.only_station().filter(|station| station.servers == 1);
        match single.map(|station| station.scheduler) {
            Some(Discipline::Fifo) => self.on_server(replication, &policies, Fifo::default(), task),
            Some(Discipline::Ps) => self.on_server(replication, &policies, Ps::default(), task),
            Some(Discipline::Las) => self.on_server(replication, &policies, Las::default(), task),
            Some(Discipline::Srpt) => self.on_server(replication, &policies, Srpt::default(), task),
            _ => self.perform(replication, &policies, task),
        }
    }

    fn perform<T: Task, S: Scheduler, Z: SleepRule, R: Router>(
        &self,
        replication: &Replication,
        policies: &Policies<S, Z, R>,
        task: T,
    ) -> T::Output {
        let station = self.system.only_station();
        if let Some(station) = station.filter(|station| station.servers == 1) {
            return self.on_server(replication, policies, (policies.scheduler)(station), task);
        }
        let context = Context::new(self.system, policies, replication);
        if let Some(station) = station {
            let detail = Sums::for_station(self.measure, station).if_detailed();
            let pool = Pool::new(ONLY, (policies.sleep)(station), detail, &context);
            return task.on(self.driver(pool, context, replication), replication);
        }
        let farm = Farm::new((self.system, self.measure), policies, replication, &context);
        if T::MAY_SPLIT && self.shortcuts && farm.can_split() {
            return task.on(self.driver(Split::new(farm), context, replication), replication);
        }
        task.on(self.driver(farm, context, replication), replication)
    }

    fn on_server<T: Task, S, Z: SleepRule, R>(
        &self,
        replication: &Replication,
        policies: &Policies<S, Z, R>,
        scheduler: impl Scheduler,
        task: T,
    ) -> T::Output {
        let context = Context::new(self.system, policies, replication);
        let server =
            Server::new(ONLY, (scheduler, (policies.sleep)(&self.system.groups()[0])), false, &context);
        task.on(self.driver(server, context, replication), replication)
    }

    fn driver<N: Network>(
        &self,
        network: N,
        context: Context<'a>,
        replication: &Replication,
    ) -> Driver<'a, N> {
        Driver::new(
            (network, context),
            (self.system, replication),
            self.recorder(),
            Progress::new(self.watcher),
        )
    }

    fn recorder(&self) -> Recorder<'a> {
        Recorder::new(self.system, self.measure)
    }
}

const ONLY: Place = Place { station: 0, group: 0 };

type Measured = Result<(Tally, Vec<JobRecord>), SimError>;

fn finish(mut recorder: Recorder<'_>, mut progress: Progress<'_>, arrived: u64, hurried: u64) -> Measured {
    progress.report(arrived)?;
    let mut jobs = recorder.journal.take().unwrap_or_default();
    jobs.sort_by_key(|job| job.id);
    Ok((recorder.finish(arrived, hurried), jobs))
}

/// Something to do with an event loop, whatever its network.
trait Task {
    type Output;
    /// Whether it can do without events in order of time.
    const MAY_SPLIT: bool = true;

    fn on<N: Network>(self, driver: Driver<'_, N>, replication: &Replication) -> Self::Output;
}

struct Measuring {
    listing: bool,
}

impl Task for Measuring {
    type Output = Measured;

    fn on<N: Network>(self, mut driver: Driver<'_, N>, replication: &Replication) -> Measured {
        driver.recorder.journal = self.listing.then(Vec::new);
        let (hurried, arrived) = (driver.measure(replication)?, driver.arrived());
        finish(driver.recorder, driver.progress, arrived, hurried)
    }
}

struct Observing {
    count: u64,
}

impl Task for Observing {
    type Output = Result<Vec<Census>, SimError>;

    fn on<N: Network>(self, mut driver: Driver<'_, N>, replication: &Replication) -> Self::Output {
        let censuses = driver.observe(self.count, replication.jobs / self.count.max(1))?;
        driver.progress.report(driver.arrived())?;
        Ok(censuses)
    }
}

struct Drawing;

impl Task for Drawing {
    type Output = Timeline;
    const MAY_SPLIT: bool = false;

    fn on<N: Network>(self, mut driver: Driver<'_, N>, replication: &Replication) -> Timeline {
        driver.timeline(replication.jobs.max(1) as usize)
    }
}
