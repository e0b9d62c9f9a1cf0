//! Time per job, or in a network per visit, with every default metric recorded. Run it with `cargo bench -p wattq-sim`.

mod baseline;

use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput, measurement::WallTime};
use wattq_model::{
    Arrivals, Class, Discipline, Distribution, Measure, ModelError, Power, Profile, Routing, Speed, Station,
    System,
};
use wattq_sim::{Replication, Simulation};

const JOBS: u64 = 2_000_000;
const SHARING: [Discipline; 3] = [Discipline::Ps, Discipline::Las, Discipline::Srpt];

fn exponential(mean: f64) -> Distribution {
    Distribution::exponential(mean).expect("the mean is positive")
}

/// A server with an exponential setup of mean 2, which switches off at once.
fn sleeper(change: impl FnOnce(&mut Station)) -> Station {
    let mut station = Station::default();
    (station.setup, station.power) = (exponential(2.0), Some(Power::default()));
    station.idle_timer = Distribution::constant(0.0).expect("0 is a time");
    change(&mut station);
    station
}

fn always_on(servers: usize) -> Station {
    sleeper(|it| (it.servers, it.always_on) = (servers, servers))
}

fn measure(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    load: f64,
    station: Station,
    routing: Routing,
) {
    let rate = load * (station.servers * station.copies) as f64;
    time(group, name, System::new(poisson(rate), exponential(1.0), vec![station], routing));
}

fn poisson(rate: f64) -> Arrivals {
    Arrivals::poisson(rate).expect("the rate is positive")
}

/// A pool with spares, a capacity, an idle timer and a shutdown.
fn managed(servers: usize) -> Station {
    sleeper(|it| {
        (it.servers, it.spare, it.job_limit, it.setup) =
            (servers, servers.div_ceil(20), Some(3 * servers), exponential(0.5));
        (it.idle_timer, it.shutdown) =
            (Distribution::constant(1.0).expect("1 is a time"), Distribution::constant(0.2).ok());
    })
}

/// Servers in a line, where a share `back` of the jobs goes round again.
fn line(length: usize, back: f64) -> Result<System, ModelError> {
    let next = |place: usize| {
        if place + 1 < length {
            vec![(place + 1, 1.0)]
        } else {
            Vec::from_iter((back > 0.0).then_some((0, back)))
        }
    };
    let stations =
        (0..length).map(|place| sleeper(|it| (it.size, it.next) = (Some(exponential(1.0)), next(place))));
    System::new(poisson(0.8 * (1.0 - back)), exponential(1.0), stations.collect(), Routing::Random)
}

fn time(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, system: Result<System, ModelError>) {
    let system = system.expect("the system is valid");
    let visits: f64 = system.visits().map_or(1.0, |visits| visits.iter().sum());
    let (measure, replication) =
        (Measure::default(), Replication::new(1, 0, 0, (JOBS as f64 / visits).max(20_000.0) as u64));
    let run = || Simulation::new(&system, &measure).run(&replication).expect("the system is stable");
    // Jobs that arrive while the last measured ones are followed to their end cost time too.
    group.throughput(Throughput::Elements((run().jobs_simulated() as f64 * visits) as u64));
    group.bench_function(name, |bencher| bencher.iter(run));
}

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group
}

fn workloads(criterion: &mut Criterion) {
    let mut group = group(criterion, "workloads");
    group.throughput(Throughput::Elements(JOBS));
    for servers in [1, 100] {
        let run = || baseline::mean_response_time(0.8 * f64::from(servers), servers, JOBS);
        group.bench_function(format!("baseline-{servers}"), |bencher| bencher.iter(run));
    }
    let mut one = |name: &str, station| measure(&mut group, name, 0.8, station, Routing::Random);
    one("fifo", sleeper(|_| ()));
    one("scaled", sleeper(|it| it.speed = Speed::Table(vec![0.8, 1.0, 1.2])));
    SHARING.into_iter().for_each(|scheduler| one(scheduler.name(), sleeper(|it| it.scheduler = scheduler)));
    one("pool", always_on(100));
    one("staggered", sleeper(|it| (it.servers, it.max_in_setup, it.setup) = (100, 1, exponential(0.5))));
    one("managed", managed(100));
    let class = |priority: i64| {
        let mut class = Class::new(poisson(0.4), exponential(1.0));
        (class.name, class.priority) = (Some(format!("priority{priority}")), priority);
        class
    };
    time(
        &mut group,
        "classes",
        System::of_classes(vec![class(0), class(1)], vec![sleeper(|_| ())], Routing::Random, None),
    );
    time(&mut group, "tandem", line(3, 0.0));
}

fn growth(criterion: &mut Criterion) {
    let mut group = group(criterion, "growth");
    let routings = [
        ("random", Routing::Random),
        ("round_robin", Routing::RoundRobin),
        ("shortest_queue", Routing::ShortestQueue),
        ("power_of_d", Routing::PowerOfD(2)),
        ("pack", Routing::Pack(2)),
    ];
    for size in [10, 10_000] {
        measure(&mut group, &format!("pool-{size}"), 0.8, always_on(size), Routing::Random);
        let timed = sleeper(|it| (it.servers, it.idle_timer) = (size, exponential(1.0)));
        measure(&mut group, &format!("sleeping_pool-{size}"), 0.8, timed, Routing::Random);
        measure(&mut group, &format!("managed-{size}"), 0.8, managed(size), Routing::Random);
        for (name, routing) in routings {
            measure(&mut group, &format!("{name}-{size}"), 0.8, sleeper(|it| it.copies = size), routing);
        }
    }
    for length in [10, 1_000] {
        time(&mut group, &format!("line-{length}"), line(length, 0.0));
        time(&mut group, &format!("loop-{length}"), line(length, 0.1));
    }
    for steps in [4, 10_080] {
        let rates: Vec<f64> = (0..steps).map(|step| [0.5, 0.8, 0.6, 0.9][step % 4]).collect();
        let profile = Profile::even(60.0 * steps as f64, &rates).map(Arrivals::periodic);
        time(
            &mut group,
            &format!("profile-{steps}"),
            profile.and_then(|it| System::single(it, exponential(1.0), sleeper(|_| ()))),
        );
    }
    for (scheduler, load) in SHARING.into_iter().flat_map(|scheduler| [(scheduler, 0.5), (scheduler, 0.99)]) {
        let name = format!("{}-{load}", scheduler.name());
        measure(&mut group, &name, load, sleeper(|it| it.scheduler = scheduler), Routing::Random);
    }
}

fn main() {
    let second = std::time::Duration::from_secs(1);
    let mut criterion =
        Criterion::default().warm_up_time(second / 2).measurement_time(2 * second).configure_from_args();
    workloads(&mut criterion);
    growth(&mut criterion);
    criterion.final_summary();
}
