//! The general station against a simulator that follows the manual word for word, with a record for each server.

use proptest::prelude::*;
use wattq_model::{Autoscale, Discipline, Metric, SleepState, State, Station};
use wattq_sim::Outcome;

use crate::support::*;
use crate::systems::*;

const NEVER: f64 = f64::INFINITY;
const DUST: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Mode {
    Asleep(usize),
    Setup,
    Shutdown,
    Idle,
    Busy,
}

#[derive(Clone, Copy)]
struct Server {
    mode: Mode,
    since: usize,
    until: f64,
}

#[derive(Clone, Copy)]
struct Job {
    row: usize,
    priority: usize,
    attained: f64,
    started: Option<f64>,
    is_running: bool,
}

struct Plain<'a> {
    station: &'a Station,
    rows: &'a [(f64, f64, usize)],
    patience: f64,
    now: f64,
    changes: usize,
    servers: Vec<Server>,
    jobs: Vec<Job>,
    /// Each job's departure, outcome, whether it was cold, and its first start.
    ends: Vec<(f64, Outcome, bool, Option<f64>)>,
    time_in: [f64; 7],
    /// The number of jobs from each time on.
    history: Vec<(f64, usize)>,
    decided: usize,
}

impl Plain<'_> {
    fn count(&self, is: impl Fn(Mode) -> bool) -> usize {
        self.servers.iter().filter(|server| is(server.mode)).count()
    }

    fn on(&self) -> usize {
        self.count(|mode| matches!(mode, Mode::Idle | Mode::Busy))
    }

    fn newest(&self, mode: Mode) -> Option<usize> {
        (0..self.servers.len())
            .filter(|&it| self.servers[it].mode == mode)
            .max_by_key(|&it| self.servers[it].since)
    }

    fn enter(&mut self, server: usize, mode: Mode) {
        let value = |law: &wattq_model::Distribution| law.mean();
        let stay = match mode {
            Mode::Asleep(depth) => self.station.sleep.get(depth + 1).map_or(NEVER, |next| value(&next.after)),
            Mode::Setup => match self.servers[server].mode {
                Mode::Asleep(depth) => value(self.station.setups().nth(depth).unwrap()),
                other => panic!("{other:?} cannot wake"),
            },
            Mode::Shutdown => self.station.shutdown.as_ref().map_or(0.0, value),
            Mode::Idle if self.station.autoscale.is_none() => value(self.station.time_until_sleep()),
            Mode::Idle | Mode::Busy => NEVER,
        };
        self.changes += 1;
        self.servers[server] = Server { mode, since: self.changes, until: self.now + stay };
    }

    fn key(&self, job: &Job) -> (usize, f64) {
        let (size, order) = (self.rows[job.row].1, job.row as f64);
        let rank = match self.station.scheduler {
            Discipline::Sjf => size,
            Discipline::Srpt => size - job.attained,
            Discipline::Lcfs | Discipline::Plcfs => -order,
            Discipline::Las => job.attained,
            _ => order,
        };
        let resumes = job.started.is_some() && self.station.scheduler.runs_to_end();
        (job.priority, if resumes { rank - 1e6 } else { rank })
    }

    /// Each job's share of a server.
    fn shares(&mut self) -> Vec<f64> {
        let (on, scheduler) = (self.on(), self.station.scheduler);
        let mut order: Vec<usize> = (0..self.jobs.len()).collect();
        let keeps_server = |job: &Job| job.is_running && scheduler.runs_to_end() && !self.station.preempt;
        let standing = |job: &Job| (!keeps_server(job), self.key(job));
        order.sort_by(|&a, &b| standing(&self.jobs[a]).partial_cmp(&standing(&self.jobs[b])).unwrap());
        let alike = |&a: &usize, &b: &usize| {
            let (a, b) = (&self.jobs[a], &self.jobs[b]);
            a.priority == b.priority
                && (scheduler == Discipline::Ps
                    || (scheduler == Discipline::Las && b.attained - a.attained < DUST))
        };
        let (mut shares, mut left) = (vec![0.0; order.len()], on);
        for group in order.chunk_by(alike) {
            let sharing = &group[..group.len().min(left * self.station.concurrency.unwrap_or(1000))];
            let taken = left.min(group.len());
            sharing.iter().for_each(|&job| shares[job] = taken as f64 / sharing.len() as f64);
            left -= taken;
        }
        for (job, &share) in self.jobs.iter_mut().zip(&shares) {
            job.is_running = share > 0.0;
            job.started = job.started.or(job.is_running.then_some(self.now));
        }
        shares
    }

    fn conclude(&mut self) {
        self.history.push((self.now, self.jobs.len()));
        while self.count(|mode| mode == Mode::Busy) > self.jobs.len() {
            self.enter(self.newest(Mode::Busy).unwrap(), Mode::Idle);
        }
        while let Some(idle) =
            self.newest(Mode::Idle).filter(|_| self.count(|mode| mode == Mode::Busy) < self.jobs.len())
        {
            self.enter(idle, Mode::Busy);
        }
        let mut missing = (self.jobs.len() + self.station.spare).saturating_sub(self.on());
        if self.station.autoscale.is_some() {
            let wanted = self.decided.max(usize::from(!self.jobs.is_empty()));
            while let Some(idle) = self.newest(Mode::Idle).filter(|_| self.on() > wanted) {
                self.enter(idle, Mode::Shutdown);
            }
            missing = wanted.saturating_sub(self.on());
        }
        let wanted = missing.min(self.station.max_in_setup);
        while let Some(off) = (0..3)
            .find_map(|depth| self.newest(Mode::Asleep(depth)))
            .filter(|_| self.count(|mode| mode == Mode::Setup) < wanted)
        {
            self.enter(off, Mode::Setup);
        }
        while self.station.cancel_setup && self.count(|mode| mode == Mode::Setup) > wanted {
            self.enter(self.newest(Mode::Setup).unwrap(), Mode::Asleep(0));
        }
    }

    fn leave(&mut self, place: usize, outcome: Outcome) {
        let job = self.jobs.remove(place);
        self.ends[job.row] = (self.now, outcome, self.ends[job.row].2, job.started);
    }

    fn mean_jobs(&self, window: f64) -> f64 {
        let ends = self.history.iter().skip(1).map(|change| change.0).chain([self.now]);
        let part = |(&(from, jobs), to): (&(f64, usize), f64)| {
            jobs as f64 * (to - from.max(self.now - window)).max(0.0)
        };
        self.history.iter().zip(ends).map(part).sum::<f64>() / window
    }

    fn run(&mut self) {
        let (mut arrived, mut ticks) = (0, 1.0);
        while arrived < self.rows.len() || !self.jobs.is_empty() {
            let shares = self.shares();
            let deadline =
                |job: &Job| if job.started.is_none() { self.rows[job.row].0 + self.patience } else { NEVER };
            let tick = self.station.autoscale.map_or(NEVER, |it| ticks * it.period);
            let mut next = self.rows.get(arrived).map_or(NEVER, |row| row.0).min(tick);
            next = self
                .servers
                .iter()
                .map(|server| server.until)
                .chain(self.jobs.iter().map(deadline))
                .fold(next, f64::min);
            for (job, &share) in self.jobs.iter().zip(&shares).filter(|(_, share)| **share > 0.0) {
                next = next.min(self.now + (self.rows[job.row].1 - job.attained) / share);
                for (older, &less) in
                    self.jobs.iter().zip(&shares).filter(|_| self.station.scheduler == Discipline::Las)
                {
                    if less < share && older.priority == job.priority && older.attained > job.attained {
                        next = next.min(self.now + (older.attained - job.attained) / (share - less));
                    }
                }
            }
            let expired = self.jobs.iter().position(|job| deadline(job) <= next);
            let time = next - std::mem::replace(&mut self.now, next);
            self.jobs.iter_mut().zip(&shares).for_each(|(job, share)| job.attained += share * time);
            for server in &self.servers {
                let modes = [
                    Mode::Setup,
                    Mode::Busy,
                    Mode::Idle,
                    Mode::Shutdown,
                    Mode::Asleep(0),
                    Mode::Asleep(1),
                    Mode::Asleep(2),
                ];
                self.time_in[modes.iter().position(|&mode| mode == server.mode).unwrap()] += time;
            }
            let order = |server: &Server| {
                [Mode::Setup, Mode::Shutdown, Mode::Idle]
                    .iter()
                    .position(|&mode| mode == server.mode)
                    .unwrap_or(3)
            };
            let due = (0..self.servers.len())
                .filter(|&it| self.servers[it].until <= next)
                .min_by_key(|&it| order(&self.servers[it]));
            if let Some(done) =
                self.jobs.iter().position(|job| job.is_running && job.attained >= self.rows[job.row].1 - DUST)
            {
                self.leave(done, Outcome::Served);
            } else if let Some(server) = due {
                match self.servers[server].mode {
                    Mode::Setup => self.enter(server, Mode::Busy),
                    Mode::Shutdown => self.enter(server, Mode::Asleep(0)),
                    Mode::Asleep(depth) => self.enter(server, Mode::Asleep(depth + 1)),
                    _ if self.on() <= self.station.always_on
                        || self.count(|mode| mode == Mode::Idle) <= self.station.spare =>
                    {
                        self.servers[server].until = NEVER;
                    }
                    _ => self.enter(server, Mode::Shutdown),
                }
            } else if let Some(job) = expired {
                self.leave(job, Outcome::Abandoned);
            } else if let Some(autoscale) = self.station.autoscale.filter(|_| tick <= next) {
                let servers = (self.mean_jobs(autoscale.window) / autoscale.target - DUST).ceil() as usize;
                (self.decided, ticks) =
                    (servers.clamp(self.station.always_on, self.servers.len()), ticks + 1.0);
            } else if let Some(row) = self.rows.get(arrived).filter(|row| row.0 <= next) {
                self.ends.push((next, Outcome::Rejected, false, None));
                if Some(self.jobs.len()) != self.station.job_limit {
                    self.ends[arrived].2 =
                        self.newest(Mode::Idle).is_none() && self.on() < self.servers.len();
                    self.jobs.push(Job {
                        row: arrived,
                        priority: row.2,
                        attained: 0.0,
                        started: None,
                        is_running: false,
                    });
                }
                arrived += 1;
            }
            self.conclude();
        }
    }
}

