//! Classes and networks: values worked by hand, and systems on which no formula may fire.

use wattq_model::{Autoscale, Class, Discipline, Profile, Routing, Scope};

use crate::*;

type Edit<'a> = &'a dyn Fn(&mut Class, &mut Station);

fn class(name: &str, priority: i64, arrivals: Arrivals, size: Distribution) -> Class {
    let mut class = Class::new(arrivals, size);
    (class.name, class.priority) = (Some(name.to_owned()), priority);
    class
}

fn mean_time(system: &System, scope: Scope) -> Option<f64> {
    predict(system, &Measure::default()).scope(scope).exact(Metric::ResponseTime).map(|it| it.value)
}

fn tier(size: Option<Distribution>, next: &[(usize, f64)], edit: impl FnOnce(&mut Station)) -> Station {
    station(|station| {
        (station.size, station.next) = (size, next.to_vec());
        edit(station);
    })
}

fn open(groups: Vec<Station>) -> System {
    System::new(Arrivals::poisson(0.25).unwrap(), exponential(1.0), groups, Routing::Random).unwrap()
}

#[test]
fn priorities_with_and_without_preemption() {
    // Both classes have the load 1/4, and λE[X²]/2 is 1/8 and 1/4.
    let arrivals = |rate| Arrivals::poisson(rate).unwrap();
    let classes =
        vec![class("a", 1, arrivals(0.25), constant(1.0)), class("b", 2, arrivals(0.125), constant(2.0))];
    for (preempt, times) in [(false, [1.5, 3.0]), (true, [7.0 / 6.0, 11.0 / 3.0])] {
        let server = vec![station(|it| it.preempt = preempt)];
        let system = System::of_classes(classes.clone(), server, Routing::Random, None).unwrap();
        for (place, time) in times.into_iter().enumerate() {
            assert_close("class", mean_time(&system, Scope::Class(place)).unwrap(), time, 1e-12);
        }
        assert_refuses(&system, "response_time_p99", "priorities");
    }
}

#[test]
fn a_station_is_solved_only_behind_stations_of_product_form() {
    let (fresh, sleepy) = (
        || Some(exponential(1.0)),
        |it: &mut Station| (it.setup, it.idle_timer) = (exponential(2.0), constant(0.0)),
    );
    let sleeps_last = open(vec![tier(fresh(), &[(1, 1.0)], |_| ()), tier(fresh(), &[], sleepy)]);
    assert_close("whole", mean_time(&sleeps_last, Scope::Whole).unwrap(), 2.0 / 0.75 + 2.0, 1e-12);
    for first in [
        tier(fresh(), &[(1, 1.0)], sleepy),
        tier(Some(constant(1.0)), &[(1, 1.0)], |_| ()),
        tier(None, &[(1, 1.0)], |_| ()),
    ] {
        let system = open(vec![first, tier(None, &[], |_| ())]);
        assert!(mean_time(&system, Scope::Station(0)).is_some());
        assert_eq!([Scope::Station(1), Scope::Whole].map(|scope| mean_time(&system, scope)), [None; 2]);
    }
    // A job that comes back brings the same size.
    assert_eq!(mean_time(&open(vec![tier(None, &[(0, 0.5)], |_| ())]), Scope::Whole), None);
    let shared = open(vec![tier(None, &[(0, 0.5)], |it| it.scheduler = Discipline::Ps)]);
    assert_close("loop", mean_time(&shared, Scope::Whole).unwrap(), 4.0, 1e-12);
}

#[test]
fn convolution_and_mean_value_analysis_agree() {
    let groups = || {
        let shared = |it: &mut Station| (it.scheduler, it.copies) = (Discipline::Ps, 3);
        vec![
            tier(Some(exponential(0.1)), &[(1, 0.7)], |_| ()),
            tier(Some(constant(0.5)), &[(0, 0.4)], shared),
        ]
    };
    let users =
        |name, count| class(name, 0, Arrivals::population(count, exponential(40.0)).unwrap(), constant(1.0));
    let time = |classes| {
        mean_time(&System::of_classes(classes, groups(), Routing::Random, None).unwrap(), Scope::Whole)
    };
    for count in [2, 300, 2_000] {
        let (as_one, as_two) =
            (time(vec![users("a", count)]), time(vec![users("a", 1), users("b", count - 1)]));
        assert_close("time", as_one.unwrap(), as_two.unwrap(), 1e-9);
    }
}

