//! How one server shares its work among its jobs.

mod fifo;
mod las;
mod ps;
mod ranked;
mod srpt;

use wattq_model::{Discipline, Station};

pub(crate) use {fifo::Fifo, las::Las, ps::Ps, srpt::Srpt};

/// A job at a station.
#[derive(Clone, Copy, Debug, Default)]
pub struct Job {
    pub(crate) id: u64,
    pub(crate) arrival: f64,
    pub(crate) size: f64,
}

impl Job {
    /// The job's place in the order of arrival, from 0.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The work that the job needs in all.
    pub fn size(&self) -> f64 {
        self.size
    }
}

/// Shares out work, and knows nothing of time: so it combines with any speed and any sleep rule.
///
/// A *step* is the next moment at which the sharing changes by itself, usually because a job ends.
/// All methods but `admit` are called only while the scheduler holds a job.
pub trait Scheduler {
    /// Takes in a job that has had no service.
    fn admit(&mut self, job: Job);

    /// The work that the server must do, over all jobs, to reach the next step.
    fn work_to_step(&self) -> f64;

    /// Does some work, which falls short of the next step.
    fn serve(&mut self, work: f64);

    /// Does the rest of the work up to the next step, and returns the job that ends there, if any.
    fn step(&mut self) -> Option<Job>;
}

/// The `scheduler` of a station.
pub struct DescribedScheduler(Kind);

enum Kind {
    Fifo(Fifo),
    Ps(Ps),
    Las(Las),
    Srpt(Srpt),
}

impl DescribedScheduler {
    pub(crate) fn new(station: &Station) -> Self {
        Self(match station.scheduler {
            Discipline::Fifo => Kind::Fifo(Fifo::default()),
            Discipline::Ps => Kind::Ps(Ps::default()),
            Discipline::Las => Kind::Las(Las::default()),
            Discipline::Srpt => Kind::Srpt(Srpt::default()),
            other => unreachable!("{} has no scheduler", other.name()),
        })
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
    #[inline]
    fn admit(&mut self, job: Job) {
        forward!(&mut self.0, admit(job));
    }

    #[inline]
    fn work_to_step(&self) -> f64 {
        forward!(&self.0, work_to_step())
    }

    #[inline]
    fn serve(&mut self, work: f64) {
        forward!(&mut self.0, serve(work));
    }

    #[inline]
    fn step(&mut self) -> Option<Job> {
        forward!(&mut self.0, step())
    }
}
