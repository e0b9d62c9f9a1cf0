//! Which job runs. An [`Order`] gives each job that runs a server of its own, and a [`Scheduler`] shares servers.

mod fifo;
mod las;
mod las_pool;
mod lcfs;
mod marks;
mod order;
mod plcfs;
mod priority;
mod ps;
mod ranked;
mod sharing;
mod sjf;
pub(crate) mod slots;
mod srpt;

use wattq_model::Discipline;

pub(crate) use self::marks::Marks;
pub(crate) use self::order::Order;
use self::ranked::Ranked;
pub use self::sharing::Scheduler;
pub(crate) use self::sharing::Sharing;
pub(crate) use self::{fifo::Fifo, las::Las, priority::Priority, ps::Ps, srpt::Srpt};
use crate::Job;

/// How a discipline gives servers to jobs.
pub(crate) enum Rule {
    Exclusive(Order),
    Shared(fn() -> Box<dyn Sharing>),
}

impl Rule {
    pub(crate) fn of(discipline: Discipline, servers: usize) -> Self {
        match discipline {
            Discipline::Fifo | Discipline::FirstFit => Self::Exclusive(fifo::ORDER),
            Discipline::Sjf => Self::Exclusive(sjf::ORDER),
            Discipline::Lcfs => Self::Exclusive(lcfs::ORDER),
            Discipline::Plcfs => Self::Exclusive(plcfs::ORDER),
            Discipline::Srpt => Self::Exclusive(srpt::ORDER),
            Discipline::Ps => Self::Shared(|| Box::<Ps<Ranked>>::default()),
            Discipline::Las if servers == 1 => Self::Shared(|| Box::<Las>::default()),
            Discipline::Las => Self::Shared(|| Box::<las_pool::LasPool>::default()),
            other => unreachable!("{} has no rule", other.name()),
        }
    }

    /// The order of the jobs that wait.
    pub(crate) fn order(&self) -> Order {
        match self {
            Self::Exclusive(order) => *order,
            Self::Shared(_) => fifo::ORDER,
        }
    }
}

/// The `scheduler` of a station.
pub struct DescribedScheduler(Kind);

enum Kind {
    Fifo(Fifo),
    Ps(Ps<Ranked>),
    Las(Las),
    Srpt(Srpt),
}

impl DescribedScheduler {
    /// The one for a discipline that has a scheduler for a single server.
    pub(crate) fn new(discipline: Discipline) -> Option<Self> {
        Some(Self(match discipline {
            Discipline::Fifo | Discipline::FirstFit => Kind::Fifo(Fifo::default()),
            Discipline::Ps => Kind::Ps(Ps::default()),
            Discipline::Las => Kind::Las(Las::default()),
            Discipline::Srpt => Kind::Srpt(Srpt::default()),
            _ => return None,
        }))
    }

    #[inline(always)]
    pub(crate) fn is_fifo(&self) -> bool {
        matches!(self.0, Kind::Fifo(_))
    }
}

macro_rules! forward {
    ($kind:expr, $method:ident($($argument:expr)?)) => {
        match $kind {
            Kind::Fifo(scheduler) => scheduler.$method($($argument)?),
            Kind::Ps(scheduler) => scheduler.$method($($argument)?),
            Kind::Las(scheduler) => scheduler.$method($($argument)?),
            Kind::Srpt(scheduler) => scheduler.$method($($argument)?),
        }
    };
}

impl Scheduler for DescribedScheduler {
    #[inline(always)]
    fn admit(&mut self, job: Job) {
        forward!(&mut self.0, admit(job));
    }

    #[inline(always)]
    fn work_to_step(&self) -> f64 {
        forward!(&self.0, work_to_step())
    }

    #[inline(always)]
    fn serve(&mut self, work: f64) {
        forward!(&mut self.0, serve(work));
    }

    #[inline(always)]
    fn step(&mut self) -> Option<Job> {
        forward!(&mut self.0, step())
    }
}