#[test]
fn the_plain_formula_fires_on_no_other_system() {
    let base = |edit: Edit, horizon| {
        let (mut class, mut server) =
            (Class::new(Arrivals::poisson(0.5).unwrap(), constant(1.0)), station(|_| ()));
        edit(&mut class, &mut server);
        System::of_classes(vec![class], vec![server], Routing::Random, horizon).unwrap()
    };
    assert_eq!(mean_time(&base(&|_, _| (), None), Scope::Whole), Some(1.5));
    assert_eq!(mean_time(&base(&|_, _| (), Some(5.0)), Scope::Whole), None);
    let edits: [Edit; 7] = [
        &|class, _| class.patience = Some(constant(2.0)),
        &|class, _| class.size = Distribution::own("one", |_| 1.0).unwrap(),
        &|class, _| class.arrivals = Arrivals::periodic(Profile::even(9.0, &[0.1, 0.9]).unwrap()),
        &|class, _| class.arrivals = Arrivals::population(3, exponential(5.0)).unwrap(),
        &|class, pool| (class.servers, pool.servers) = (constant(2.0), 3),
        &|_, server| server.autoscale = Some(Autoscale::new(1.0, 1.0, 3.0)),
        &|_, server| (server.scheduler, server.concurrency) = (Discipline::Ps, Some(2)),
    ];
    for (place, edit) in edits.into_iter().enumerate() {
        assert_eq!(mean_time(&base(edit, None), Scope::Whole), None, "edit {place}");
    }
}

#[test]
fn priorities_are_not_solved_behind_round_robin_or_an_autoscaler() {
    let of_rank = |(name, rank)| class(name, rank, Arrivals::poisson(0.3).unwrap(), exponential(1.0));
    let classes = [("a", 1), ("b", 2)].map(of_rank).to_vec();
    let time = |group, routing| {
        mean_time(&System::of_classes(classes.clone(), vec![group], routing, None).unwrap(), Scope::Class(0))
    };
    assert!(time(station(|it| it.copies = 2), Routing::Random).is_some());
    assert_eq!(time(station(|it| it.copies = 2), Routing::RoundRobin), None);
    let scaled = station(|it| (it.servers, it.autoscale) = (3, Some(Autoscale::new(2.0, 1.0, 2.0))));
    assert_eq!(time(scaled, Routing::Random), None);
}

fn two_priorities(patience: Option<Distribution>, station: Station) -> System {
    let of_rank = |(name, rank)| {
        let mut class = class(name, rank, Arrivals::poisson(0.3).unwrap(), exponential(1.0));
        class.patience = patience.clone();
        class
    };
    System::of_classes([("a", 1), ("b", 2)].map(of_rank).to_vec(), vec![station], Routing::Random, None)
        .unwrap()
}

#[test]
fn jobs_that_are_kept_from_a_shared_server_may_give_up() {
    let with = |preempt| {
        let server = station(|it| (it.scheduler, it.preempt) = (Discipline::Ps, preempt));
        two_priorities(Some(constant(1.0)), server)
    };
    assert_predicts(&with(false), &[("prob_abandoned", 0.0)]);
    assert_refuses(&with(true), "prob_abandoned", "priorities");
}

#[test]
fn the_job_that_wakes_a_server_at_once_may_overtake_those_that_wait() {
    for preempt in [false, true] {
        let server = sleeper(constant(0.0), constant(0.0), 3, |it| it.preempt = preempt);
        assert_refuses(&two_priorities(None, server), "prob_waiting", "priorities");
    }
    let slow = sleeper(constant(1.0), constant(0.0), 3, |_| ());
    assert_predicts(&two_priorities(None, slow), &[("prob_waiting", 1.0)]);
}
