//! Policies from outside the crate.

use rand_pcg::Pcg64Mcg;
use wattq_model::{Measure, Metric, Routing};
use wattq_sim::{Draws, Policies, Replication, Router, Simulation, SleepRule, SpeedRule};

use crate::support::*;

struct Patient;

impl SleepRule for Patient {
    fn wakes(&self, arrivals: usize) -> bool {
        arrivals == 2
    }

    fn idle_allowance(&mut self, _: Option<f64>, _: &mut Draws<'_>) -> f64 {
        100.0
    }
}

struct Double;

impl SpeedRule for Double {
    fn speed(&self, _: usize) -> f64 {
        2.0
    }
}

struct Last;

impl Router for Last {
    fn route(&mut self, jobs: &[u32], _: &mut Pcg64Mcg) -> usize {
        jobs.len() - 1
    }
}

#[test]
fn a_sleep_rule_a_speed_rule_and_a_router_take_effect() {
    let rows = [(0.0, 2.0), (3.0, 2.0), (20.0, 2.0)];
    let (system, measure) =
        (traced(&rows, vec![sleeper(1.0, 0.0, |it| it.copies = 3)], Routing::RoundRobin), Measure::default());
    let policies = Policies::described().sleep(|_| Patient).speed(|_| Double).router(|_| Last);
    let tally =
        Simulation::new(&system, &measure).run_with(&Replication::new(1, 0, 0, 0), &policies).unwrap();
    // One server starts at 3, and the jobs leave at 5, 6 and 21.
    assert_near(&[tally.value(Metric::ResponseTime)], &[(5.0 + 3.0 + 1.0) / 3.0]);
}
