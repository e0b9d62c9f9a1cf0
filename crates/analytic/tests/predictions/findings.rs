//! What the papers say that their figures show.

use wattq_model::{Discipline, Distribution};

use crate::*;

/// Exponential, hyperexponential and Lomax sizes, as in Lassila and Aalto's section 4.
fn size_laws() -> [Distribution; 3] {
    let two_phases = Distribution::hyperexponential(&[8.0 / 9.0, 1.0 / 9.0], &[2.0, 0.2]);
    [exponential(1.0), two_phases.unwrap(), Distribution::lomax_with_mean(2.5, 1.0).unwrap()]
}

/// The mean delay and power of their server.
fn lassila(scheduler: Discipline, size: &Distribution, rho: f64, timer: f64) -> (f64, f64) {
    let server = sleeper(constant(10.0), constant(timer), 1, |station| {
        station.scheduler = scheduler;
        station.power.as_mut().unwrap().setup = 200.0;
    });
    let system = batches(rho / 2.0, size.clone(), server);
    (value(&system, "response_time"), value(&system, "power"))
}

#[test]
fn figure_2_variable_sizes_hurt_fifo_and_help_las() {
    for rho in [0.1, 0.5, 0.9] {
        let [fifo, las] = [Discipline::Fifo, Discipline::Las]
            .map(|scheduler| size_laws().map(|size| lassila(scheduler, &size, rho, 0.0).0));
        assert_close("one FIFO curve", fifo[1], fifo[2], 1e-12);
        assert!(fifo[1] > fifo[0] && las[1] < las[0] && las[2] < las[0]);
    }
}

#[test]
fn figure_3_sleep_lowers_the_sum_at_light_load_and_never_the_product() {
    for size in size_laws() {
        for rho in [0.05, 0.1, 0.15, 0.25, 0.5] {
            let [sleepy, awake] =
                [0.0, f64::INFINITY].map(|timer| lassila(Discipline::Las, &size, rho, timer));
            assert_eq!(sleepy.0 + sleepy.1 < awake.0 + awake.1, rho < 0.2, "at load {rho}");
            assert!(sleepy.0 * sleepy.1 > awake.0 * awake.1, "at load {rho}");
        }
    }
}

#[test]
fn figure_4_the_trade_off_ends_between_loads_0_2_and_0_4() {
    for rho in [0.1, 0.2, 0.4, 0.6] {
        let curve = [0.0, 2.0, 10.0, f64::INFINITY]
            .map(|timer| lassila(Discipline::Las, &size_laws()[2], rho, timer));
        assert!(curve.windows(2).all(|pair| pair[1].0 < pair[0].0 && (pair[1].1 > pair[0].1) == (rho < 0.3)));
    }
}
