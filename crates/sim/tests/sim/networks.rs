//! Jobs that visit several stations, and what holds of every job and station in any system.

use proptest::prelude::*;
use wattq_model::{Discipline, Measure, Metric, Routing, Scope, State, Station, System, Total};
use wattq_sim::{Outcome, Pooled, Replication, Simulation};

use crate::support::*;
use crate::systems::*;

#[test]
fn a_job_is_timed_from_entry_to_exit_and_each_visit_on_its_own() {
    let front = sleeper(1.0, 0.0, |it| it.next = vec![(1, 1.0)]);
    let back = station(|it| (it.size, it.job_limit) = (Some(constant(2.0)), Some(1)));
    // The second job finds the back full at 3, and the third comes to it at 4, just as the first leaves.
    let run =
        replay_classes(vec![replaying(&[(0.0, 1.0), (0.0, 1.0), (0.0, 1.0)], |_| {})], vec![front, back]);
    assert_near(&run.departures, &[4.0, 3.0, 6.0]);
    assert_eq!(run.jobs[1].outcome, Outcome::Rejected);
    let responses = [Scope::Whole, Scope::Station(0), Scope::Station(1)]
        .map(|it| run.tally.value_in(it, Metric::ResponseTime));
    assert_near(&responses, &[5.0, 3.0, 2.0]);
    assert_near(&[run.tally.value(Metric::WaitingTime)], &[2.0]);
}

fn any_station() -> impl Strategy<Value = Station> {
    let extras = (
        prop::option::of(3_usize..9),
        0_usize..2,
        prop::option::of(law(0.5)),
        prop::option::of(law(0.5)),
        1_usize..3,
    );
    (prop_oneof![server(), pool()], prop::sample::select(Discipline::ALL), any::<bool>(), extras).prop_map(
        |(mut it, scheduler, preempt, (job_limit, spare, shutdown, size, copies))| {
            (it.scheduler, it.preempt, it.job_limit, it.spare) = (scheduler, preempt, job_limit, spare);
            (it.shutdown, it.size, it.copies) = (shutdown, size, copies);
            it
        },
    )
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn no_job_is_lost_and_littles_law_holds_in_every_scope(
        rows in any::<bool>().prop_flat_map(rows),
        stations in prop::collection::vec((any_station(), 0_usize..3, 0.0..0.7), 1..4),
        (patience, is_network) in (prop::option::of(law(2.0)), any::<bool>()),
        routing in prop::sample::select(&[Routing::Random, Routing::RoundRobin, Routing::ShortestQueue][..]),
    ) {
        let rows: Vec<_> = rows.iter().zip(0..).map(|(row, place)| (row.0, row.1, place % 2)).collect();
        let mut classes = labelled(&rows, &[1, 0]);
        classes[0].patience = patience;
        let count = stations.len();
        let linked = |(mut station, to, share): (Station, usize, f64)| {
            station.next = Vec::from_iter(is_network.then_some((to % count, share)));
            station
        };
        let system = System::of_classes(classes, stations.into_iter().map(linked).collect(), routing, None).unwrap();
        let mut measure = Measure::default();
        measure.windows = 3;
        let (tally, jobs) = Simulation::new(&system, &measure).run_listing_jobs(&Replication::new(1, 0, 0, 0)).unwrap();
        let parts = [tally];
        let pooled = Pooled::new(&parts);
        let total = |scope, total| pooled.total_in(scope, total);

        prop_assert_eq!((jobs.len(), total(Scope::Whole, Total::Arrived)), (rows.len(), rows.len() as f64));
        let in_windows: f64 = (0..3).map(|window| total(Scope::Window(window), Total::Arrived)).sum();
        prop_assert_eq!(in_windows, rows.len() as f64);
        let stays = |class: Option<usize>| jobs.iter().filter(|job| class.is_none_or(|it| it == job.class)).map(|job| job.response).sum();
        let areas = [Scope::Whole, Scope::Class(0), Scope::Class(1)].map(|scope| total(scope, Total::JobTime));
        assert_near(&areas, &[stays(None), stays(Some(0)), stays(Some(1))]);

        for scope in measure.scopes(&system).into_iter().filter(|scope| !matches!(scope, Scope::Class(_))) {
            let [off, setup, busy, idle] = State::ALL.map(|state| total(scope, Total::TimeIn(state)));
            let shutdown = total(scope, Total::TimeInShutdown);
            let energy = 15.0 * off + 180.0 * (setup + shutdown) + 200.0 * busy + 120.0 * idle;
            assert_near(&[off + setup + busy + idle + shutdown, energy], &[total(scope, Total::ServerTime), total(scope, Total::Energy)]);
            if matches!(scope, Scope::Station(_)) && pooled.value_in(scope, Metric::ProbAbandoned) == 0.0 {
                assert_near(&[total(scope, Total::JobTime)], &[total(scope, Total::Response)]);
            }
        }
    }

    #[test]
    fn a_job_fares_the_same_wherever_the_clock_restarts(
        (arrivals, patience) in (arrivals(0.5), prop::option::of(law(2.0))),
        (mut first, mut second) in (any_station(), any_station()),
    ) {
        // Restarting the clock changes roundings, which must not decide a tie between sizes.
        (first.size, second.size, first.next) = (None, None, vec![(1, 0.6)]);
        let mut class = wattq_model::Class::new(arrivals, exponential(1.0));
        class.patience = patience;
        let (system, measure) = (system_of(vec![class], vec![first, second]), Measure::default());
        let (all, some) = (listed(&system, &measure, 0, 400).1, listed(&system, &measure, 100, 100).1);
        prop_assert!(some.len() >= 100);
        let responses: Vec<f64> = some.iter().map(|job| job.response).collect();
        assert_near(&responses, &some.iter().map(|job| all[job.id as usize].response).collect::<Vec<_>>());
    }
}
