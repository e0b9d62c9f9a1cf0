//! A station's Markov chain, written from the interface's rules, cut off far out and solved by elimination.

use std::collections::BTreeMap;

use wattq_model::{Distribution, Metric, Speed, State, Station};

use crate::{assert_close, constant, exponential, poisson, sleeper, solve};

/// Jobs, servers on and servers in setup.
type Key = (usize, usize, usize);

/// Applies one instant rule at a time until none applies. Also counts switch-offs.
fn settled(station: &Station, (jobs, mut on, mut starting): Key) -> (Key, f64) {
    let mut switch_offs = 0.0;
    loop {
        let gated = on == 0 && starting == 0 && jobs < station.wake_after;
        let wanted = jobs.saturating_sub(on).min(station.servers - on).min(station.max_in_setup);
        if on > jobs && on > station.always_on && station.idle_timer.mean() == 0.0 {
            (on, switch_offs) = (on - 1, switch_offs + 1.0);
        } else if starting < wanted && !gated {
            starting += 1;
        } else if starting > wanted && station.cancel_setup {
            starting -= 1;
        } else if starting > 0 && station.setup.mean() == 0.0 {
            (on, starting) = (on + 1, starting - 1);
        } else {
            return ((jobs, on, starting), switch_offs);
        }
    }
}

fn moves(station: &Station, lambda: f64, most: usize, (jobs, on, starting): Key) -> Vec<((Key, f64), f64)> {
    let mut moves = Vec::new();
    if jobs < most {
        moves.push(((jobs + 1, on, starting), lambda));
    }
    if jobs > 0 && on > 0 {
        moves.push(((jobs - 1, on, starting), on.min(jobs) as f64 * station.speed.with_jobs(jobs)));
    }
    if starting > 0 {
        moves.push(((jobs, on + 1, starting - 1), starting as f64 / station.setup.mean()));
    }
    let mut moves: Vec<_> = moves.into_iter().map(|(to, rate)| (settled(station, to), rate)).collect();
    if on > jobs && on > station.always_on {
        moves.push((((jobs, on - 1, starting), 1.0), (on - jobs) as f64 / station.idle_timer.mean()));
    }
    moves.retain(|&(_, rate)| rate > 0.0);
    moves
}

fn steady_state(station: &Station, lambda: f64, most: usize) -> Vec<(Key, f64)> {
    let mut rates: BTreeMap<Key, BTreeMap<Key, f64>> = BTreeMap::new();
    let mut unseen = vec![(0, if station.can_sleep() { station.always_on } else { station.servers }, 0)];
    while let Some(from) = unseen.pop() {
        rates.entry(from).or_insert_with(|| {
            let mut row = BTreeMap::new();
            for ((to, _), rate) in moves(station, lambda, most, from) {
                *row.entry(to).or_default() += rate;
                unseen.push(to);
            }
            row
        });
    }
    let mut removed = Vec::new();
    while rates.len() > 1 {
        let (state, mut row) = rates.pop_last().unwrap();
        row.remove(&state);
        let total: f64 = row.values().sum();
        let mut inflows = Vec::new();
        for (&from, other) in rates.range_mut((state.0.saturating_sub(1), 0, 0)..) {
            let Some(rate) = other.remove(&state) else { continue };
            inflows.push((from, rate / total));
            row.iter().for_each(|(&to, onward)| *other.entry(to).or_default() += rate * onward / total);
        }
        removed.push((state, inflows));
    }
    let mut weights: BTreeMap<Key, f64> = rates.into_keys().map(|state| (state, 1.0)).collect();
    for (state, inflows) in removed.into_iter().rev() {
        weights.insert(state, inflows.iter().map(|(from, share)| weights[from] * share).sum());
    }
    let total: f64 = weights.values().sum();
    weights.into_iter().map(|(state, weight)| (state, weight / total)).collect()
}

