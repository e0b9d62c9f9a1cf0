//! LAS, SRPT and PS at a constant speed.

use wattq_model::{Discipline, Distribution, Series, Speed, Station};

use crate::*;

fn awake(scheduler: Discipline) -> Station {
    station(|station| station.scheduler = scheduler)
}

fn sleepy(scheduler: Discipline) -> Station {
    sleeper(constant(3.0), constant(2.0), 2, |station| station.scheduler = scheduler)
}

fn weibull() -> Distribution {
    Distribution::weibull_with_mean(0.8, 1.0).unwrap()
}

#[test]
fn las_with_batches_overall_and_by_size() {
    let expected = [
        ("response_time", 6.487310752),
        ("response_time_bin_0", 2.560226614),
        ("response_time_bin_1", 7.040695025),
        ("response_time_bin_2", 17.66933569),
    ];
    assert_predicts(&batches(0.25, weibull(), sleepy(Discipline::Las)), &expected);
    let server = sleeper(constant(10.0), constant(0.0), 1, |station| station.scheduler = Discipline::Las);
    let lomax = batches(0.2, Distribution::lomax_with_mean(2.5, 1.0).unwrap(), server);
    assert_predicts(&lomax, &[("response_time", 8.477979326)]);
}

#[test]
fn srpt_with_setup() {
    assert_predicts(&poisson(0.5, weibull(), sleepy(Discipline::Srpt)), &[("response_time", 2.742898219)]);
}

#[test]
fn the_las_integral_gives_equation_20_for_exponential_sizes_up_to_load_0_999() {
    for rho in [0.01, 0.5, 0.999] {
        let las = batches(rho / 2.0, exponential(1.0), sleepy(Discipline::Las));
        let shares = [1.0 - (-0.5_f64).exp(), (-0.5_f64).exp() - (-2.0_f64).exp(), (-2.0_f64).exp()];
        let mean = (0..3).map(|bin| shares[bin] * value(&las, &format!("response_time_bin_{bin}"))).sum();
        for scheduler in [Discipline::Fifo, Discipline::Ps, Discipline::Las] {
            assert_predicts(
                &batches(rho / 2.0, exponential(1.0), sleepy(scheduler)),
                &[("response_time", mean)],
            );
        }
    }
}

#[test]
fn equal_sizes_finish_together_under_las_and_in_order_under_srpt() {
    assert_predicts(&poisson(0.5, constant(1.0), awake(Discipline::Las)), &[("response_time", 3.0)]);
    let fifo = value(&batches(0.25, constant(1.0), sleepy(Discipline::Fifo)), "response_time");
    assert_predicts(&batches(0.25, constant(1.0), sleepy(Discipline::Srpt)), &[("response_time", fifo)]);
}

#[test]
fn two_sizes_worked_by_hand() {
    let sizes = Distribution::discrete(&[1.0, 3.0], &[0.5, 0.5]).unwrap();
    let measured = Distribution::empirical(Series::new(vec![3.0, 1.0, 1.0, 3.0]).unwrap());
    for law in [sizes, measured] {
        let las = poisson(0.25, law.clone(), awake(Discipline::Las));
        assert_predicts(&las, &[("response_time_bin_1", 14.0 / 9.0), ("response_time_bin_2", 8.5)]);
        assert_refuses(&las, "response_time_bin_0", "no job");
        let srpt = poisson(0.25, law, awake(Discipline::Srpt));
        assert_predicts(&srpt, &[("response_time_bin_1", 8.0 / 7.0), ("response_time_bin_2", 33.0 / 7.0)]);
    }
}

#[test]
fn every_density_agrees_with_a_fine_grid_of_atoms() {
    let laws = [
        Distribution::uniform(0.0, 2.0),
        Distribution::uniform(0.9, 1.1),
        Distribution::gamma(0.2, 1.0),
        Distribution::gamma(1e4, 1.0),
        Distribution::hyperexponential_with_scv(1.0, 30.0),
        Distribution::lognormal_with_scv(1.0, 10.0),
        Distribution::weibull_with_mean(0.4, 1.0),
        Distribution::weibull_with_mean(30.0, 1.0),
        Distribution::pareto_with_mean(1.8, 1.0),
        Distribution::lomax_with_mean(1.8, 1.0),
        Distribution::bounded_pareto(1.1, 0.2, 500.0),
    ];
    for law in laws.map(Result::unwrap) {
        // Each cell of a geometric grid becomes an atom at its own mean.
        let edges: Vec<f64> = (-150_000..200_000).map(|i| (f64::from(i) * 1e-4).exp()).collect();
        let cell = |edge: &[f64]| {
            let probability = law.at_least(edge[0]) - law.at_least(edge[1]);
            let mean = (law.tail_moment(1, edge[0]) - law.tail_moment(1, edge[1])) / probability;
            (probability > 0.0).then_some((mean.clamp(edge[0], edge[1]), probability))
        };
        let rest = (0.0, 1.0 - law.at_least(edges[0]));
        let (values, probs): (Vec<f64>, Vec<f64>) = edges.windows(2).filter_map(cell).chain([rest]).unzip();
        let atoms = Distribution::discrete(&values, &probs).unwrap();
        for scheduler in [Discipline::Las, Discipline::Srpt] {
            let time =
                |law: &Distribution| value(&batches(0.25, law.clone(), sleepy(scheduler)), "response_time");
            assert_close(&format!("{law:?}, {scheduler:?}"), time(&law), time(&atoms), 1e-5);
        }
    }
}

#[test]
fn speed_scales_the_sizes() {
    for scheduler in [Discipline::Fifo, Discipline::Las, Discipline::Srpt] {
        let mut fast = sleepy(scheduler);
        fast.speed = Speed::Gated(4.0);
        let scaled = batches(0.25, Distribution::weibull_with_mean(0.8, 4.0).unwrap(), fast);
        let time = value(&batches(0.25, weibull(), sleepy(scheduler)), "response_time");
        assert_predicts(&scaled, &[("response_time", time)]);
    }
}

#[test]
fn ps_ignores_the_size_distribution_only_if_no_job_waits_for_a_wake_up() {
    let expected = [("response_time", 10.0 / 3.0), ("prob_jobs_2", 0.3 * 0.49)];
    assert_predicts(&poisson(0.7, weibull(), awake(Discipline::Ps)), &expected);
    assert_refuses(&poisson(0.7, weibull(), sleepy(Discipline::Ps)), "prob_jobs_2", "phase-type");
}
