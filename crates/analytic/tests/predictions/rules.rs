//! The papers' rules against a plain search over the predictions.

use wattq_analytic::rules::{CostWeights, ScaledServer, SleepingServer};
use wattq_model::{Distribution, Power, Speed};

use crate::*;

#[test]
fn the_threshold_and_the_choice_to_sleep_are_the_best_of_all() {
    let mut choices = Vec::new();
    for case in 0..36 {
        let (lambda, gamma) = ([0.05, 0.3, 0.8][case % 3], [0.1, 2.0][case / 3 % 2]);
        let weights =
            CostWeights { energy: [1.0, 40.0, 900.0][case / 6 % 3], cycles: [0.0, 50.0][case / 18] };
        let cost = |k, timer| {
            let server = sleeper(exponential(1.0 / gamma), constant(timer), k, |s| {
                s.power.as_mut().unwrap().off = 0.0
            });
            let system = poisson(lambda, exponential(1.0), server);
            let [time, power, cycles] =
                ["response_time", "power", "cycle_rate"].map(|name| value(&system, name));
            time + weights.energy * power / 200.0 + weights.cycles * cycles
        };
        let server = SleepingServer { lambda, mu: 1.0, gamma, r_idle: 0.6, r_setup: 0.9 };
        let best = (1..40).min_by(|&a, &b| cost(a, 0.0).total_cmp(&cost(b, 0.0))).unwrap();
        assert_eq!(server.best_threshold(weights), Some(best));
        for k in [1, best, 12] {
            choices.push(cost(k, 0.0) <= cost(k, f64::INFINITY));
            assert_eq!(server.should_switch_off(k, weights), choices.last().copied());
        }
    }
    assert!(choices.contains(&true) && choices.contains(&false));
}

#[test]
fn the_timer_uses_up_the_response_time_limit_if_sleep_saves_power() {
    let server = SleepingServer { lambda: 0.2, mu: 1.0, gamma: 1.0, r_idle: 0.6, r_setup: 0.9 };
    assert_close("alpha", server.timer_rate_for_limit(1.85).unwrap(), 0.25, 1e-12);
    assert_eq!(server.timer_rate_for_limit(1.2), None);
    assert_eq!(server.timer_rate_for_limit(3.0), Some(f64::INFINITY));
    assert_eq!(SleepingServer { r_idle: 0.1, ..server }.timer_rate_for_limit(1.85), Some(0.0));
    assert_eq!(SleepingServer { mu: 0.2, ..server }.timer_rate_for_limit(9.0), None);
}

#[test]
fn the_best_speeds_beat_their_neighbours() {
    for (alpha, scv) in [(2.0, 1.0), (2.0, 0.0), (3.0, 4.0), (1.5, 1.0)] {
        let server = ScaledServer { lambda: 1.5, mean_size: 0.8, alpha, beta: 4.0 };
        let assert_least = |best: Option<f64>, policy: fn(f64) -> Speed, scv, delay: &dyn Fn(f64) -> f64| {
            let cost = |speed| {
                let mut power = Power::default();
                (power.dynamic, power.exponent) = (0.25, alpha);
                let timer = if policy(1.0) == Speed::Static(1.0) { f64::INFINITY } else { 0.0 };
                let server = sleeper(exponential(delay(speed)), constant(timer), 1, |station| {
                    (station.speed, station.power) = (policy(speed), Some(power));
                });
                let system = poisson(1.5, Distribution::gamma_with_scv(0.8, scv).unwrap(), server);
                value(&system, "jobs_in_system") + value(&system, "power")
            };
            let best = best.unwrap();
            assert!(cost(best) < cost(best * 0.9999).min(cost(best * 1.0001)), "{:?}", policy(best));
        };
        assert_least(server.best_static_speed(scv), Speed::Static, scv, &|_| 0.0);
        assert_least(server.best_gated_speed(scv, 0.0), Speed::Gated, scv, &|_| 2.0);
        assert_least(server.best_gated_speed(scv, 0.5), Speed::Gated, scv, &|speed| 0.5 * speed);
        assert_least(server.best_linear_speed(0.0), Speed::Linear, 1.0, &|_| 0.0);
        assert_least(server.best_linear_speed(3.0), Speed::Linear, 1.0, &|_| 3.0);
    }
}

#[test]
fn lus_own_best_speeds() {
    let server = ScaledServer { lambda: 2.0, mean_size: 1.0, alpha: 2.0, beta: 1.0 };
    assert_close("5.2.3", server.best_linear_speed(1.0).unwrap(), 0.669966, 1e-6);
    assert_close("eq. 93", server.best_gated_speed(0.0, 0.0).unwrap(), 1.0 + 3.0_f64.sqrt(), 1e-12);
    assert_eq!(ScaledServer { alpha: 1.0, ..server }.best_static_speed(1.0), None);
}
