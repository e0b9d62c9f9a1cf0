//! Faults that simulators are known to have shipped with.

use wattq_model::Discipline::{Las, Ps};
use wattq_model::{Arrivals, Measure, Metric, Quantile, Speed, System};
use wattq_sim::{Replication, SimError, Simulation};

use crate::support::*;
use crate::systems::SCHEDULERS;

fn poisson(rate: f64, station: wattq_model::Station) -> System {
    System::single(Arrivals::poisson(rate).unwrap(), exponential(1.0), station).unwrap()
}

#[test]
fn sharing_is_not_rounded() {
    for scheduler in [Ps, Las] {
        assert_near(
            &replay(&[(0.0, 1.0); 1000], station(|it| it.scheduler = scheduler)).departures,
            &[1000.0; 1000],
        );
    }
}

#[test]
fn a_job_gets_no_service_from_before_it_came() {
    assert_near(
        &replay(&[(0.0, 10.0), (8.0, 1.0)], station(|it| it.scheduler = Ps)).departures,
        &[11.0, 10.0],
    );
}

#[test]
fn simultaneous_events_never_turn_the_clock_back() {
    for scheduler in SCHEDULERS {
        let arrivals = Arrivals::renewal(constant(0.7)).unwrap().in_batches(constant(3.0)).unwrap();
        let system =
            System::single(arrivals, constant(0.1), sleeper(0.1, 0.3, |it| it.scheduler = scheduler))
                .unwrap();
        let measure = Measure::default();
        let simulation = Simulation::new(&system, &measure).on_event_loop();
        assert!(
            simulation.timeline(&Replication::new(1, 0, 0, 300)).states.is_sorted_by_key(|state| state.0)
        );
        // The timer ends as each batch arrives, however far the clock has run.
        let tally = simulation.run(&Replication::new(1, 0, 0, 600_000)).unwrap();
        assert!((tally.value(Metric::CycleRate) * 0.7 - 1.0).abs() < 1e-9);
    }
}

#[test]
fn each_state_is_billed_at_its_own_rate_over_all_cycles() {
    let rows = [(0.0, 3.0), (10.0, 3.0), (20.0, 3.0)];
    let run = replay(&rows, sleeper(1.0, 2.0, |it| it.power = power(1.0, 10.0, 100.0, 1000.0)));
    assert_near(&run.state_times(), &[8.0, 3.0, 9.0, 4.0]);
    assert_near(&[run.total(Metric::CycleRate)], &[2.0]);
    // Power is energy over time, and energy per job is the same energy over jobs.
    assert_near(
        &[run.tally.value(Metric::Power), run.tally.value(Metric::EnergyPerJob)],
        &[4938.0 / 24.0, 4938.0 / 3.0],
    );
}

#[test]
fn a_tally_does_not_grow_with_the_jobs() {
    let system = poisson(0.5, station(|_| ()));
    let mut measure = Measure::default();
    measure.quantiles.clear();
    let size = |jobs| {
        format!("{:?}", Simulation::new(&system, &measure).run(&Replication::new(1, 0, 0, jobs))).len()
    };
    assert!(size(1_000_000) < size(1_000) + 100);
}

#[test]
fn no_two_replications_share_their_random_numbers() {
    let (system, measure) = (poisson(0.5, station(|_| ())), Measure::default());
    let mut firsts = Vec::new();
    for (seed, index, round) in (0..8).flat_map(|a| (0..8).flat_map(move |b| (0..8).map(move |c| (a, b, c))))
    {
        let replication = Replication::new(seed, index, 0, 1).in_round(round);
        firsts.push(
            Simulation::new(&system, &measure).run_listing_jobs(&replication).unwrap().1[0].size.to_bits(),
        );
    }
    firsts.sort_unstable();
    firsts.dedup();
    assert_eq!(firsts.len(), 512);
}

#[test]
fn the_clock_resolves_a_job_after_any_time() {
    let system =
        System::single(Arrivals::poisson(1e-12).unwrap(), constant(0.1), station(|it| it.scheduler = Ps))
            .unwrap();
    let (_, jobs) = listed(&system, &Measure::default(), 0, 5000);
    assert!(jobs.iter().all(|job| (job.response - 0.1).abs() < 1e-10));
}

#[test]
fn quantiles_are_those_of_the_listed_jobs_in_any_unit() {
    for scale in [1e-9, 1.0, 1e9] {
        let system = poisson(0.7 / scale, station(|it| it.speed = Speed::Gated(1.0 / scale)));
        let (tally, jobs) = listed(&system, &Measure::default(), 0, 100_000);
        let mut responses: Vec<f64> = jobs.iter().map(|job| job.response).collect();
        responses.sort_by(f64::total_cmp);
        for share in [0.01, 0.5, 0.99] {
            let quantile = tally.value(Metric::ResponseTimeQuantile(Quantile::new(share).unwrap()));
            assert!((quantile / responses[(share * 1e5) as usize - 1] - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn an_endless_queue_and_a_watcher_both_stop_a_run() {
    let (system, measure) =
        (poisson(1000.0, station(|it| it.speed = Speed::Table(vec![1.0, 2.0]))), Measure::default());
    let (simulation, endless) = (Simulation::new(&system, &measure), Replication::new(1, 0, 0, u64::MAX));
    assert!(matches!(simulation.run(&endless), Err(SimError::QueueTooLong(_))));
    assert_eq!(simulation.watched(&|_| false).run(&endless), Err(SimError::Interrupted));
}
