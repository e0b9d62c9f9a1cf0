//! Quantiles and deadlines at the edges of the histogram.

use wattq_model::{
    Arrivals, Class, Distribution, Measure, Metric, Quantile, Routing, Scope, Speed, Station, System,
};

use crate::support::*;

fn quantile(probability: f64) -> Metric {
    Metric::ResponseTimeQuantile(Quantile::new(probability).unwrap())
}

#[test]
fn a_slow_station_beside_a_far_faster_one_keeps_its_tail() {
    for speed in [1e9, 1e25] {
        let stations = vec![station(|it| it.speed = Speed::Gated(speed)), Station::default()];
        let system =
            System::new(Arrivals::poisson(1.0).unwrap(), exponential(1.0), stations, Routing::Random)
                .unwrap();
        let (tally, jobs) = listed(&system, &Measure::default(), 0, 50_000);
        let mut slow: Vec<f64> = jobs.iter().filter(|job| job.station == 1).map(|job| job.response).collect();
        slow.sort_by(f64::total_cmp);
        let (got, exact) = (tally.value_in(Scope::Station(1), quantile(0.99)), slow[slow.len() * 99 / 100]);
        assert!((got / exact - 1.0).abs() < 0.002, "{got}, not {exact}");
    }
}

#[test]
fn a_quantile_lies_between_the_least_and_the_greatest_time() {
    let sizes = Distribution::discrete(&[10.01, 210.0], &[0.5, 0.5]).unwrap();
    let system =
        System::single(Arrivals::renewal(constant(300.0)).unwrap(), sizes, Station::default()).unwrap();
    for jobs in [100, 5_000] {
        let (tally, _) = listed(&system, &Measure::default(), 0, jobs);
        assert_eq!([tally.value(quantile(0.001)), tally.value(quantile(0.999))], [10.01, 210.0]);
    }
}

#[test]
fn a_time_that_equals_a_deadline_is_not_past_it() {
    let pool = sleeper(0.2, 0.0, |it| (it.servers, it.cancel_setup) = (50, false));
    let system = System::single(Arrivals::renewal(constant(0.7)).unwrap(), constant(0.1), pool).unwrap();
    let mut measure = Measure::default();
    measure.deadlines = vec![0.2, 0.3];
    let (tally, _) = listed(&system, &measure, 0, 30_000);
    let shares = [Metric::ProbWaitOver(0), Metric::ProbResponseOver(0), Metric::ProbResponseOver(1)]
        .map(|it| tally.value(it));
    assert_eq!(shares, [0.0, 1.0, 0.0]);
}

#[test]
fn the_quantiles_of_the_whole_cover_the_jobs_of_all_classes() {
    let class =
        |(place, mean)| named(place, 0, Class::new(Arrivals::poisson(0.1).unwrap(), exponential(mean)));
    let classes = [0.001, 1.0, 5.0].into_iter().enumerate().map(class).collect();
    let system = system_of(classes, vec![station(|it| it.servers = 2)]);
    // Few times are listed, and many are counted in a table and, the least of them, in a histogram.
    for count in [900, 90_000] {
        let (tally, jobs) = listed(&system, &Measure::default(), 0, count);
        let mut responses: Vec<f64> = jobs.iter().map(|job| job.response).collect();
        responses.sort_by(f64::total_cmp);
        for share in [0.1, 0.5, 0.99] {
            let quantile = tally.value(Metric::ResponseTimeQuantile(Quantile::new(share).unwrap()));
            let listed = responses[(share * count as f64).round() as usize - 1];
            assert!((quantile / listed - 1.0).abs() < 2e-3, "{quantile} for {listed}");
        }
    }
}
