use wattq_model::{
    Arrivals, Class, Distribution, Measure, Metric, Power, Routing, Series, State, Station, System, Trace,
};
use wattq_sim::{JobRecord, Replication, Simulation, Tally};

pub fn constant(value: f64) -> Distribution {
    Distribution::constant(value).unwrap()
}

pub fn exponential(mean: f64) -> Distribution {
    Distribution::exponential(mean).unwrap()
}

pub fn station(change: impl FnOnce(&mut Station)) -> Station {
    let mut station = Station::default();
    change(&mut station);
    station
}

pub fn sleeper(setup: f64, timer: f64, change: impl FnOnce(&mut Station)) -> Station {
    station(|station| {
        (station.setup, station.idle_timer) = (constant(setup), constant(timer));
        change(station);
    })
}

pub fn power(off: f64, setup: f64, busy: f64, idle: f64) -> Option<Power> {
    let mut power = Power::default();
    (power.off, power.setup, power.busy, power.idle) = (off, setup, vec![busy], idle);
    Some(power)
}

/// A system that replays rows of arrival time and size.
pub fn traced(rows: &[(f64, f64)], stations: Vec<Station>, routing: Routing) -> System {
    let (times, sizes): (Vec<f64>, Vec<f64>) = rows.iter().copied().unzip();
    let trace = Trace::new(Series::new(times).unwrap(), Some(Series::new(sizes).unwrap())).unwrap();
    System::new(Arrivals::replay(trace), constant(1.0), stations, routing).unwrap()
}

pub struct Replayed {
    pub tally: Tally,
    pub jobs: Vec<JobRecord>,
    pub departures: Vec<f64>,
    servers: usize,
}

pub fn replay(rows: &[(f64, f64)], station: Station) -> Replayed {
    replay_farm(rows, vec![station], Routing::Random)
}

pub fn replay_farm(rows: &[(f64, f64)], stations: Vec<Station>, routing: Routing) -> Replayed {
    let system = traced(rows, stations, routing);
    let (tally, jobs) = listed(&system, &Measure::default(), 0, 0);
    let departures = jobs.iter().zip(rows).map(|(job, row)| row.0 + job.response).collect();
    Replayed { tally, jobs, departures, servers: system.server_count() }
}

/// A class that replays rows of arrival time and size.
pub fn replaying(rows: &[(f64, f64)], change: impl FnOnce(&mut Class)) -> Class {
    let mut class = traced(rows, vec![Station::default()], Routing::Random).classes()[0].clone();
    change(&mut class);
    class
}

/// Classes `c0`, `c1`, ... with these priorities, which replay rows of arrival time, size and class.
pub fn labelled(rows: &[(f64, f64, usize)], priorities: &[i64]) -> Vec<Class> {
    let column = |cell: fn(&(f64, f64, usize)) -> f64| Series::new(rows.iter().map(cell).collect()).unwrap();
    let trace = Trace::new(column(|row| row.0), Some(column(|row| row.1))).unwrap();
    let arrivals = Arrivals::replay(trace.with_classes(column(|row| row.2 as f64)).unwrap());
    let class = |(place, &priority)| named(place, priority, Class::new(arrivals.clone(), constant(1.0)));
    priorities.iter().enumerate().map(class).collect()
}

pub fn named(place: usize, priority: i64, mut class: Class) -> Class {
    (class.name, class.priority) = (Some(format!("c{place}")), priority);
    class
}

pub fn system_of(classes: Vec<Class>, stations: Vec<Station>) -> System {
    System::of_classes(classes, stations, Routing::Random, None).unwrap()
}

pub fn replay_classes(classes: Vec<Class>, stations: Vec<Station>) -> Replayed {
    let system = system_of(classes, stations);
    let (tally, jobs) = listed(&system, &Measure::default(), 0, 0);
    let departures = jobs.iter().map(|job| job.arrival + job.response).collect();
    Replayed { tally, jobs, departures, servers: system.server_count() }
}

pub fn listed(system: &System, measure: &Measure, warmup: u64, jobs: u64) -> (Tally, Vec<JobRecord>) {
    Simulation::new(system, measure).run_listing_jobs(&Replication::new(1, 0, warmup, jobs)).unwrap()
}

impl Replayed {
    pub fn duration(&self) -> f64 {
        self.departures.iter().copied().fold(0.0, f64::max)
    }

    /// Server time off, in setup, busy and idle.
    pub fn state_times(&self) -> [f64; 4] {
        State::ALL.map(|state| self.total(Metric::Fraction(state)) * self.servers as f64)
    }

    /// A rate or time average, times the length of the replay.
    pub fn total(&self, metric: Metric) -> f64 {
        self.tally.value(metric) * self.duration()
    }
}

#[track_caller]
pub fn assert_near(got: &[f64], expected: &[f64]) {
    let near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-9 * b.abs().max(1.0);
    assert!(got.len() == expected.len() && got.iter().zip(expected).all(near), "{got:?} is not {expected:?}");
}
