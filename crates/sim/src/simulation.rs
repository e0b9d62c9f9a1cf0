//! The entry point: what can be asked of a system, and the fastest way to run it.

use wattq_model::{Discipline, Measure, Span, System};

use crate::context::{Context, Place};
use crate::controls::Sampler;
use crate::driver::{Driver, Looped};
use crate::fast::{self, Server, ServerOrder, StaysBusy};
use crate::network::{Builder, Farm, Network, Split};
use crate::policies::Makers;
use crate::record::{Journal, Recorder};
use crate::replication::{Progress, Watcher};
use crate::scheduler::{Fifo, Las, Marks, Priority, Ps, Srpt};
use crate::station::GeneralStation;
use crate::task::{Done, Task};
use crate::{
    Census, ErasedPolicies, JobRecord, Outcome, Policies, Replication, Router, Scheduler, SimError,
    SleepRule, Tally, Timeline,
};

static DESCRIBED: Policies = Policies::described();

/// The lengths of the runs that look for a growing queue. Each is tried only if the one before left a doubt.
const JOBS_TO_SEE_GROWTH: [u64; 3] = [1 << 19, 1 << 21, 1 << 23];
/// A round that no runner uses.
const GROWTH_ROUND: u64 = u64::MAX;

/// A system to be simulated, and what to measure on it.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    system: &'a System,
    measure: &'a Measure,
    policies: &'a dyn Makers,
    watcher: Watcher<'a>,
    shortcuts: bool,
    controls: bool,
}

impl<'a> Simulation<'a> {
    /// `measure` should have passed [`Measure::validate`] for this system.
    pub fn new(system: &'a System, measure: &'a Measure) -> Self {
        Self { system, measure, policies: &DESCRIBED, watcher: &|_| true, shortcuts: true, controls: false }
    }

    /// Calls `watcher` every few milliseconds with the jobs since its last call. If it answers `false`, the run stops.
    pub fn watched(self, watcher: &'a (dyn Fn(u64) -> bool + Sync)) -> Self {
        Self { watcher, ..self }
    }

    /// Uses the caller's policies in all that it runs.
    pub fn under(self, policies: &'a ErasedPolicies) -> Self {
        Self { policies: policies.0.as_ref(), ..self }
    }

    /// Also collects [control variates](Tally::controls). The jobs stay the same.
    pub fn with_controls(self) -> Self {
        Self { controls: true, ..self }
    }

    /// Takes all events in order of time on general stations, even where a shortcut would be faster.
    pub fn on_event_loop(self) -> Self {
        Self { shortcuts: false, ..self }
    }

    /// Runs one replication.
    pub fn run(&self, replication: &Replication) -> Result<Tally, SimError> {
        self.perform(Task::Measure, replication, None).map(Done::into_tally)
    }

    /// Runs one replication under the caller's policies.
    pub fn run_with<S: Scheduler, Z: SleepRule, R: Router>(
        &self,
        replication: &Replication,
        policies: &Policies<S, Z, R>,
    ) -> Result<Tally, SimError> {
        Simulation { policies, ..*self }.run(replication)
    }

    /// Runs one replication, and gives `sink` each measured job when it has left. This takes no memory for them.
    pub fn log_jobs(
        &self,
        replication: &Replication,
        sink: &mut dyn FnMut(&JobRecord),
    ) -> Result<Tally, SimError> {
        self.perform(Task::Log, replication, Some(sink)).map(Done::into_tally)
    }

    /// Runs one replication, and also lists its measured jobs in order of arrival. That takes memory for each.
    /// Their `wait` holds only where the system has a waiting time.
    pub fn run_listing_jobs(&self, replication: &Replication) -> Result<(Tally, Vec<JobRecord>), SimError> {
        self.listing(Task::Measure, replication).map(|(done, jobs)| (done.into_tally(), jobs))
    }

    /// Shows how the system fills from empty: the census after each of `count` equal parts of `replication.jobs`.
    /// A replay or a horizon has no such start, and stays empty.
    pub fn observe(&self, replication: &Replication, count: u64) -> Result<Vec<Census>, SimError> {
        let states = self.perform(Task::Observe(count), replication, None)?.into_states();
        Ok(states.into_iter().map(|(_, census)| census).collect())
    }

    /// Runs the first `replication.jobs` jobs and no more, and notes all that happens. It is meant for a few dozen.
    pub fn timeline(&self, replication: &Replication) -> Timeline {
        let Ok((done, jobs)) = self.on_event_loop().listing(Task::Trace, replication) else {
            return Timeline::default();
        };
        let served = jobs.into_iter().filter(|job| job.outcome == Outcome::Served);
        Timeline { jobs: served.map(|job| (job.arrival, job)).collect(), states: done.into_states() }
    }

