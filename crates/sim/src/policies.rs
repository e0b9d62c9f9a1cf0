//! The policies of a run: those that the system describes, or the caller's own.

use wattq_model::{Station, System};

use crate::{DescribedRouter, DescribedScheduler, DescribedSleep, Router, Scheduler, SleepRule, SpeedRule};

type Maker<From, Policy> = Box<dyn Fn(&From) -> Policy + Send + Sync>;

/// Makes the policies for each replication. Their types are known when compiling, so calls to them are inlined.
///
/// Schedulers and speed rules apply to single servers: a pool is always FIFO at its constant speed.
pub struct Policies<S = DescribedScheduler, Z = DescribedSleep, R = DescribedRouter> {
    pub(crate) scheduler: Maker<Station, S>,
    pub(crate) sleep: Maker<Station, Z>,
    pub(crate) speed: Maker<Station, Box<dyn SpeedRule>>,
    pub(crate) router: Maker<System, R>,
}

impl Policies {
    /// The policies that the system describes.
    pub fn described() -> Self {
        Self {
            scheduler: Box::new(DescribedScheduler::new),
            sleep: Box::new(DescribedSleep::new),
            speed: Box::new(|station| Box::new(station.speed.clone())),
            router: Box::new(DescribedRouter::new),
        }
    }
}

impl<S, Z, R> Policies<S, Z, R> {
    /// Replaces the scheduler. `waiting_time` then has a meaning only if jobs are served one at a time, to their end.
    pub fn scheduler<T: Scheduler>(
        self,
        make: impl Fn(&Station) -> T + Send + Sync + 'static,
    ) -> Policies<T, Z, R> {
        Policies { scheduler: Box::new(make), sleep: self.sleep, speed: self.speed, router: self.router }
    }

    /// Replaces the sleep rule.
    pub fn sleep<T: SleepRule>(
        self,
        make: impl Fn(&Station) -> T + Send + Sync + 'static,
    ) -> Policies<S, T, R> {
        Policies { scheduler: self.scheduler, sleep: Box::new(make), speed: self.speed, router: self.router }
    }

    /// Replaces the speed rule.
    pub fn speed<T: SpeedRule + 'static>(self, make: impl Fn(&Station) -> T + Send + Sync + 'static) -> Self {
        Self { speed: Box::new(move |station| Box::new(make(station))), ..self }
    }

    /// Replaces the router.
    pub fn router<T: Router>(self, make: impl Fn(&System) -> T + Send + Sync + 'static) -> Policies<S, Z, T> {
        Policies { scheduler: self.scheduler, sleep: self.sleep, speed: self.speed, router: Box::new(make) }
    }
}