#[track_caller]
pub fn assert_matches_chain(station: Station, lambda: f64, most: usize) {
    let states = steady_state(&station, lambda, most);
    let mean = |of: &dyn Fn(Key) -> f64| states.iter().map(|&(state, p)| p * of(state)).sum::<f64>();
    let count = |state: State, (jobs, on, starting): Key| {
        [station.servers - on - starting, starting, on.min(jobs), on.saturating_sub(jobs)][state as usize]
            as f64
    };
    let power = |key: Key| State::ALL.iter().map(|&s| count(s, key) * station.draw(s, key.0)).sum::<f64>();
    let (jobs, watts) = (mean(&|key| key.0 as f64), mean(&power));
    let switch_offs = |key| moves(&station, lambda, most, key).iter().map(|((_, n), rate)| n * rate).sum();
    let mut expected = vec![
        (Metric::JobsInSystem, jobs),
        (Metric::ResponseTime, jobs / lambda),
        (Metric::WaitingTime, mean(&|key| key.0.saturating_sub(key.1) as f64) / lambda),
        (Metric::JobsInSystemVariance, mean(&|key| (key.0 as f64 - jobs).powi(2))),
        (Metric::Power, watts),
        (Metric::EnergyPerJob, watts / lambda),
        (Metric::PowerVariance, mean(&|key| (power(key) - watts).powi(2))),
        (Metric::JobsTimesPower, mean(&|key| key.0 as f64 * power(key))),
        (Metric::CycleRate, mean(&switch_offs)),
    ];
    let servers = station.servers as f64;
    expected
        .extend(State::ALL.map(|state| (Metric::Fraction(state), mean(&|key| count(state, key)) / servers)));
    for jobs in 0..=8 {
        expected.push((Metric::ProbJobs(jobs), mean(&|key| f64::from(key.0 == jobs))));
        for on in 0..=station.servers {
            expected.push((
                Metric::ProbOnJobs { on, jobs },
                mean(&|key| f64::from((key.0, key.1) == (jobs, on))),
            ));
        }
    }
    let predictions = solve(&poisson(lambda, exponential(1.0), station.clone()));
    for (metric, want) in expected {
        let got = predictions.exact(metric).map_or(f64::NAN, |prediction| prediction.value);
        assert_close(&format!("{metric} of {station:?}"), got, want, 1e-8);
    }
}

fn sleep_policies() -> impl Iterator<Item = (Distribution, Distribution, usize)> {
    let timers = [constant(0.0), exponential(1.3), constant(f64::INFINITY)];
    let pairs =
        timers.into_iter().flat_map(|timer| [0.0, 1.7].map(|mean| (exponential(mean), timer.clone())));
    pairs.flat_map(|(setup, timer)| [1, 3, 7].map(|k| (setup.clone(), timer.clone(), k)))
}

#[test]
fn one_server_under_every_speed_and_sleep_policy() {
    let speeds = [
        Speed::Gated(1.5),
        Speed::Static(1.5),
        Speed::Linear(0.4),
        Speed::PowerLaw { exponent: 0.5, scale: 0.6, max: 1.7 },
        Speed::PowerLaw { exponent: 0.3, scale: 0.7, max: f64::INFINITY },
        Speed::Table(vec![2.0, 0.3, 0.5, 1.6]),
        Speed::Table(vec![1.6; 4]),
    ];
    for (setup, timer, k) in sleep_policies() {
        for speed in &speeds {
            let station = sleeper(setup.clone(), timer.clone(), k, |station| {
                station.speed = speed.clone();
                let power = station.power.as_mut().unwrap();
                power.dynamic = 7.0;
                if matches!(speed, Speed::Table(_)) {
                    power.busy = vec![150.0, 160.0, 190.0, 250.0];
                }
            });
            assert_matches_chain(station, 0.9, 150);
        }
    }
}

#[test]
fn pools_under_every_setup_limit_reserve_and_sleep_policy() {
    for (setup, timer, k) in sleep_policies() {
        for (limit, reserve, cancel) in (0..18).map(|i| ([1, 2, 4][i % 3], [0, 1, 3][i / 3 % 3], i < 9)) {
            if reserve > 0 && !cancel && timer.exponential_rate().is_some() && setup.mean() > 0.0 {
                continue;
            }
            let station = sleeper(setup.clone(), timer.clone(), k, |station| {
                (station.servers, station.max_in_setup) = (4, limit);
                (station.always_on, station.cancel_setup) = (reserve, cancel);
            });
            assert_matches_chain(station, 2.2, 160);
        }
    }
}

#[test]
fn at_and_near_the_points_where_the_printed_formulas_are_zero_over_zero() {
    for offset in [0.0, 1e-13, -1e-9, 1e-5] {
        let setup = exponential(1.0 / (0.5 + offset));
        assert_matches_chain(sleeper(setup.clone(), exponential(1.0), 3, |_| ()), 0.5, 100);
        for limit in [1, 2] {
            let pool = sleeper(setup.clone(), constant(0.0), 1, |s| (s.servers, s.max_in_setup) = (2, limit));
            assert_matches_chain(pool, 1.5, 200);
        }
    }
}

#[test]
fn at_load_0_999() {
    let table = sleeper(exponential(3.0), exponential(1.0), 2, |s| s.speed = Speed::Table(vec![0.5, 1.0]));
    assert_matches_chain(table, 0.999, 40_000);
    let pool = sleeper(exponential(3.0), exponential(1.0), 1, |station| station.servers = 2);
    assert_matches_chain(pool, 1.998, 40_000);
}