/// Constant delays that differ from each other, so that no two servers' events fall on one instant by design.
fn managed() -> impl Strategy<Value = Station> {
    let counts = (
        1_usize..5,
        0_usize..3,
        0_usize..3,
        1_usize..5,
        prop::option::of(1_usize..9),
        prop::option::of(1_usize..3),
    );
    let times = (
        0.1..4.0,
        0.1..3.0,
        prop::option::of(0.1..2.0),
        prop::option::weighted(0.25, (0.4..2.0, 0.5..3.0, 0.3..9.0)),
    );
    (counts, times, any::<[bool; 3]>(), prop::sample::select(Discipline::ALL)).prop_map(
        |(
            (servers, spare, always_on, in_setup, job_limit, concurrency),
            (setup, timer, shutdown, autoscale),
            [ladder, cancel, preempt],
            scheduler,
        )| {
            station(|it| {
                (it.servers, it.scheduler, it.job_limit, it.max_in_setup) =
                    (servers, scheduler, job_limit, in_setup);
                (it.always_on, it.cancel_setup, it.preempt) = (always_on.min(servers - 1), cancel, preempt);
                (it.shutdown, it.concurrency) =
                    (shutdown.map(constant), concurrency.filter(|_| scheduler == Discipline::Ps));
                it.autoscale =
                    autoscale.map(|(target, period, window)| Autoscale::new(target, period, window));
                let timer = if autoscale.is_some() { 0.0 } else { timer };
                it.spare = if autoscale.is_some() { 0 } else { spare.min(servers) };
                if ladder {
                    let rung = |(after, setup)| SleepState::new(constant(after), constant(setup), 0.0);
                    it.sleep = [(timer, setup / 3.1), (1.37, setup), (2.71, 2.3 * setup)].map(rung).into();
                } else {
                    it.setup = constant(setup);
                    it.idle_timer = constant(if autoscale.is_some() { NEVER } else { timer });
                }
            })
        },
    )
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn every_job_and_server_does_what_the_manual_says(
        rows in rows(false),
        classes in prop::collection::vec(0_usize..2, 151),
        (station, patience, prioritised) in (managed(), prop::option::of(0.2..5.0_f64), any::<bool>()),
    ) {
        // Without `preempt`, the plain simulator knows priorities only where jobs run to their end.
        let prioritised = prioritised && (station.preempt || station.scheduler.runs_to_end());
        // It also moves jobs back out of a share, which a limit on concurrency never does.
        let prioritised = prioritised && station.concurrency.is_none();
        let rows: Vec<_> = rows[..rows.len() - 1].iter().zip(classes).map(|(row, class)| (row.0, row.1, class * usize::from(prioritised))).collect();
        let mut classes = labelled(&rows, &[0, i64::from(prioritised)]);
        classes.iter_mut().for_each(|class| class.patience = patience.map(constant));
        let run = replay_classes(classes, vec![station.clone()]);

        let deepest = Mode::Asleep(station.sleep.len().max(1) - 1);
        let server = |place| Server { mode: if place < station.always_on { Mode::Idle } else { deepest }, since: 0, until: NEVER };
        let mut plain = Plain {
            station: &station,
            rows: &rows,
            patience: patience.unwrap_or(NEVER),
            now: 0.0,
            changes: 0,
            servers: (0..station.servers).map(server).collect(),
            jobs: Vec::new(),
            ends: Vec::new(),
            time_in: [0.0; 7],
            history: Vec::new(),
            decided: station.always_on,
        };
        plain.run();

        for (job, &(end, outcome, is_cold, start)) in run.jobs.iter().zip(&plain.ends) {
            prop_assert_eq!((job.id, job.outcome, job.cold_start), (job.id, outcome, is_cold));
            prop_assert!((job.arrival + job.response - end).abs() < 1e-6, "{job:?} should end at {end}");
            prop_assert!((job.arrival + job.wait - start.unwrap_or(end)).abs() < 1e-6, "{job:?} should start at {start:?}");
        }
        prop_assert_eq!(run.jobs.len(), rows.len());
        let states = [State::Setup, State::Busy, State::Idle].map(Metric::Fraction).into_iter().chain([Metric::FractionShutdown]);
        for (metric, time) in states.chain((0..station.sleep.len()).map(Metric::FractionSleep)).zip(plain.time_in) {
            prop_assert!((run.total(metric) * station.servers as f64 - time).abs() < 1e-5, "{metric} should take {time}");
        }
    }
}
