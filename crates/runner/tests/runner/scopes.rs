//! Bounded queues, changing load, classes and networks, from scenario to result.

use wattq_runner::Runner;
use wattq_runner::results::Verdict::{Agrees, Disagrees, Inconclusive};
use wattq_runner::results::{MetricResult, PointResult};
use wattq_scenario::Scenario;

use crate::support::*;

fn run_text(text: &str) -> PointResult {
    Runner::new().run(&[Scenario::from_toml(text).unwrap()]).unwrap().scenarios.remove(0).points.remove(0)
}

#[track_caller]
fn assert_near(metric: &MetricResult, truth: f64) {
    let width = metric.high.unwrap().0 - metric.low.unwrap().0;
    assert!(
        (metric.estimate.unwrap().0 - truth).abs() <= width && !metric.unreliable,
        "{metric:?} for {truth}"
    );
}

#[test]
fn a_bounded_queue_runs_briefly_and_without_doubts_at_any_load() {
    for (rate, jobs) in [(1.0, 5.0), (3.0, 9.50006)] {
        let point = run("station.capacity = 10\nrun.precision = 0.02", &[&format!("arrivals.rate={rate}")]);
        assert_near(&point.metrics["jobs_in_system"], jobs);
        assert!(point.jobs_simulated < 3_000_000, "{}", point.jobs_simulated);
    }
}

#[test]
fn a_loss_that_was_never_seen_has_an_interval_and_no_false_verdict() {
    let bounds = "[[claim]]\nname = 'loose'\nmetric = 'prob_rejected'\nat_most = 0.01\n\
        [[claim]]\nname = 'tight'\nmetric = 'prob_rejected'\nat_most = 1e-9\n";
    let claims = claim("prob_rejected", "0.5^41") + &claim("prob_rejected", "0.1");
    let point = run(&format!("station.capacity = 40\nrun.jobs = 5000\n{claims}{bounds}"), &[]);
    let loss = &point.metrics["prob_rejected"];
    assert!(
        loss.estimate.unwrap().0 == 0.0 && (3.0 / 160_000.0..1e-3).contains(&loss.high.unwrap().0),
        "{loss:?}"
    );
    let verdicts: Vec<_> = point.claims.iter().map(|claim| claim.verdict.unwrap()).collect();
    assert_eq!(verdicts, [Inconclusive, Disagrees, Agrees, Inconclusive]);
    assert_warns(&point, "too rare to tell");
}

#[test]
fn a_precision_on_a_rare_loss_ends_at_max_jobs() {
    let point =
        run("station.capacity = 40\nrun = { precision = { prob_rejected = 0.1 }, max_jobs = 2e6 }", &[]);
    assert!(point.jobs_simulated < 2_100_000);
    assert_warns(&point, "stopped at `max_jobs`");
}

#[test]
fn a_quantile_at_the_edge_of_those_who_do_not_wait_is_unreliable() {
    let point = run("measure.waiting_quantiles = [0.2, 0.5, 0.9]\nrun.jobs = 20000", &[]);
    let unreliable = ["p20", "p50", "p90"].map(|it| point.metrics[&format!("waiting_time_{it}")].unreliable);
    assert_eq!(unreliable, [false, true, false]);
    assert_eq!(verdict(&point, "waiting_time_p20"), Agrees);
}

#[test]
fn a_profile_is_run_in_whole_periods_and_its_quiet_windows_raise_no_warning() {
    // With a server for each job, a window holds those that came in the last time unit.
    let point = run_text(
        "arrivals.profile = { period = 30, rates = [10, 0, 0] }\njobs.size = 1\nstation.servers = inf\n\
         measure = { windows = 3, quantiles = [] }\nrun.jobs = 5001",
    );
    assert_eq!((point.warmup.unwrap() % 100, point.period.unwrap().0), (0, 30.0));
    assert_eq!(point.windows.iter().map(|window| window.to.0).collect::<Vec<_>>(), [10.0, 20.0, 30.0]);
    assert_near(&point.windows[0].metrics["jobs_in_system"], 9.5);
    assert_near(&point.windows[1].metrics["jobs_in_system"], 0.5);
    assert_eq!((point.windows[2].metrics["response_time"].estimate, &point.warnings[..]), (None, &[][..]));
}

