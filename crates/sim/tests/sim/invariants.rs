//! What holds in every system.

use proptest::prelude::*;
use wattq_model::{Discipline, Measure, Metric, Routing, State, System};
use wattq_sim::{Replication, Simulation};

use crate::support::*;
use crate::systems::*;

const ROUTINGS: [Routing; 5] =
    [Routing::Random, Routing::RoundRobin, Routing::ShortestQueue, Routing::PowerOfD(2), Routing::Pack(2)];

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn work_time_and_jobs_add_up(
        rows in any::<bool>().prop_flat_map(rows),
        (mut single, pool) in (server(), pool()),
        scheduler in prop::sample::select(&SCHEDULERS[..]),
        routing in prop::sample::select(&ROUTINGS[..]),
    ) {
        single.scheduler = scheduler;
        for stations in [vec![single.clone()], vec![pool.clone()], vec![single, pool]] {
            let routing = if stations.len() > 1 { routing } else { Routing::Random };
            let run = replay_farm(&rows, stations, routing);
            let [off, setup, busy, idle] = run.state_times();
            let shares: f64 = State::ALL.map(|state| run.tally.value(Metric::Fraction(state))).iter().sum();
            let work: f64 = rows.iter().map(|row| row.1).sum();
            let responses: f64 = run.jobs.iter().map(|job| job.response).sum();
            let energy = 15.0 * off + 180.0 * setup + 200.0 * busy + 120.0 * idle;
            let totals = [Metric::JobsInSystem, Metric::Throughput, Metric::Power].map(|metric| run.total(metric));
            assert_near(&[shares, busy], &[1.0, work]);
            assert_near(&totals, &[responses, rows.len() as f64, energy]);
            prop_assert!(run.jobs.iter().all(|job| job.response >= job.size - 1e-9));
        }
    }

    #[test]
    fn schedulers_share_their_power_and_none_beats_srpt(rows in any::<bool>().prop_flat_map(rows), server in server()) {
        let runs = SCHEDULERS.map(|scheduler| {
            let mut server = server.clone();
            server.scheduler = scheduler;
            (scheduler, replay(&rows, server).tally)
        });
        let (_, srpt) = runs.iter().find(|(scheduler, _)| *scheduler == Discipline::Srpt).unwrap();
        for (_, tally) in &runs {
            assert_near(&[tally.value(Metric::Power)], &[srpt.value(Metric::Power)]);
            prop_assert!(srpt.value(Metric::ResponseTime) <= tally.value(Metric::ResponseTime) + 1e-9);
        }
    }

    #[test]
    fn a_job_fares_the_same_wherever_measuring_starts_and_stops(
        (arrivals, size) in (arrivals(0.8), law(1.0)),
        (mut single, pool) in (server(), pool()),
        scheduler in prop::sample::select(&SCHEDULERS[..]),
        speed in speed(),
    ) {
        // Restarting the clock changes roundings, which must not decide a tie between sizes.
        let size = if scheduler == Discipline::Fifo { size } else { exponential(1.0) };
        (single.scheduler, single.speed) = (scheduler, speed);
        for station in [single, pool] {
            let (system, measure) = (System::single(arrivals.clone(), size.clone(), station).unwrap(), Measure::default());
            let simulation = Simulation::new(&system, &measure).on_event_loop();
            let list = |warmup, jobs| simulation.run_listing_jobs(&Replication::new(3, 0, warmup, jobs)).unwrap().1;
            let (all, some) = (list(0, 400), list(100, 100));
            prop_assert!(some.len() >= 100);
            let responses: Vec<f64> = some.iter().map(|job| job.response).collect();
            assert_near(&responses, &some.iter().map(|job| all[job.id as usize].response).collect::<Vec<_>>());
        }
    }
}
