//! Seeded random systems, from ordinary to absurd: no panic, no NaN, and the laws that always hold.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use wattq_analytic::predict;
use wattq_model::{
    Arrivals, Discipline, Distribution, IdleClock, Metric, ModelError, Routing, Series, Speed, State, System,
};

use crate::{assert_close, everything, station};

struct Dice {
    generator: Pcg64Mcg,
    /// Magnitudes range over this many powers of ten on either side of 1.
    decades: f64,
}

impl Dice {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.generator.random_range(0..choices.len())].clone()
    }

    fn magnitude(&mut self) -> f64 {
        10_f64.powf(self.generator.random_range(-self.decades..self.decades))
    }

    fn law(&mut self) -> Result<Distribution, ModelError> {
        let (a, b) = (self.magnitude(), self.magnitude());
        match self.generator.random_range(0..24) {
            0 => Distribution::constant(a),
            1 => Distribution::uniform(a, a + b),
            2 => Distribution::gamma(b, a),
            3 => Distribution::hyperexponential(&[0.9, 0.1], &[a, b]),
            4 => Distribution::lognormal_with_scv(a, b),
            5 => Distribution::weibull(b, a),
            6 => Distribution::pareto(1.0 + b, a),
            7 => Distribution::lomax(1.0 + b, a),
            8 => Distribution::bounded_pareto(self.magnitude(), a, a + b),
            9 => Distribution::discrete(&[0.0, a, b], &[0.2, 0.3, 0.5]),
            10 => Series::new(vec![a, b, a]).map(Distribution::empirical),
            11 => Distribution::geometric(1.0 + a.min(1e3)),
            12..15 => Distribution::constant(0.0),
            _ => Distribution::exponential(a),
        }
    }

    fn system(&mut self) -> Result<System, ModelError> {
        let mut groups = Vec::new();
        for _ in 0..self.pick(&[1, 1, 1, 2]) {
            let mut group = station(|_| ());
            let (a, b) = (self.magnitude(), self.magnitude());
            (group.servers, group.speed) = (self.pick(&[1, 1, 1, 3, 12]), Speed::Gated(a));
            if group.servers == 1 {
                group.scheduler =
                    self.pick(&[Discipline::Fifo, Discipline::Ps, Discipline::Las, Discipline::Srpt]);
                let power_law = Speed::PowerLaw { exponent: 0.7, scale: a, max: b };
                group.speed =
                    self.pick(&[Speed::Static(a), Speed::Gated(a), Speed::Table(vec![a, b]), power_law]);
            }
            let timers = [self.law()?, self.law()?, Distribution::constant(f64::INFINITY)?];
            (group.setup, group.idle_timer) = (self.law()?, self.pick(&timers));
            group.idle_clock = self.pick(&[IdleClock::Reset, IdleClock::Cumulative]);
            (group.wake_after, group.max_in_setup) = (self.pick(&[1, 1, 2, 30]), self.pick(&[1, 2, 99]));
            (group.always_on, group.cancel_setup) = (self.pick(&[0, 0, 0, 1]), self.pick(&[true, false]));
            (group.copies, group.weight) = (self.pick(&[1, 1, 1, 3]), self.pick(&[1.0, 1.0, a, 0.0]));
            groups.push(group);
        }
        let routing =
            self.pick(&[Routing::Random, Routing::Random, Routing::RoundRobin, Routing::ShortestQueue]);
        let (size, batch) = (self.law()?, Distribution::geometric(self.pick(&[1.0, 1.0, 1.0, 3.0]))?);
        let scv = self.pick(&[1.0, 1.0, 1.0, 1.0, 0.0, 5.0]);
        let with_gap = |mean: f64| {
            let arrivals =
                Arrivals::renewal(Distribution::gamma_with_scv(mean, scv)?)?.in_batches(batch.clone())?;
            System::new(arrivals, size.clone(), groups.clone(), routing)
        };
        let load = with_gap(1.0)?.load();
        with_gap(if load == 0.0 { 1.0 } else { load / self.pick(&[1e-6, 0.1, 0.5, 0.9, 0.999]) })
    }
}

#[test]
fn predictions_are_consistent_or_explained() {
    let (mut solved, measure) = (0, everything());
    for seed in 0..600 {
        let decades = [0.5, 2.0, 6.0, 29.0][seed % 4];
        let Ok(system) = (Dice { generator: Pcg64Mcg::seed_from_u64(seed as u64), decades }).system() else {
            continue;
        };
        let predictions = predict(&system, &measure);
        let (whole, what) = (predictions.system(), format!("seed {seed}, {system:?}"));
        for metric in measure.metrics(&system) {
            match (whole.exact(metric), whole.why_not(metric)) {
                (Some(known), None) => {
                    let most = if metric.is_share() { 1.0 + 1e-9 } else { f64::INFINITY };
                    assert!((0.0..=most).contains(&known.value), "{metric} = {known:?}: {what}");
                }
                (None, Some(reason)) => {
                    assert!(!reason.starts_with("no result covers"), "{metric}: {what}");
                    assert!(decades > 1.0 || !reason.contains("extreme"), "{metric}: {what}");
                }
                other => panic!("{metric} has {other:?}: {what}"),
            }
        }
        let value = |metric| whole.exact(metric).map(|known| known.value);
        if let Some(total) = State::ALL.iter().map(|&state| value(Metric::Fraction(state))).sum() {
            assert_close(&what, total, 1.0, 1e-9);
        }
        if let (Some(time), Some(jobs)) = (value(Metric::ResponseTime), value(Metric::JobsInSystem)) {
            assert_close(&what, jobs, time * system.arrivals().job_rate(), 1e-7);
            let fastest =
                system.groups().iter().map(|group| group.speed.with_jobs(1).max(group.speed.limit()));
            assert!(
                time >= (1.0 - 1e-7) * system.size().mean() / fastest.fold(0.0, f64::max),
                "{time}: {what}"
            );
            solved += 1;
        }
    }
    assert!(solved > 80, "only {solved} systems have a response time");
}
