//! Farms, classes, networks, and load that changes.

use wattq_model::Discipline::*;
use wattq_model::{
    Arrivals, Autoscale, Class, Metric, ModelError, Profile, Routing, Scope, Speed, Start, Station, System,
};

use crate::dice::Dice;
use crate::{JOBS_PRESENT, MEAN, check};

const CLASS_MEAN: (Scope, Metric) = (Scope::Class(1), Metric::ResponseTime);
const WINDOW_JOBS: (Scope, Metric) = (Scope::Window(1), Metric::JobsInSystem);

fn named(name: &str, mut class: Class) -> Class {
    class.name = Some(name.to_owned());
    class
}

/// Three stations of product form. Some take the job's own size.
fn tiers(dice: &mut Dice, pools: &[usize]) -> Result<Vec<Station>, ModelError> {
    let has_loop = dice.one_in(2);
    let mut tier = |next: Vec<(usize, f64)>| {
        let mut station = dice.awake(pools);
        (station.next, station.copies) = (next, dice.pick(&[1, 1, 1, 2]));
        station.scheduler = dice.pick(&[Fifo, Fifo, Ps]);
        station.size = match station.scheduler {
            Fifo => Some(dice.exponential(0.7)?),
            _ => Some(dice.any_law(0.7)?).filter(|_| dice.one_in(2)),
        };
        Ok(station)
    };
    [vec![(1, 0.6), (2, 0.3)], vec![(0, if has_loop { 0.4 } else { 0.0 })], vec![]]
        .into_iter()
        .map(&mut tier)
        .collect()
}

#[test]
fn farms() {
    let draw = |dice: &mut Dice| {
        let mut groups = vec![dice.sleepy(&[1, 2], Dice::exponential)?, dice.awake(&[1, 2])];
        (groups[0].job_limit, groups[1].copies) = (dice.pick(&[None, Some(4)]), dice.pick(&[1, 2]));
        (groups[0].wake_after, groups[1].weight) = (1, dice.pick(&[1.0, 0.5]));
        let (routing, arrivals) = match dice.one_in(3) {
            true => (Routing::RoundRobin, Arrivals::renewal(dice.phase_type(1.0)?)?),
            false => (Routing::Random, dice.markovian(0.9)?),
        };
        if arrivals.is_closed() {
            groups[0] = dice.awake(&[1]);
        }
        System::new(arrivals, dice.exponential(1.0)?, groups, routing)
    };
    check(draw, &[MEAN]);
}

#[test]
fn classes_with_and_without_priorities() {
    let draw = |dice: &mut Dice| {
        let mut station =
            if dice.one_in(2) { dice.awake(&[1, 3]) } else { dice.sleepy(&[1], Dice::any_law)? };
        (station.preempt, station.copies) = (dice.one_in(2), dice.pick(&[1, 1, 2]));
        let (rate, ranks) = (dice.rate_for(&station) / 3.0, dice.pick(&[[0, 0, 0], [2, 1, 3], [1, 2, 1]]));
        if ranks == [0; 3] && !station.can_sleep() {
            station.scheduler = dice.pick(&[Fifo, Ps]);
        }
        let class = |(name, mean, priority)| {
            let is_one_size = station.servers > 1 && station.scheduler == Fifo;
            let size = if is_one_size { dice.exponential(1.0)? } else { dice.any_law(mean)? };
            let mut class = named(name, Class::new(Arrivals::poisson(rate)?, size));
            class.priority = priority;
            Ok(class)
        };
        let classes = [("a", 0.5, ranks[0]), ("b", 1.0, ranks[1]), ("c", 1.5, ranks[2])].map(class);
        System::of_classes(
            classes.into_iter().collect::<Result<_, _>>()?,
            vec![station],
            Routing::Random,
            None,
        )
    };
    check(draw, &[MEAN, CLASS_MEAN]);
}

#[test]
fn open_networks() {
    let draw = |dice: &mut Dice| {
        let mut groups = tiers(dice, &[1, 1, 2])?;
        if dice.one_in(2) {
            groups[2] = dice.sleepy(&[1], Dice::any_law)?;
        }
        let class =
            |dice: &mut Dice, rate, mean| Ok(Class::new(Arrivals::poisson(rate)?, dice.any_law(mean)?));
        let classes = match dice.one_in(3) {
            true => vec![named("a", class(dice, 0.3, 0.5)?), named("b", class(dice, 0.2, 1.2)?)],
            false => vec![class(dice, 0.55, 0.8)?],
        };
        System::of_classes(classes, groups, Routing::Random, None)
    };
    check(draw, &[MEAN]);
}

