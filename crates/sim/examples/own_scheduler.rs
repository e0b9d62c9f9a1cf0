//! Runs one replication under a scheduler from outside the crate: the newest job runs.
//!
//! With Poisson arrivals its mean response time is that of processor sharing, whatever the sizes.
//! Run it with `cargo run --release --example own_scheduler`.

use wattq_model::{Arrivals, Discipline, Distribution, Measure, Metric, Station, System};
use wattq_sim::{Job, Policies, Replication, Scheduler, Simulation};

/// Jobs with their remaining work, the newest last.
#[derive(Default)]
struct NewestFirst(Vec<(Job, f64)>);

impl Scheduler for NewestFirst {
    fn admit(&mut self, job: Job) {
        self.0.push((job, job.size()));
    }

    fn work_to_step(&self) -> f64 {
        self.0[self.0.len() - 1].1
    }

    fn serve(&mut self, work: f64) {
        let newest = self.0.len() - 1;
        self.0[newest].1 -= work;
    }

    fn step(&mut self) -> Option<Job> {
        self.0.pop().map(|(job, _)| job)
    }
}

/// The mean response times under the new scheduler and under processor sharing.
fn compare() -> Result<[f64; 2], Box<dyn std::error::Error>> {
    let mut station = Station::default();
    station.scheduler = Discipline::Ps;
    let system =
        System::single(Arrivals::poisson(0.5)?, Distribution::lognormal_with_scv(1.0, 3.0)?, station)?;
    let measure = Measure::default();
    let (simulation, replication) =
        (Simulation::new(&system, &measure), Replication::new(1, 0, 10_000, 2_000_000));

    let policies = Policies::described().scheduler(|_| NewestFirst::default());
    let tallies = [simulation.run_with(&replication, &policies)?, simulation.run(&replication)?];
    Ok(tallies.map(|tally| tally.value(Metric::ResponseTime)))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [newest_first, sharing] = compare()?;
    println!(
        "mean response time: newest first {newest_first:.3}, processor sharing {sharing:.3}, in theory 2"
    );
    Ok(())
}

#[test]
fn both_come_near_the_theory() {
    assert!(compare().unwrap().iter().all(|mean| (mean - 2.0).abs() < 0.04));
}
