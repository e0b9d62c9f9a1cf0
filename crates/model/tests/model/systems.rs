use wattq_model::{
    Arrivals, Discipline, Distribution, Measure, Metric, ModelError, Power, Quantile, Routing, Speed, State,
    Station, System,
};

fn station(edit: impl FnOnce(&mut Station)) -> Station {
    let mut station = Station::default();
    edit(&mut station);
    station
}

fn system(rate: f64, groups: Vec<Station>, routing: Routing) -> Result<System, ModelError> {
    System::new(Arrivals::poisson(rate)?, Distribution::exponential(1.0)?, groups, routing)
}

#[test]
fn invalid_stations_name_their_key() {
    let cases = [
        (station(|s| s.servers = 0), "servers"),
        (station(|s| s.wake_after = 0), "wake_after"),
        (station(|s| s.max_in_setup = 0), "max_in_setup"),
        (station(|s| s.always_on = 2), "always_on"),
        (station(|s| s.weight = 0.0), "weight"),
        (station(|s| s.speed = Speed::Table(Vec::new())), "speed.speeds"),
        (station(|s| s.concurrency = Some(2)), "concurrency"),
        (station(|s| (s.job_limit, s.wake_after) = (Some(2), 3)), "wake_after"),
        (station(|s| s.spare = 2), "spare"),
        (station(|s| s.next = vec![(0, 1.0)]), "next"),
        (station(|s| s.speed = Speed::PerServer(vec![1.0, 2.0])), "speed.speeds"),
        (
            station(|s| {
                (s.servers, s.scheduler, s.speed) = (2, Discipline::Ps, Speed::PerServer(vec![1.0, 2.0]))
            }),
            "scheduler",
        ),
        (station(|s| (s.servers, s.speed) = (2, Speed::Linear(1.0))), "speed"),
        (station(|s| s.setup = Distribution::constant(f64::INFINITY).unwrap()), "setup"),
    ];
    for (station, key) in cases {
        assert_eq!(system(0.5, vec![station], Routing::Random).unwrap_err().key, format!("station.0.{key}"));
    }
    assert_eq!(
        system(0.5, vec![Station::default()], Routing::PowerOfD(2)).unwrap_err().key,
        "routing.choices"
    );
    let fractional = Arrivals::poisson(1.0).unwrap().in_batches(Distribution::constant(1.5).unwrap());
    assert_eq!(fractional.unwrap_err().key, "batch");
}

#[test]
fn the_load_is_that_of_the_bottleneck() {
    let groups =
        vec![station(|s| s.copies = 2), station(|s| (s.speed, s.weight) = (Speed::Gated(10.0), 8.0))];
    let cases = [
        (Routing::Random, 0.6),
        (Routing::RoundRobin, 2.0),
        (Routing::ShortestQueue, 0.5),
        (Routing::PowerOfD(2), 1.0),
    ];
    for (routing, load) in cases {
        let system = system(6.0, groups.clone(), routing).unwrap();
        assert!((system.load() - load).abs() < 1e-12, "{routing:?}: {}", system.load());
        assert_eq!(system.is_stable(), load < 1.0);
    }
}

#[test]
fn only_a_static_speed_draws_dynamic_power_when_idle() {
    let mut power = Power::default();
    (power.idle, power.busy, power.dynamic) = (1.0, vec![2.0], 10.0);
    let draws = |speed| {
        let station = station(|s| (s.speed, s.power) = (speed, Some(power.clone())));
        State::ALL.map(|state| station.draw(state, 2))
    };
    assert_eq!(draws(Speed::Static(2.0)), [0.0, 0.0, 82.0, 81.0]);
    assert_eq!(draws(Speed::Gated(2.0)), [0.0, 0.0, 82.0, 1.0]);
    assert_eq!(draws(Speed::Linear(2.0)), [0.0, 0.0, 642.0, 1.0]);
}

#[test]
fn quantiles_are_named_by_their_digits() {
    let name = |p| Metric::ResponseTimeQuantile(Quantile::new(p).unwrap()).to_string();
    assert_eq!(
        [0.5, 0.05, 0.999].map(name),
        ["response_time_p50", "response_time_p05", "response_time_p999"]
    );
    assert!(Quantile::new(1.0).is_err() && Quantile::new(f64::NAN).is_err());
}

#[test]
fn bins_must_rise() {
    let system = system(0.5, vec![Station::default()], Routing::Random).unwrap();
    let mut measure = Measure::default();
    for edges in [vec![1.0], vec![1.0, 1.0], vec![-1.0, 1.0], vec![0.0, f64::NAN]] {
        measure.size_bins = edges;
        assert_eq!(measure.validate(&system).unwrap_err().key, "measure.size_bins");
    }
}
