//! Load that changes, windows, and horizons.

use std::sync::Arc;

use wattq_model::{
    Arrivals, Bursts, Class, Measure, Metric, Profile, RateCurve, Routing, Scope, Series, Start, Station,
    System, Total, Trace,
};
use wattq_sim::{Pooled, Replication, Simulation, Tally};

use crate::support::*;

fn in_windows(windows: usize) -> Measure {
    let mut measure = Measure::default();
    measure.windows = windows;
    measure
}

fn unlimited(arrivals: Arrivals) -> System {
    System::single(arrivals, constant(0.1), station(|it| it.servers = Station::UNLIMITED)).unwrap()
}

/// Each window's arrivals must be Poisson with the mean of `rates`, to 4.5 standard errors.
#[track_caller]
fn assert_rates(tally: Tally, rates: &[f64]) {
    let parts = [tally];
    let pooled = Pooled::new(&parts);
    for (window, rate) in rates.iter().enumerate() {
        let [jobs, time] =
            [Total::Arrived, Total::Time].map(|total| pooled.total_in(Scope::Window(window), total));
        assert!(
            (jobs - rate * time).abs() <= 4.5 * (rate * time).sqrt(),
            "window {window}: {jobs} in {time}"
        );
    }
}

#[test]
fn steps_are_sampled_at_their_rates_over_whole_periods() {
    let system = unlimited(Arrivals::periodic(Profile::even(8.0, &[2.0, 0.0, 5.0, 1.0]).unwrap()));
    let (tally, _) = listed(&system, &in_windows(4), 100, 200_001);
    assert_near(
        &[Pooled::new(std::slice::from_ref(&tally)).total_in(Scope::Whole, Total::Time)],
        &[8.0 * 12_501.0],
    );
    assert_rates(tally, &[2.0, 0.0, 5.0, 1.0]);
}

/// A rate of `floor`, but `height` for a millionth of a unit of time from 0.7 on.
struct Spike {
    floor: f64,
    height: f64,
}

impl RateCurve for Spike {
    fn at(&self, time: f64) -> f64 {
        if (0.7..0.700_001).contains(&time) { self.height } else { self.floor }
    }

    fn bounds(&self, from: f64, to: f64) -> (f64, f64) {
        let seen = [self.at(from), self.at(to), self.at(0.7_f64.clamp(from, to))];
        (seen.into_iter().fold(f64::MAX, f64::min), seen.into_iter().fold(f64::MIN, f64::max))
    }

    fn identity(&self) -> String {
        format!("spike {} {}", self.floor, self.height)
    }
}

#[test]
fn a_narrow_spike_is_not_missed_whether_it_goes_up_or_below_zero() {
    let profile = Profile::curved(1.0, Arc::new(Spike { floor: 1.0, height: 3e6 })).unwrap();
    assert!((profile.mean_rate() - 4.0).abs() < 1e-5);
    assert_rates(listed(&unlimited(Arrivals::periodic(profile)), &in_windows(2), 0, 100_000).0, &[1.0, 7.0]);
    let error = Profile::curved(1.0, Arc::new(Spike { floor: 1.0, height: -1.0 })).unwrap_err();
    assert!(error.cause.contains("negative") && error.cause.contains("t = 0.7"), "{error}");
}

#[test]
fn bursts_have_the_mean_and_the_variance_of_their_counts() {
    let system = unlimited(Arrivals::bursty(Bursts::new(vec![0.0, 4.0], vec![3.0, 1.0]).unwrap()));
    let mut counts = vec![0.0_f64; 2_000];
    for job in listed(&system, &Measure::default(), 0, 300_000).1 {
        if let Some(count) = counts.get_mut((job.arrival / 100.0) as usize) {
            *count += 1.0;
        }
    }
    let variance = counts.iter().map(|count| (count - 100.0).powi(2)).sum::<f64>() / 2_000.0;
    // Over a time t the variance is t + 2 × 3 × (0.75 t − 0.75²): the rate has variance 3, and forgets in 0.75.
    assert!(
        (counts.iter().sum::<f64>() / 2e5 - 1.0).abs() < 0.025 && (variance / 546.6 - 1.0).abs() < 0.15,
        "{variance}"
    );
}

#[test]
fn a_job_counts_in_the_window_of_its_arrival_and_time_by_the_clock() {
    let system = traced(&[(0.0, 3.0), (2.0, 1.0), (4.0, 5.0)], vec![Station::default()], Routing::Random);
    let (tally, _) = listed(&system, &in_windows(2), 0, 0);
    let by_window = |metric| [0, 1].map(|window| tally.value_in(Scope::Window(window), metric));
    assert_near(&by_window(Metric::ResponseTime), &[3.0, 3.5]);
    assert_near(&by_window(Metric::JobsInSystem), &[1.0, 1.5]);
}

#[test]
fn a_horizon_counts_its_first_jobs_in_time_averages_only() {
    let pool = sleeper(1.5, 0.0, |it| (it.servers, it.start) = (2, Start::new(2, Some(1))));
    let class = Class::new(Arrivals::renewal(constant(2.0)).unwrap(), constant(3.0));
    let system = System::of_classes(vec![class], vec![pool], Routing::Random, Some(4.0)).unwrap();
    // The first two leave at 3 and 4.5. The arrivals at 2 and 4 start at those times.
    let (tally, jobs) = listed(&system, &Measure::default(), 99, 99);
    assert_near(&jobs.iter().map(|job| job.response).collect::<Vec<_>>(), &[4.0, 3.5]);
    assert_near(
        &[tally.value(Metric::JobsInSystem), tally.value(Metric::ServersOn)],
        &[9.0 / 4.0, 6.5 / 4.0],
    );
}

#[test]
fn a_spread_moves_each_row_within_its_width_anew_each_time() {
    let stamps: Vec<f64> = (0..300).map(|row| f64::from(row / 10)).collect();
    let trace = Trace::new(Series::new(stamps.clone()).unwrap(), Some(Series::new(stamps).unwrap())).unwrap();
    let (system, measure) =
        (unlimited(Arrivals::replay(trace.with_spread(2.5).unwrap())), Measure::default());
    let list = |index| {
        Simulation::new(&system, &measure).run_listing_jobs(&Replication::new(1, index, 0, 0)).unwrap().1
    };
    let jobs = list(0);
    assert!(jobs.len() == 300 && jobs.is_sorted_by(|a, b| a.arrival <= b.arrival) && jobs != list(1));
    assert!(jobs.iter().all(|job| (0.0..2.5).contains(&(job.arrival - job.size))));
}
