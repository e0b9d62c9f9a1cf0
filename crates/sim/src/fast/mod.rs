//! Shortcuts for common systems. Each draws the same random numbers as the general station, and gives every job the
//! same times; the tests hold them to that.
//!
//! What each accepts is said here, by naming every field of the model. So a new field does not compile until someone
//! has decided whether a shortcut may ignore it.

mod kiefer_wolfowitz;
mod levels;
mod lindley;
pub(crate) mod recursion;
mod server;

use wattq_model::parts::{ClassParts, MeasureParts, StationParts, SystemParts};
use wattq_model::{Class, Discipline, Distribution, Measure, Speed, Station, System, Timing};

pub(crate) use self::server::Server;
use crate::controls::{Outlook, Probe, Sampler};
use crate::record::{Departure, Sums, counts_matter};

/// FIFO at a constant speed needs no events: a job's wait follows from the jobs before it.
trait Recursion {
    /// How many gaps, from an arrival's own on, can decide its wait.
    fn look_ahead(&self) -> usize;

    /// Serves one arrival for each batch of `sizes`, and writes a departure for each job.
    /// `gaps[i]` is the time from the ith arrival to the next.
    fn serve<'s>(
        &mut self,
        gaps: &[f64],
        batches: impl Iterator<Item = (&'s [f64], &'s mut [Departure])>,
        probe: &mut impl Probe,
    );

    /// What the next arrival will meet.
    fn outlook(&self) -> Outlook;

    /// The setups and timers that it draws, if it sleeps.
    fn note_delays(&mut self, _: &mut Sampler) {}

    /// Adds the server time since the last call to `sums`.
    fn settle(&mut self, sums: &mut Sums);
}

/// Whether a station has nothing beyond a plain queue, one sleep state and its timer.
fn is_plain(station: &Station) -> bool {
    let StationParts {
        job_limit: None,
        spare: 0,
        shutdown: None,
        sleep,
        concurrency: None,
        autoscale: None,
        start,
        speed,
        // Every shortcut handles these, or looks at them itself.
        servers: _,
        scheduler: _,
        setup: _,
        idle_timer: _,
        idle_clock: _,
        wake_after: _,
        always_on: _,
        power: _,
        preempt: _,
        // These matter only in a pool that sleeps, or when a job can leave unserved.
        max_in_setup: _,
        cancel_setup: _,
        // These are for whatever joins stations.
        copies: _,
        weight: _,
        name: _,
        next: _,
        size: _,
    } = station.parts()
    else {
        return false;
    };
    sleep.is_empty()
        && *start == Default::default()
        && !matches!(speed, Speed::PerServer(_))
        && !station.is_unlimited()
}

/// Whether each job waits as long as it takes, for one server.
fn is_patient_and_narrow(class: &Class) -> bool {
    let ClassParts { patience, servers, name: _, priority: _, arrivals: _, size: _ } = class.parts();
    patience.is_none() && servers.as_constant() == Some(1.0)
}

/// How a [`Server`] would have to order the jobs of a station.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ServerOrder {
    /// By the station's scheduler alone.
    Described(Discipline),
    /// By priority without preemption, and then FIFO.
    ByPriority,
}

/// Whether a [`Server`] can stand for each station that it is asked about.
pub(crate) fn server_order(system: &System) -> impl Fn(&Station) -> Option<ServerOrder> + use<> {
    let (jobs_fit, has_priorities) =
        (system.classes().iter().all(is_patient_and_narrow), system.priorities().len() > 1);
    move |station| match station.scheduler {
        _ if !(jobs_fit && station.servers == 1 && is_plain(station)) => None,
        Discipline::Fifo if has_priorities && !station.preempt => Some(ServerOrder::ByPriority),
        Discipline::Fifo | Discipline::Ps | Discipline::Las | Discipline::Srpt if !has_priorities => {
            Some(ServerOrder::Described(station.scheduler))
        }
        _ => None,
    }
}

/// The gaps, if all jobs are of one plain kind and come in a steady renewal stream that nothing feeds back into.
pub(crate) fn plain_stream(system: &System) -> Option<&Distribution> {
    let SystemParts { classes: [class], horizon: None, groups: _, routing: _ } = system.parts() else {
        return None;
    };
    let ClassParts { name: None, arrivals, servers, priority: _, size: _, patience: _ } = class.parts()
    else {
        return None;
    };
    let Timing::Renewal(gap) = arrivals.timing() else { return None };
    (servers.as_constant() == Some(1.0) && !system.is_network()).then_some(gap)
}

/// The only station and its speed, if a recursion can stand for the system. A recursion never knows how many jobs
/// are present.
fn recursive_station<'a>(system: &'a System, measure: &Measure) -> Option<(&'a Station, f64)> {
    let MeasureParts {
        variances: false,
        state_probabilities: None,
        windows: 0,
        quantiles: _,
        size_bins: _,
        by_servers_on: _,
        waiting_quantiles: _,
        deadlines: _,
    } = measure.parts()
    else {
        return None;
    };
    let station = system.only_station().filter(|station| is_plain(station) && station.size.is_none())?;
    let fits = plain_stream(system).is_some()
        && is_patient_and_narrow(&system.classes()[0])
        && station.scheduler == Discipline::Fifo
        && !counts_matter(station, measure)
        && (station.servers == 1 || !station.can_sleep());
    Some((station, station.speed.as_constant().filter(|_| fits)?))
}
