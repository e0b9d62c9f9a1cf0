//! Control variates: where they are used, what they gain, and what is said when they are not.

use std::collections::VecDeque;

use wattq_runner::Runner;
use wattq_runner::results::Verdict::{Agrees, Disagrees};
use wattq_sim::{Job, Policies, Scheduler};

use crate::support::*;

const HEAVY: &[&str] = &["arrivals.rate=0.8"];

#[test]
fn controls_narrow_a_mean_and_keep_the_plain_estimate_of_the_same_jobs() {
    let [sharp, plain] =
        ["true", "'auto'"].map(|it| run(&format!("run = {{ jobs = 20000, controls = {it} }}"), HEAVY));
    let (ours, theirs) = (&sharp.metrics["response_time"], &plain.metrics["response_time"]);
    let kept = ours.plain.as_ref().unwrap();
    assert!((kept.estimate.0 - theirs.estimate.unwrap().0).abs() < 1e-9 && theirs.plain.is_none());
    assert!(
        relative_half_width(&sharp, "response_time") < relative_half_width(&plain, "response_time") / 4.0
    );
    assert_eq!(
        (verdict(&sharp, "response_time"), &sharp.metrics["response_time_p99"].plain),
        (Agrees, &None)
    );
}

#[test]
fn a_run_to_a_precision_is_shorter_by_default() {
    let jobs = |controls| {
        run(&format!("run = {{ precision = 0.005, controls = {controls} }}\nmeasure.quantiles = []"), HEAVY)
            .jobs_simulated
    };
    assert!(5 * jobs("'auto'") < jobs("false"));
}

#[test]
fn a_formula_a_thousandth_off_is_refuted_unless_a_precision_is_stated() {
    let claims = ["5", "5.005", "4.995"].map(|value| claim("response_time", value)).concat();
    let point = run(&claims, HEAVY);
    assert_eq!(
        point.claims.iter().map(|claim| claim.verdict.unwrap()).collect::<Vec<_>>(),
        [Agrees, Disagrees, Disagrees]
    );
    assert!(point.claims[0].detectable_percent.unwrap().0 <= 0.11, "{:?}", point.claims[0]);
    assert_eq!(run(&format!("run.precision = 0.02\n{claims}"), HEAVY).claims[1].verdict, Some(Agrees));
}

#[test]
fn controls_that_were_asked_for_in_vain_are_mentioned() {
    assert_warns(&run("run = { jobs = 100, replications = 4, controls = true }", &[]), "too short to fit");
    assert_warns(&run("run = { horizon = 5, jobs = 1, controls = true }", &[]), "this system has none");
}

/// FIFO, but each job gets this multiple of its work.
struct Sloppy(f64, VecDeque<(Job, f64)>);

impl Scheduler for Sloppy {
    fn admit(&mut self, job: Job) {
        self.1.push_back((job, self.0 * job.size()));
    }

    fn work_to_step(&self) -> f64 {
        self.1[0].1
    }

    fn serve(&mut self, work: f64) {
        self.1[0].1 -= work;
    }

    fn step(&mut self) -> Option<Job> {
        self.1.pop_front().map(|(job, _)| job)
    }
}

#[test]
fn controls_do_not_hide_a_scheduler_that_is_two_thousandths_off() {
    let verdict = |factor: f64| {
        let runner = Runner::new().policies(move |_| {
            Policies::described().scheduler(move |_| Sloppy(factor, VecDeque::new())).erased()
        });
        let text = format!("run = {{ jobs = 60000, controls = true }}\n{}", claim("response_time", "5"));
        runner.run(&[scenario(&text, HEAVY)]).unwrap().scenarios[0].points[0].claims[0].verdict
    };
    assert_eq!([1.0, 1.002].map(verdict), [Some(Agrees), Some(Disagrees)]);
}
