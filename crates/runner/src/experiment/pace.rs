//! Rough time scales of a system, in jobs. They size runs and bound biases, and never enter an estimate.

use wattq_model::{Discipline, IdleClock, Routing, Station, System};

/// The scales of one station, in its own jobs.
#[derive(Clone, Copy)]
pub(super) struct StationPace {
    /// The share of all jobs that it gets.
    pub(super) share: f64,
    pub(super) copies: usize,
    /// A start from empty lowers the sum of a metric over jobs by about this many jobs' worth.
    /// For the jobs in M/M/1 the exact figure is 1 / (1 − ρ)²; this is twice that.
    pub(super) settling: f64,
    /// Long waits come in bursts of about this many jobs.
    pub(super) burst: f64,
    /// The time that the station has to spare for each job, which is what works off a backlog.
    pub(super) slack_per_job: f64,
    /// A pool that starts off takes this many jobs to fill and to work off its backlog.
    pub(super) filling: f64,
    /// The time that those jobs wait meanwhile.
    pub(super) filling_delay: f64,
    /// The length of an off-on cycle, if it is so regular that all replications stay in step.
    pub(super) period: f64,
    /// The jobs that one switch-off delays.
    pub(super) jobs_per_wake: f64,
    /// The time that it delays them by, in all.
    pub(super) delay_per_wake: f64,
}

pub(super) struct Pace {
    /// One for each group.
    pub(super) groups: Vec<StationPace>,
}

impl Pace {
    pub(super) fn of(system: &System) -> Self {
        let shares = system.shares();
        let (even, load) = (1.0 / system.station_count() as f64, system.load());
        let pace = |(group, station): (usize, &Station)| match &shares {
            Some(shares) => {
                let load = system.offered_work() * shares[group] / station.capacity();
                station_pace(system, station, shares[group], load, 1.0)
            }
            None => station_pace(system, station, even, load, even),
        };
        Self { groups: system.groups().iter().enumerate().map(pace).collect() }
    }

    /// The longest of a scale, in jobs of the whole system. Stations that get next to nothing do not count.
    pub(super) fn longest(&self, scale: impl Fn(&StationPace) -> f64) -> f64 {
        let least = 0.01_f64.min(0.5 / self.groups.len() as f64);
        let counted = self.groups.iter().filter(|group| group.share * group.copies as f64 >= least);
        counted.map(|group| scale(group) / group.share).fold(1.0, f64::max)
    }
}

/// `apart` is 1 if the station's queue moves by itself, and less if routing keeps all queues in step.
fn station_pace(system: &System, station: &Station, share: f64, load: f64, apart: f64) -> StationPace {
    let arrivals = system.arrivals();
    let (batch, rate) = (arrivals.batch().mean(), arrivals.job_rate() * share);
    let slack = (1.0 - load).max(1e-12);
    // Sharing and preemption keep a huge job from holding up the others.
    let size_scv = system.size().scv().min(if station.scheduler == Discipline::Fifo { 1000.0 } else { 25.0 });
    let gap_scv = arrivals.interarrival().map_or(1.0, |gap| gap.scv().min(1000.0)).max(1.0 - share);
    let variability = (batch * (gap_scv + arrivals.batch().scv()) + size_scv).max(1.0);
    let in_service = jobs_in_service(station, system.offered_work() * share);
    let mut settling =
        variability * (apart / (slack * slack) + (1.0 - apart) / slack) + in_service * (1.0 + size_scv);
    if let Routing::Pack(limit) = system.routing() {
        settling += (limit as f64).min(1e4) / slack;
    }
    let mut pace = StationPace {
        share,
        copies: station.copies,
        settling,
        burst: variability * apart / (slack * slack),
        slack_per_job: slack / rate,
        filling: 0.0,
        filling_delay: 0.0,
        period: 0.0,
        jobs_per_wake: 0.0,
        delay_per_wake: 0.0,
    };
    if !station.can_sleep() || rate == 0.0 {
        return pace;
    }
    let (setup, timer, servers) = (station.setup.mean(), station.idle_timer.mean(), station.servers as f64);
    let held = (station.wake_after - 1) as f64 * batch;
    let pause = setup + held / rate;
    pace.jobs_per_wake = batch + rate / servers * pause / slack;
    pace.delay_per_wake =
        pause * (batch + rate / servers * pause * (1.0 + station.setup.scv().min(1000.0)) / slack) / 2.0;
    pace.settling += rate * pause * (1.0 + station.setup.scv().min(25.0)) / slack;
    if station.servers > 1 {
        // The number of servers on remembers its peak for as long as the timer.
        pace.settling += rate * timer / 2.0;
        let fill_time =
            setup * ((in_service - station.always_on as f64) / station.max_in_setup as f64).max(0.0);
        pace.filling = rate * fill_time * (1.0 + (load / (2.0 * slack)).max(1.0));
        pace.filling_delay = fill_time / 2.0;
    }
    let cumulative = station.idle_clock == IdleClock::Cumulative && station.idle_timer.scv() < 0.5;
    if station.wake_after > 1 || cumulative {
        pace.period = (batch + rate * (pause + if cumulative { timer } else { 0.0 })) / slack;
    }
    pace
}

/// The jobs that it takes to keep up with the work: busy servers in a pool, or the queue that raises the speed.
fn jobs_in_service(station: &Station, work: f64) -> f64 {
    if station.servers > 1 {
        return work / station.speed.with_jobs(1);
    }
    let counts = (0..22).map(|doublings| 1_usize << doublings);
    counts
        .into_iter()
        .find(|&jobs| station.speed.with_jobs(jobs) >= work)
        .map_or(0.0, |jobs| (jobs - 1) as f64)
}
