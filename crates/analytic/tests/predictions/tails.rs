//! Laws with atoms and kinks, against formulas that can be worked by hand.

use wattq_model::{Discipline, Series};

use crate::*;

fn share(system: &System, metric: Metric, deadline: f64) -> f64 {
    let mut measure = Measure::default();
    (measure.deadlines, measure.quantiles) = (vec![deadline], Vec::new());
    let predictions = predict(system, &measure);
    predictions.system().exact(metric).unwrap_or_else(|| panic!("no share past {deadline}")).value
}

/// Erlang's P(W > t) for M/D/1 with a service time of 1.
fn erlang_tail(rho: f64, t: f64) -> f64 {
    let term = |j: u32| {
        let x = rho * (f64::from(j) - t);
        (1..=j).map(|i| x / f64::from(i)).product::<f64>() * (-x).exp()
    };
    1.0 - (1.0 - rho) * (0..=t as u32).map(term).sum::<f64>()
}

#[test]
fn m_d_1_at_between_and_beside_its_kinks() {
    let system = poisson(0.7, constant(1.0), station(|_| ()));
    for t in [0.0, 0.01, 0.5, 0.99, 1.0, 1.01, 2.0, 3.0, 7.3] {
        assert_close("wait", share(&system, Metric::ProbWaitOver(0), t), erlang_tail(0.7, t), 2e-6);
        assert_close("stay", share(&system, Metric::ProbResponseOver(0), t + 1.0), erlang_tail(0.7, t), 2e-6);
    }
    assert_close("too soon", share(&system, Metric::ProbResponseOver(0), 0.9), 1.0, 1e-7);
}

#[test]
fn a_quantile_on_an_atom_is_that_atom() {
    // Nearly nine jobs in ten find the server off, and stay for its setup and their own service.
    let system = poisson(0.01, constant(1.0), sleeper(constant(10.0), constant(0.0), 1, |_| ()));
    assert_eq!(value(&system, "response_time_p50"), 11.0);
    assert_eq!(value(&poisson(0.05, constant(1.0), station(|_| ())), "waiting_time_p90"), 0.0);
}

#[test]
fn laws_without_a_closed_transform_keep_their_mean() {
    let measured = (0..3_000).map(|i| 0.1 + (f64::from(i) / 2_000.0).powi(2)).collect();
    for size in [
        Distribution::lognormal_with_scv(1.0, 0.5).unwrap(),
        Distribution::triangular(0.0, 0.5, 2.5).unwrap(),
        Distribution::empirical(Series::new(measured).unwrap()),
    ] {
        // E[T] is the integral of the tail, here by Simpson's rule.
        let system =
            poisson(0.3, size, sleeper(Distribution::weibull(2.0, 1.0).unwrap(), constant(0.0), 1, |_| ()));
        let mut measure = Measure::default();
        measure.deadlines = (0..=640).map(|i| f64::from(i) / 32.0).collect();
        let all = predict(&system, &measure);
        let weight = |i: usize| if i.is_multiple_of(640) { 1.0 } else { [2.0, 4.0][i % 2] } / 96.0;
        let sum = (0..=640)
            .map(|i| weight(i) * all.system().exact(Metric::ProbResponseOver(i)).unwrap().value)
            .sum();
        assert_close("mean", sum, value(&system, "response_time"), 1e-5);
    }
}

#[test]
fn erlang_gaps_at_one_server_wait_as_a_pool_does() {
    // Jobs take the servers of M/D/3 in turn.
    let pool = poisson(2.4, constant(1.0), station(|it| it.servers = 3));
    let gaps = Arrivals::renewal(Distribution::erlang(3, 1.25).unwrap()).unwrap();
    let one = System::single(gaps, constant(1.0), station(|_| ())).unwrap();
    assert_close("p90", value(&one, "waiting_time_p90"), value(&pool, "waiting_time_p90"), 1e-9);
    // Crommelin's series: E[W] = Σ E[(A − 3n)⁺] / (nλ), with A Poisson of mean nλ.
    let surplus = |n: u32| {
        let mean = 2.4 * f64::from(n);
        let log_chances = (1..4_000).scan(-mean, |log, j| {
            *log += (mean / f64::from(j)).ln();
            Some((f64::from(j) - f64::from(3 * n)).max(0.0) * log.exp())
        });
        log_chances.sum::<f64>() / mean
    };
    assert_close("mean", value(&pool, "waiting_time"), (1..500).map(surplus).sum(), 1e-9);
}

#[test]
fn any_order_of_service_has_its_mean() {
    let server = |scheduler| sleeper(constant(2.0), constant(0.0), 1, |it| it.scheduler = scheduler);
    let sizes = || Distribution::discrete(&[1.0, 3.0], &[0.5, 0.5]).unwrap();
    // ρ = 0.5 and V = 5/3. Under SJF the wait is (0.625 + 5/6) / (1 × 0.875) for size 1, and twice that for size 3.
    let short = (0.625 + 5.0 / 6.0) / 0.875;
    assert_predicts(&poisson(0.25, sizes(), server(Discipline::Sjf)), &[("waiting_time", 1.5 * short)]);
    assert_predicts(&poisson(0.25, sizes(), server(Discipline::Lcfs)), &[("waiting_time", 1.25 + 5.0 / 3.0)]);
    assert_predicts(
        &poisson(0.25, sizes(), server(Discipline::Plcfs)),
        &[("response_time", 4.0 + 5.0 / 3.0)],
    );
}

#[test]
fn even_arrivals_of_even_work_never_wait() {
    let clockwork = Arrivals::renewal(constant(1.0)).unwrap();
    let system = System::single(clockwork, constant(1.0), station(|_| ())).unwrap();
    assert_predicts(&system, &[("response_time_p99", 1.0), ("waiting_time", 0.0), ("fraction_busy", 1.0)]);
}
