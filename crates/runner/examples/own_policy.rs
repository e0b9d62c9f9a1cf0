//! Runs a speed rule of your own through a sweep, with intervals, a claim and a report.
//!
//! Run it with `cargo run --release --example own_policy`.

use wattq_runner::Runner;
use wattq_runner::results::Results;
use wattq_scenario::Scenario;
use wattq_sim::{Policies, SpeedRule};

/// Speed 1 for a lone job, and this speed while others wait.
struct Boost(f64);

impl SpeedRule for Boost {
    fn speed(&self, jobs: usize) -> f64 {
        if jobs > 1 { self.0 } else { jobs as f64 }
    }
}

const SCENARIO: &str = r#"
    params = { rate = 0.5, boost = 1 }
    arrivals.rate = "rate"
    jobs.size = { dist = "exponential", mean = 1 }
    sweep.boost = [1, 2, 4]
    run.precision = 0.02

    [[claim]]
    name = "birth and death"
    metric = "fraction_idle"
    equals = "1 / (1 + rate / (1 - rate / boost))"
"#;

fn run() -> Result<Results, Box<dyn std::error::Error>> {
    let runner = Runner::new().policies(|point| {
        let boost = point.values["boost"].as_f64().unwrap_or(1.0);
        Policies::described().speed(move |_| Boost(boost)).erased()
    });
    Ok(runner.run(&[Scenario::from_toml(SCENARIO)?])?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    print!("{}", wattq_report::to_table(&run()?));
    Ok(())
}

#[test]
fn the_claim_agrees_at_each_point_and_nothing_else_is_judged() {
    let counts = run().unwrap().counts();
    assert_eq!((counts.agree, counts.failed, counts.inconclusive), (3, 0, 0));
}
