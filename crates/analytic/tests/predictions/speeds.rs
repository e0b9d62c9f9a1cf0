//! Speeds that depend on the number of jobs.

use wattq_model::{Discipline, Distribution, Metric, Power, Speed, Station, System};

use crate::*;

fn scaled(speed: Speed, exponent: f64) -> Station {
    let mut power = Power::default();
    (power.dynamic, power.exponent) = (1.0, exponent);
    station(|station| {
        (station.scheduler, station.speed, station.power) = (Discipline::Ps, speed, Some(power))
    })
}

fn prabhu(lambda: f64, alpha: f64, max: f64) -> System {
    let speed = Speed::PowerLaw { exponent: 1.0 / alpha, scale: 1.0, max };
    poisson(lambda, Distribution::weibull_with_mean(0.8, 1.0).unwrap(), scaled(speed, alpha))
}

#[test]
fn prabhus_table_1() {
    for (lambda, alpha, exact, approximate) in [
        (0.6, 2.0, 0.772, 0.860),
        (2.8, 2.0, 8.365, 8.340),
        (1.0, 3.0, 1.991, 2.0),
        (2.4, 3.0, 14.860, 14.824),
    ] {
        let system = prabhu(lambda, alpha, f64::INFINITY);
        // The table cuts its digits off.
        assert!((0.0..1e-3).contains(&(value(&system, "jobs_in_system") - exact)));
        assert_close(
            "eq. 6",
            solve(&system).approximations(Metric::JobsInSystem)[0].value,
            approximate,
            1e-9,
        );
    }
}

#[test]
fn prabhus_table_2_holds_response_times_and_the_errors_of_equations_14_and_17() {
    // For α = 2 the table omits all minus signs of eq. 14.
    let rows = [
        (2.0, 0.2, 1.288, [-0.1128, -0.1128]),
        (2.0, 0.4, 1.661, [0.0268, 0.0268]),
        (2.0, 0.6, 2.148, [0.0056, 0.0276]),
        (2.0, 0.8, 3.104, [-0.0915, 0.0299]),
        (2.0, 0.9, 4.794, [-0.0737, 0.0192]),
        (2.0, 0.95, 8.130, [-0.0345, 0.0102]),
        (2.0, 0.99, 34.79, [-0.0041, 0.0020]),
        (3.0, 0.4, 2.337, [0.0274, 0.0274]),
        (3.0, 0.9, 8.560, [-0.0664, 0.0104]),
        (3.0, 0.99, 38.89, [-0.00531, 0.000867]),
    ];
    for (alpha, rho, exact, errors) in rows {
        let system = prabhu(3.0 * rho, alpha, 3.0);
        let time = value(&system, "response_time");
        // Four digits, cut off.
        assert!((0.0..if exact < 10.0 { 1e-3 } else { 1e-2 }).contains(&(time - exact)), "{time} at {rho}");
        let predictions = solve(&system);
        let found = predictions.approximations(Metric::ResponseTime);
        for (approximation, printed) in [&found[0], &found[1]].into_iter().zip(errors) {
            let error = 1.0 - approximation.value / time;
            assert!((error - printed).abs() < 1e-4, "{error} at {rho}: {approximation:?}");
        }
    }
}

#[test]
fn thousands_of_jobs_overflow_nothing() {
    assert_predicts(
        &prabhu(12.0, 3.0, f64::INFINITY),
        &[("jobs_in_system", 1729.000193), ("power", 1729.000193)],
    );
    let linear = poisson(50_000.0, exponential(1.0), scaled(Speed::Linear(1.0), 2.0));
    let expected =
        [("jobs_in_system", 5e4), ("jobs_in_system_variance", 5e4), ("response_time_p50", 2.0_f64.ln())];
    assert_predicts(&linear, &expected);
}

#[test]
fn lus_linear_speed_with_a_switching_delay() {
    let system = |unit| {
        let mut server = scaled(Speed::Linear(unit), 2.0);
        (server.setup, server.idle_timer) = (exponential(1.0), constant(0.0));
        poisson(2.0, exponential(1.0), server)
    };
    assert_predicts(&system(0.669966), &[("jobs_in_system", 3.204415953), ("power", 5.633631477)]);
    assert_close("least queue", value(&system(6.6314), "jobs_in_system"), 1.98482, 3e-6);
    assert_close("eq. 47", value(&system(1e9), "jobs_in_system"), 2.0, 1e-8);
}

#[test]
fn only_ps_is_insensitive_to_the_sizes() {
    for scheduler in [Discipline::Fifo, Discipline::Las, Discipline::Srpt] {
        let server = station(|station| (station.scheduler, station.speed) = (scheduler, Speed::Linear(1.0)));
        assert_refuses(&poisson(1.0, constant(1.0), server), "response_time", "number of jobs");
    }
}

#[test]
fn a_queue_beyond_the_limit_is_refused() {
    assert_refuses(&prabhu(1000.0, 3.0, f64::INFINITY), "jobs_in_system", "limit");
}
