//! Rough time scales of a system, in jobs. They size runs and bound biases, and never enter an estimate.

use wattq_model::{Discipline, IdleClock, Routing, Station, System};

/// The scales of one station, in its own jobs.
#[derive(Clone, Copy)]
pub(crate) struct StationScales {
    /// The share of all jobs that it gets.
    pub(crate) share: f64,
    pub(crate) copies: usize,
    /// A start from empty lowers the sum of a metric over jobs by about this many jobs' worth.
    /// For the jobs in M/M/1 the exact figure is 1 / (1 − ρ)²; this is twice that.
    pub(crate) relaxation: f64,
    /// Long waits come in bursts of about this many jobs.
    pub(crate) burst: f64,
    /// The time that the station has to spare for each job, which is what works off a backlog.
    pub(crate) slack_per_job: f64,
    /// A pool that starts off takes this many jobs to fill and to work off its backlog.
    pub(crate) ramp_up: f64,
    /// The time that those jobs wait meanwhile.
    pub(crate) ramp_up_delay: f64,
    /// The length of an off-on cycle, if it is so regular that all replications stay in step.
    pub(crate) regular_cycle: f64,
    /// The jobs that one switch-off delays.
    pub(crate) jobs_per_wake: f64,
    /// The time that it delays them by, in all.
    pub(crate) delay_per_wake: f64,
}

/// How long a system takes to forget, told from its model.
pub struct TimeScales {
    /// One for each group.
    pub(crate) groups: Vec<StationScales>,
}

impl TimeScales {
    /// The scales of a system.
    pub fn of(system: &System) -> Self {
        let shares = system.shares();
        let (even, load) = (1.0 / system.station_count() as f64, system.load());
        let scales = |(group, station): (usize, &Station)| match &shares {
            Some(shares) => {
                let load = system.offered_work() * shares[group] / station.capacity();
                station_scales(system, station, shares[group], load, 1.0)
            }
            None => station_scales(system, station, even, load, even),
        };
        Self { groups: system.groups().iter().enumerate().map(scales).collect() }
    }

    /// The jobs over which the empty start is felt.
    pub fn relaxation(&self) -> f64 {
        self.longest(|station| station.relaxation)
    }

    /// The jobs that it takes pools that start off to fill, and to work off their backlog.
    pub fn ramp_up(&self) -> f64 {
        self.longest(|station| station.ramp_up)
    }

    /// The jobs in a cycle that all replications go through in step.
    pub fn regular_cycle(&self) -> f64 {
        self.longest(|station| station.regular_cycle)
    }

    /// The longest of a scale, in jobs of the whole system. Stations that get next to nothing do not count.
    fn longest(&self, scale: impl Fn(&StationScales) -> f64) -> f64 {
        let least = 0.01_f64.min(0.5 / self.groups.len() as f64);
        let counted = self.groups.iter().filter(|group| group.share * group.copies as f64 >= least);
        counted.map(|group| scale(group) / group.share).fold(1.0, f64::max)
    }
}

/// `apart` is 1 if the station's queue moves by itself, and less if routing keeps all queues in step.
fn station_scales(system: &System, station: &Station, share: f64, load: f64, apart: f64) -> StationScales {
    let arrivals = system.arrivals();
    let (batch, rate) = (arrivals.batch().mean(), arrivals.job_rate() * share);
    let slack = (1.0 - load).max(1e-12);
    // Sharing and preemption keep a huge job from holding up the others.
    let size_scv = system.size().scv().min(if station.scheduler == Discipline::Fifo { 1000.0 } else { 25.0 });
    let gap_scv = arrivals.interarrival().map_or(1.0, |gap| gap.scv().min(1000.0)).max(1.0 - share);
    let variability = (batch * (gap_scv + arrivals.batch().scv()) + size_scv).max(1.0);
    let in_service = jobs_in_service(station, system.offered_work() * share);
    let mut relaxation =
        variability * (apart / (slack * slack) + (1.0 - apart) / slack) + in_service * (1.0 + size_scv);
    if let Routing::Pack(limit) = system.routing() {
        relaxation += (limit as f64).min(1e4) / slack;
    }
    let mut scales = StationScales {
        share,
        copies: station.copies,
        relaxation,
        burst: variability * apart / (slack * slack),
        slack_per_job: slack / rate,
        ramp_up: 0.0,
        ramp_up_delay: 0.0,
        regular_cycle: 0.0,
        jobs_per_wake: 0.0,
        delay_per_wake: 0.0,
    };
    if !station.can_sleep() || rate == 0.0 {
        return scales;
    }
    let (setup, timer, servers) = (station.setup.mean(), station.idle_timer.mean(), station.servers as f64);
    let held = (station.wake_after - 1) as f64 * batch;
    let pause = setup + held / rate;
    scales.jobs_per_wake = batch + rate / servers * pause / slack;
    scales.delay_per_wake =
        pause * (batch + rate / servers * pause * (1.0 + station.setup.scv().min(1000.0)) / slack) / 2.0;
    scales.relaxation += rate * pause * (1.0 + station.setup.scv().min(25.0)) / slack;
    if station.servers > 1 {
        // The number of servers on remembers its peak for as long as the timer.
        scales.relaxation += rate * timer / 2.0;
        let fill_time =
            setup * ((in_service - station.always_on as f64) / station.max_in_setup as f64).max(0.0);
        scales.ramp_up = rate * fill_time * (1.0 + (load / (2.0 * slack)).max(1.0));
        scales.ramp_up_delay = fill_time / 2.0;
    }
    let cumulative = station.idle_clock == IdleClock::Cumulative && station.idle_timer.scv() < 0.5;
    if station.wake_after > 1 || cumulative {
        scales.regular_cycle = (batch + rate * (pause + if cumulative { timer } else { 0.0 })) / slack;
    }
    scales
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
