//! Controls change no job, and their means are 0 in every kind of system.

use proptest::prelude::*;
use wattq_model::{Arrivals, Bursts, Class, Discipline, Measure, Metric, Profile, Station};
use wattq_sim::{Replication, Simulation};

use crate::support::*;
use crate::systems::*;

fn any_arrivals() -> impl Strategy<Value = Arrivals> {
    prop_oneof![
        6 => arrivals(0.6),
        1 => Just(Arrivals::periodic(Profile::even(30.0, &[0.1, 1.1]).unwrap())),
        1 => Just(Arrivals::bursty(Bursts::new(vec![0.2, 1.5], vec![9.0, 3.0]).unwrap())),
        1 => Just(Arrivals::population(4, exponential(4.0)).unwrap()),
    ]
}

fn any_station() -> impl Strategy<Value = Station> {
    let scheduler = prop_oneof![Just(Discipline::Fifo), prop::sample::select(Discipline::ALL)];
    (
        prop_oneof![server(), pool(), Just(station(|it| it.servers = 3))],
        scheduler,
        prop::option::weighted(0.2, 4_usize..9),
    )
        .prop_map(|(mut it, scheduler, job_limit)| {
            (it.scheduler, it.job_limit) = (scheduler, job_limit);
            it
        })
}

proptest! {
    #![proptest_config(config(120))]

    #[test]
    fn every_control_has_a_mean_of_zero(arrivals in any_arrivals(), size in law(1.0), station in any_station()) {
        let (system, measure) = (system_of(vec![Class::new(arrivals, size)], vec![station]), Measure::default());
        let simulation = Simulation::new(&system, &measure);
        let run = |index| simulation.with_controls().run(&Replication::new(7, index, 100, 8_000)).unwrap();
        let mut tally = run(0);
        let plain = simulation.run(&Replication::new(7, 0, 100, 8_000)).unwrap();
        for metric in [Metric::ResponseTime, Metric::JobsInSystem, Metric::Throughput] {
            assert_near(&[tally.value(metric)], &[plain.value(metric)]);
        }
        (1..12).for_each(|index| tally.add(&run(index)));
        prop_assert_eq!(tally.controls().is_some(), system.is_random());
        for (place, control) in tally.controls().iter().flat_map(|sums| sums.controls.iter().enumerate()) {
            let spread = tally.controls().unwrap().with_regressors[place][place].max(control.variance.unwrap_or(0.0)).sqrt();
            // Some 2,000 controls all stay within five standard errors in 999 seeds of 1,000.
            prop_assert!(control.total.abs() <= 5.0 * spread, "control {place} is {control:?}, with a spread of {spread}");
        }
    }
}