    /// A station, counting copies, whose queue keeps growing for millions of jobs. It is for systems whose
    /// [stability](System::stability) is unknown, and takes from a tenth of a second to a few seconds.
    pub fn growing_station(&self, seed: u64) -> Result<Option<usize>, SimError> {
        let least = match self.system.span() {
            Span::Steady => 0,
            // Each part of the run must hold the quiet time of a period.
            Span::Periodic(_) => (32.0 * self.system.jobs_per_span().unwrap_or(0.0)) as u64,
            _ => return Ok(None),
        };
        let mut growing = None;
        for (index, jobs) in (0..).zip(JOBS_TO_SEE_GROWTH) {
            let replication = Replication::new(seed, index, 0, jobs.max(least)).in_round(GROWTH_ROUND);
            growing = self.perform(Task::FindGrowth, &replication, None)?.into_station();
            if growing.is_none() || jobs < least {
                break;
            }
        }
        Ok(growing)
    }

    fn listing(&self, task: Task, replication: &Replication) -> Result<(Done, Vec<JobRecord>), SimError> {
        let mut jobs = Vec::new();
        let done = self.perform(task, replication, Some(&mut |job| jobs.push(*job)))?;
        jobs.sort_by_key(|job| job.id);
        Ok((done, jobs))
    }

    fn perform(
        &self,
        task: Task,
        replication: &Replication,
        journal: Option<Journal<'_>>,
    ) -> Result<Done, SimError> {
        let Self { system, measure, policies, .. } = *self;
        let (mut recorder, mut progress) = (Recorder::new(system, measure), Progress::new(self.watcher));
        recorder.journal = journal.map(|journal| journal as _);
        let mut sampler =
            (self.controls && task == Task::Measure).then(|| Sampler::new(system, replication)).flatten();
        let is_described = self.shortcuts && policies.describes_stations();
        if is_described
            && matches!(task, Task::Measure | Task::Log)
            && let Some(arrived) = fast::recursion::run(
                (system, measure),
                replication,
                &mut recorder,
                &mut progress,
                sampler.as_mut(),
            )
        {
            let arrived = arrived?;
            progress.report(arrived)?;
            return Ok(Done::Tally(recorder.finish(arrived, 0, sampler.map(Sampler::finish))));
        }
        // A shortcut for one server does not know when a job that shares it first got a share.
        let shortcuts = is_described && task != Task::Log;
        let run = Run {
            simulation: self,
            task,
            replication,
            context: Context::new(system, policies, replication),
            recorder,
            progress,
            sampler,
        };
        match system.only_station().filter(|station| station.size.is_none() && !system.is_network()) {
            Some(station) => run.on_station(fast::server_order(system)(station).filter(|_| shortcuts)),
            None => run.on_farm(&Builder { system, measure, policies, shortcuts }),
        }
    }
}

/// A replication that has all but its stations.
struct Run<'s, 'a> {
    simulation: &'s Simulation<'a>,
    task: Task,
    replication: &'s Replication,
    context: Context<'a>,
    recorder: Recorder<'a>,
    progress: Progress<'a>,
    sampler: Option<Sampler>,
}

impl Run<'_, '_> {
    const ONLY: Place = Place { station: 0, group: 0 };

    /// A plain single server gets an event loop compiled for its scheduler.
    fn on_station(self, order: Option<ServerOrder>) -> Result<Done, SimError> {
        match order {
            Some(ServerOrder::Described(Discipline::Fifo)) => self.on_server(Fifo::default()),
            Some(ServerOrder::Described(Discipline::Ps)) => self.on_server(Ps::<Marks>::default()),
            Some(ServerOrder::Described(Discipline::Las)) => self.on_server(Las::default()),
            Some(ServerOrder::Described(Discipline::Srpt)) => self.on_server(Srpt::default()),
            Some(ServerOrder::ByPriority) => {
                let scheduler = Priority::new(&self.context.levels);
                self.on_server(scheduler)
            }
            _ => {
                let Simulation { system, policies, .. } = *self.simulation;
                let mut station = GeneralStation::new(
                    system,
                    Self::ONLY,
                    policies,
                    &self.recorder.blank()[0],
                    &self.context,
                );
                self.on(&mut station)
            }
        }
    }

    fn on_server(self, scheduler: impl StaysBusy) -> Result<Done, SimError> {
        let is_even = fast::shares_evenly(self.simulation.system, self.simulation.measure);
        let mut server = Server::new(Self::ONLY, scheduler, is_even, &self.context);
        self.on(&mut server)
    }

    fn on_farm(self, builder: &Builder<'_>) -> Result<Done, SimError> {
        let (system, replication) = (builder.system, self.replication);
        let farm = Farm::new(builder, replication, self.recorder.blank(), &self.context);
        let feeds_back =
            system.horizon().is_some() || system.classes().iter().any(|class| class.arrivals.is_closed());
        if system.is_network() {
            self.on(&mut Network::new(farm, system, replication))
        } else if self.simulation.shortcuts && farm.can_split() && !feeds_back {
            self.on(&mut Split::new(farm))
        } else {
            self.on(&mut { farm })
        }
    }

    fn on(self, node: &mut dyn Looped) -> Result<Done, SimError> {
        let Self { simulation, task, replication, context, recorder, progress, sampler } = self;
        let runs_ahead = simulation.shortcuts
            && fast::is_plain_stream(simulation.system)
            && !simulation.system.is_network();
        let driver =
            Driver::new((node, context), (simulation.system, replication), (recorder, progress), runs_ahead);
        task.perform(driver, simulation.measure, replication, sampler)
    }
}