#[test]
fn a_run_that_meets_few_bursts_is_unreliable() {
    let point = run(
        "run = { jobs = 2000, warmup = 1e6, replications = 4 }",
        &["arrivals={ bursts = { rates = [0.1, 0.9], stays = [1e5, 1e3] } }"],
    );
    assert!(point.metrics["response_time"].unreliable);
    assert_warns(&point, "too few bursts");
}

#[test]
fn a_horizon_is_repeated_until_it_is_precise() {
    // M/D/∞ from empty holds 4t jobs until t = 1, and then 4.
    let point = run_text(
        "arrivals.rate = 4\njobs.size = 1\nstation.servers = inf\nrun = { horizon = 2, precision = { jobs_in_system = 0.02 } }",
    );
    assert_near(&point.metrics["jobs_in_system"], 3.0);
    assert!(relative_half_width(&point, "jobs_in_system") <= 0.02 && point.replications >= 1000);
    assert_eq!((point.warmup, point.horizon.map(|it| it.0)), (Some(0), Some(2.0)));
}

#[test]
fn a_class_has_metrics_claims_and_its_own_heavy_tail() {
    let point = run_text(&format!(
        "station.preempt = true\nrun.jobs = 20000\n\
         [[class]]\nname = 'web'\narrivals.rate = 0.5\njobs.size = {{ dist = 'exponential', mean = 1 }}\n\
         [[class]]\nname = 'batch'\npriority = 1\narrivals.rate = 0.1\njobs.size = {{ dist = 'pareto', shape = 2.5, mean = 1 }}\n{}",
        claim("web.response_time", "2")
    ));
    assert_eq!((point.classes[0].name.as_str(), point.claims[0].verdict), ("web", Some(Agrees)));
    assert_warns(&point, "batch.response_time");
}

#[test]
fn a_network_is_described_and_an_overloaded_station_is_named() {
    let text = "arrivals.rate = 0.5\nrun.jobs = 5000\nsweep = { 'arrivals.rate' = [0.5, 0.8] }\n\
        [[station]]\nname = 'app'\nsize = 1\nnext = { db = 0.5 }\n[[station]]\nname = 'db'\nsize = 3";
    let points = Runner::new().run(&[Scenario::from_toml(text).unwrap()]).unwrap().scenarios.remove(0).points;
    let [app, db] = &points[0].stations[..] else { panic!("two stations") };
    assert_eq!((app.next[0].to, app.next[0].share.0, app.bottleneck), (1, 0.5, false));
    assert_eq!((db.name.as_deref(), db.load.unwrap().0, db.bottleneck), (Some("db"), 0.75, true));
    assert_near(&app.metrics["response_time"], 1.5);
    assert_warns(&points[1], "station \"db\"");
    assert_warns(&points[1], "horizon");
}

#[test]
fn jobs_that_waste_servers_give_a_statement_and_no_number() {
    // Two jobs of two servers never fit on three, so this is M/D/1.
    let text = |rates| {
        format!(
            "jobs.servers = 2\nstation.servers = 3\nrun.jobs = 2000\nsweep = {{ 'arrivals.rate' = {rates} }}"
        )
    };
    let with = |rates| {
        let text = format!("arrivals.rate = 1\njobs.size = 1\n{}", text(rates));
        Runner::new().run(&[Scenario::from_toml(&text).unwrap()])
    };
    let points = with("[0.5, 1.2]").unwrap().scenarios.remove(0).points;
    assert_near(&points[0].metrics["response_time"], 1.5);
    assert!(!points[1].stable && points[1].metrics.is_empty());
    assert!(with("[1.2]").unwrap_err().to_string().contains("keeps growing"));
}