#[test]
fn closed_networks() {
    let draw = |dice: &mut Dice| {
        let class = |dice: &mut Dice, users| {
            Ok(Class::new(Arrivals::population(users, dice.phase_type(3.0)?)?, dice.any_law(0.8)?))
        };
        let (classes, groups) = match dice.one_in(3) {
            true => {
                (vec![named("a", class(dice, 2)?), named("b", class(dice, 3)?)], tiers(dice, &[1, 1, 5])?)
            }
            false => (vec![class(dice, 5)?], tiers(dice, &[1, 2, Station::UNLIMITED])?),
        };
        System::of_classes(classes, groups, Routing::Random, None)
    };
    check(draw, &[MEAN]);
}

#[test]
fn periods_and_horizons() {
    let draw = |dice: &mut Dice| {
        let (is_ample, horizon) = (dice.one_in(4), dice.pick(&[None, Some(9.0)]));
        let mut station = match is_ample {
            true => dice.awake(&[60, Station::UNLIMITED]),
            false if dice.one_in(3) => dice.awake(&[1, 3]),
            false => dice.sleepy(&[1, 3], Dice::exponential)?,
        };
        let rate = 0.8 * dice.rate_for(&station);
        let arrivals = match horizon {
            Some(_) if !is_ample && station.wake_after == 1 && dice.one_in(2) => {
                dice.markovian(2.0 * rate)?
            }
            _ => Arrivals::periodic(Profile::even(7.0, &[0.4 * rate, 2.0 * rate, 0.0, 1.6 * rate])?),
        };
        let mut class =
            Class::new(arrivals, if is_ample { dice.any_law(2.0)? } else { dice.exponential(1.0)? });
        if !is_ample {
            (station.job_limit, station.spare) = (dice.pick(&[None, Some(6)]), dice.pick(&[0, 0, 1]));
            class.patience = Some(dice.exponential(2.0)?).filter(|_| dice.one_in(4));
        }
        if horizon.is_some() {
            station.start = Start::new(dice.pick(&[0, 4]), dice.pick(&[None, Some(1)]).filter(|_| !is_ample));
        }
        System::of_classes(vec![class], vec![station], Routing::Random, horizon)
    };
    check(draw, &[JOBS_PRESENT, WINDOW_JOBS]);
}

/// Here few predictions are due. What matters is that no formula fires on a system that it does not cover.
#[test]
fn any_mix_of_keys() {
    let draw = |dice: &mut Dice| {
        let law =
            dice.pick(&[Dice::exponential as fn(&mut Dice, f64) -> _, Dice::exponential, Dice::any_law]);
        let mut groups = Vec::new();
        for _ in 0..dice.pick(&[1, 1, 2]) {
            let mut station = if dice.one_in(2) { dice.awake(&[1, 2]) } else { dice.sleepy(&[1, 2], law)? };
            station.scheduler = dice.pick(&[Fifo, Fifo, Fifo, Ps, Ps, Lcfs, Plcfs, Sjf, Las, FirstFit]);
            match dice.pick(&[0, 1, 2, 3, 4, 5, 6, 7, 8]) {
                0 => station.job_limit = Some(3),
                1 => station.copies = 2,
                2 => station.size = Some(law(dice, 0.8)?),
                3 => station.spare = 1,
                4 => (station.scheduler, station.concurrency) = (Ps, Some(dice.pick(&[1, 2]))),
                5 if !station.can_sleep() => station.autoscale = Some(Autoscale::new(2.0, 1.0, 2.0)),
                6 if station.servers == 1 => station.speed = Speed::Table(vec![0.8, 1.5]),
                _ => station.preempt = dice.one_in(2),
            }
            groups.push(station);
        }
        if dice.one_in(3) {
            groups[0].next = vec![(groups.len() - 1, 0.3)];
        }
        let (patience, mut classes) = (Some(law(dice, 2.0)?).filter(|_| dice.one_in(6)), Vec::new());
        for (place, name) in ["a", "b"].into_iter().enumerate().take(dice.pick(&[1, 2])) {
            let arrivals = if dice.one_in(3) { dice.markovian(0.22)? } else { Arrivals::poisson(0.22)? };
            let mean = dice.pick(&[1.0, 1.0, 0.6]);
            let mut class = named(name, Class::new(arrivals, law(dice, mean)?));
            (class.priority, class.patience) = (dice.pick(&[0, place as i64]), patience.clone());
            classes.push(class);
        }
        let routings =
            [Routing::Random, Routing::Random, Routing::RoundRobin, Routing::ShortestQueue, Routing::Pack(2)];
        System::of_classes(classes, groups, dice.pick(&routings), None)
    };
    check(draw, &[]);
}
