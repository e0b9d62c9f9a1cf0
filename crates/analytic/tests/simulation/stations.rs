//! One station in its steady state.

use wattq_model::Discipline::*;
use wattq_model::{Arrivals, Class, Distribution, ModelError, Routing, Speed, Station, System};

use crate::dice::Dice;
use crate::{JOBS_PRESENT, MEAN, TAIL, check};

fn impatient(
    arrivals: Arrivals,
    size: Distribution,
    station: Station,
    patience: Option<Distribution>,
) -> Result<System, ModelError> {
    let mut class = Class::new(arrivals, size);
    class.patience = patience;
    System::of_classes(vec![class], vec![station], Routing::Random, None)
}

#[test]
fn one_fifo_server_with_any_times() {
    let draw = |dice: &mut Dice| {
        let mut station = dice.sleepy(&[1], Dice::any_law)?;
        station.shutdown.take_if(|_| station.wake_after > 1);
        let rate = dice.rate_for(&station);
        System::single(dice.poisson(rate)?, dice.any_law(1.0)?, station)
    };
    check(draw, &[MEAN, TAIL]);
}

#[test]
fn one_server_under_any_scheduler() {
    let draw = |dice: &mut Dice| {
        let mut station = if dice.one_in(4) { dice.awake(&[1]) } else { dice.sleepy(&[1], Dice::any_law)? };
        station.scheduler = dice.pick(&[Fifo, Ps, Ps, Las, Srpt, Sjf, Lcfs, Plcfs]);
        let rate = dice.rate_for(&station);
        let arrivals = if station.scheduler == Sjf { Arrivals::poisson(rate)? } else { dice.poisson(rate)? };
        System::single(arrivals, dice.any_law(1.0)?, station)
    };
    check(draw, &[MEAN]);
}

#[test]
fn exponential_pools_with_every_rule() {
    let draw = |dice: &mut Dice| {
        let mut station = dice.sleepy(&[1, 2, 4, 5], Dice::exponential)?;
        (station.spare, station.job_limit) = (dice.pick(&[0, 0, 1, 2]), dice.pick(&[None, None, Some(7)]));
        station.scheduler = dice.pick(&[Fifo, Fifo, Fifo, Fifo, Lcfs, Ps, Las, Plcfs]);
        station.concurrency = (station.scheduler == Ps && dice.one_in(2)).then_some(2);
        let patience = (station.has_waiting_time() && dice.one_in(3)).then_some(dice.exponential(2.0)?);
        let rate = dice.rate_for(&station) * if patience.is_some() { 1.6 } else { 1.0 };
        let arrivals = if station.wake_after > 1 { Arrivals::poisson(rate)? } else { dice.markovian(rate)? };
        impatient(arrivals, dice.exponential(1.0)?, station, patience)
    };
    check(draw, &[JOBS_PRESENT]);
}

#[test]
fn phase_type_times() {
    let draw = |dice: &mut Dice| {
        let mut station = dice.sleepy(&[1, 2, 2], Dice::phase_type)?;
        (station.spare, station.idle_clock) = (dice.pick(&[0, 0, 0, 1]), wattq_model::IdleClock::Reset);
        (station.scheduler, station.concurrency) =
            dice.pick(&[(Fifo, None), (Fifo, None), (Lcfs, None), (Ps, Some(2))]);
        station.wake_after = 1;
        let rate = 0.8 * dice.rate_for(&station);
        System::single(dice.markovian(rate)?, dice.phase_type(1.0)?, station)
    };
    check(draw, &[MEAN]);
}

#[test]
fn unlike_servers_and_speeds() {
    let draw = |dice: &mut Dice| {
        let mut station =
            if dice.one_in(3) { dice.awake(&[1, 3]) } else { dice.sleepy(&[1, 3], Dice::exponential)? };
        station.speed = match station.servers {
            1 => dice.pick(&[Speed::Table(vec![0.7, 1.0, 1.6]), Speed::Linear(0.6)]),
            _ => Speed::PerServer(vec![0.6, 2.0, dice.pick(&[0.6, 1.0])]),
        };
        station.power.as_mut().unwrap().dynamic = 0.5;
        (station.job_limit, station.scheduler) =
            (dice.pick(&[None, Some(6)]), dice.pick(&[Fifo, Fifo, Lcfs, Plcfs]));
        station.sleep.truncate(if station.servers > 1 { 1 } else { 2 });
        let size = if station.scheduler == Plcfs { dice.exponential(1.0)? } else { dice.phase_type(1.0)? };
        let patience = Some(dice.exponential(2.0)?).filter(|_| station.scheduler == Fifo && dice.one_in(3));
        impatient(Arrivals::poisson(dice.rate_for(&station))?, size, station, patience)
    };
    check(draw, &[MEAN]);
}

#[test]
fn large_and_unlimited_pools() {
    let draw = |dice: &mut Dice| {
        let mut station = dice.awake(&[30, Station::UNLIMITED]);
        (station.setup, station.idle_timer) =
            (dice.exponential(1.0)?, Distribution::exponential(dice.pick(&[0.0, 1.0]))?);
        (station.always_on, station.max_in_setup) = (dice.pick(&[0, 5]), dice.pick(&[3, usize::MAX]));
        System::single(Arrivals::poisson(dice.between(3.0, 12.0))?, dice.exponential(1.0)?, station)
    };
    check(draw, &[MEAN]);
}

#[test]
fn any_sizes_with_losses_or_shared_servers() {
    let draw = |dice: &mut Dice| {
        let mut station = dice.awake(&[1]);
        (station.servers, station.scheduler, station.job_limit) = dice.pick(&[
            (3, Fifo, Some(3)),
            (3, Srpt, Some(2)),
            (1, Fifo, Some(4)),
            (1, Lcfs, Some(3)),
            (1, Plcfs, Some(4)),
            (3, Ps, None),
            (3, Ps, Some(5)),
            (Station::UNLIMITED, Fifo, None),
        ]);
        if dice.one_in(4) {
            station.idle_timer = Distribution::exponential(dice.pick(&[0.0, 1.0]))?;
        }
        let rate = dice.rate_for(&station) * if station.job_limit.is_some() { 2.0 } else { 1.0 };
        System::single(Arrivals::poisson(rate)?, dice.any_law(1.0)?, station)
    };
    check(draw, &[MEAN]);
}

#[test]
fn any_gaps_or_constant_sizes() {
    let draw = |dice: &mut Dice| {
        let station = dice.awake(&[1, 2, 7]);
        let gap = 1.0 / dice.rate_for(&station);
        let (gap, size) = match dice.one_in(2) {
            true => (dice.any_law(gap)?, dice.exponential(1.0)?),
            false => (Distribution::erlang(dice.pick(&[1, 1, 3]), 0.8 * gap)?, Distribution::constant(1.0)?),
        };
        System::single(Arrivals::renewal(gap)?, size, station)
    };
    check(draw, &[MEAN, TAIL]);
}

#[test]
fn any_patience() {
    let draw = |dice: &mut Dice| {
        let station = dice.awake(&[1, 3, 8]);
        let (rate, patience) = (2.0 * dice.rate_for(&station), dice.any_law(1.5)?);
        impatient(Arrivals::poisson(rate)?, dice.exponential(1.0)?, station, Some(patience))
    };
    check(draw, &[MEAN, TAIL]);
}
