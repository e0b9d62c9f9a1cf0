//! The schedulers against a simulator that scans all jobs at every event.

use proptest::prelude::*;
use wattq_model::{Discipline, Speed};

use crate::support::*;
use crate::systems::*;

const DUST: f64 = 1e-11;

fn plain_departures(rows: &[(f64, f64)], scheduler: Discipline, speed: &Speed) -> Vec<f64> {
    let (mut attained, mut departures) = (vec![0.0; rows.len()], vec![f64::NAN; rows.len()]);
    let (mut now, mut arrived, mut present) = (0.0, 0, Vec::<usize>::new());
    while arrived < rows.len() || !present.is_empty() {
        let least = |key: &dyn Fn(usize) -> f64| {
            let least = present.iter().map(|&job| key(job)).fold(f64::INFINITY, f64::min);
            present.iter().copied().filter(|&job| key(job) <= least + DUST).collect::<Vec<usize>>()
        };
        let served = match scheduler {
            Discipline::Fifo => least(&|job| job as f64),
            Discipline::Las => least(&|job| attained[job]),
            Discipline::Srpt => least(&|job| rows[job].1 - attained[job]).into_iter().take(1).collect(),
            _ => present.clone(),
        };
        let rate = speed.with_jobs(present.len()) / served.len() as f64;
        let mut step = rows.get(arrived).map_or(f64::INFINITY, |row| row.0 - now);
        for &job in &present {
            if served.contains(&job) {
                step = step.min((rows[job].1 - attained[job]) / rate);
            } else if scheduler == Discipline::Las {
                step = step.min((attained[job] - attained[served[0]]) / rate);
            }
        }
        now += step;
        for &job in &served {
            attained[job] += rate * step;
            if attained[job] >= rows[job].1 - DUST {
                departures[job] = now;
                present.retain(|&other| other != job);
            }
        }
        if rows.get(arrived).is_some_and(|row| row.0 <= now + DUST) {
            present.push(arrived);
            arrived += 1;
        }
    }
    departures
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn every_job_leaves_when_a_scan_says_so(rows in rows(false), speed in speed()) {
        for scheduler in SCHEDULERS {
            let run = replay(&rows, station(|it| (it.scheduler, it.speed) = (scheduler, speed.clone())));
            assert_near(&run.departures, &plain_departures(&rows, scheduler, &speed));
        }
    }
}
