//! Bounds, approximations, and the differences between variants.

use wattq_runner::Runner;
use wattq_runner::results::Verdict::{Agrees, Disagrees};
use wattq_runner::results::{ClaimKind, PointResult};
use wattq_scenario::Scenario;

use crate::support::*;

const TIMERS: &str = "station.setup = 10\ncompare.baseline = 'short'\n\
    [[variant]]\nname = 'long'\nstation.idle_timer = 5.5\n[[variant]]\nname = 'short'\nstation.idle_timer = 5\n";

fn points(runner: &Runner, scenario: &[Scenario]) -> Vec<PointResult> {
    runner.run(scenario).unwrap().scenarios.remove(0).points
}

#[test]
fn bounds_and_approximations_are_judged_by_their_own_rule() {
    // The true value is 2.
    let relations = [
        "at_most = 2",
        "at_most = 1.9",
        "at_least = 1",
        "at_least = 2.1",
        "equals = 2.1\nwithin = 0.06",
        "equals = 2.2\nwithin = 0.06",
    ];
    let claims = relations.map(|it| format!("[[claim]]\nname = {it:?}\nmetric = 'response_time'\n{it}\n"));
    let point = run(&format!("run.jobs = 30000\n{}", claims.concat()), &[]);
    let verdicts: Vec<_> = point.claims.iter().map(|claim| claim.verdict.unwrap()).collect();
    assert_eq!(verdicts, [Agrees, Disagrees, Agrees, Disagrees, Agrees, Disagrees]);
    assert_eq!(
        [0, 2, 4].map(|at| point.claims[at].kind),
        [ClaimKind::AtMost, ClaimKind::AtLeast, ClaimKind::Within]
    );
}

#[test]
fn an_error_twice_as_large_as_the_detectable_one_is_refuted_and_a_tenth_is_not() {
    let with =
        |value: f64| run(&format!("run.jobs = 10000\n{}", claim("response_time", &value.to_string())), &[]);
    let first = with(2.0);
    let (estimate, percent) =
        (first.metrics["response_time"].estimate.unwrap().0, first.claims[0].detectable_percent.unwrap().0);
    let verdicts =
        [2.0, 0.1].map(|times| with(estimate * (1.0 + times * percent / 100.0)).claims[0].verdict.unwrap());
    assert_eq!(verdicts, [Disagrees, Agrees]);
}

#[test]
fn a_paired_difference_is_far_sharper_than_either_side() {
    let points = points(
        &Runner::new(),
        &[scenario(TIMERS, &["sweep={ 'arrivals.rate' = [0.1, 0.2] }", "run.jobs=10000"])],
    );
    for (long, short) in points[..2].iter().zip(&points[2..]) {
        let (ours, theirs) = (&long.metrics["response_time"], &short.metrics["response_time"]);
        let (difference, truth) =
            (ours.difference.as_ref().unwrap(), ours.predicted.unwrap().0 - theirs.predicted.unwrap().0);
        let width = difference.high.0 - difference.low.0;
        assert!(
            (difference.estimate.0 - truth).abs() < width && difference.high.0 < 0.0,
            "{difference:?} for {truth}"
        );
        assert!(width < 0.6 * (ours.high.unwrap().0 - ours.low.unwrap().0));
        assert_eq!(
            (difference.baseline, long.baseline.as_deref()),
            (theirs.estimate.unwrap(), Some("short"))
        );
        assert!(theirs.difference.is_none() && short.baseline.is_none());
    }
}

#[test]
fn differences_come_through_shards_and_the_store_unchanged() {
    let (store, scenario) = (tempfile::tempdir().unwrap(), [scenario(TIMERS, &["run.precision=0.03"])]);
    let (direct, stored) =
        (points(&Runner::new().threads(3), &scenario), Runner::new().store(store.path().to_owned()));
    assert_eq!(direct[0].warmup, direct[1].warmup);
    for shard in ["1/3", "2/3", "3/3"] {
        stored.run_shard(&scenario, shard.parse().unwrap()).unwrap();
    }
    assert_eq!(points(&stored, &scenario), direct);
    assert_eq!(points(&stored, &scenario), direct);
}

#[test]
fn an_unstable_baseline_is_named() {
    let text = "run.jobs = 500\ncompare.baseline = 'slow'\n[[variant]]\nname = 'slow'\nstation.speed = 0.1\n[[variant]]\nname = 'fast'";
    assert_warns(&points(&Runner::new(), &[scenario(text, &[])])[1], "baseline \"slow\" is unstable");
}

#[test]
fn a_derived_metric_hides_a_built_in_one_of_its_name() {
    let point = run(
        &format!(
            "run.jobs = 20000\nderived.prob_waiting = '3 * throughput'\n{}",
            claim("prob_waiting", "1.5")
        ),
        &[],
    );
    assert_eq!(
        point.metrics.last().map(|(name, it)| (name.as_str(), it.predicted.unwrap().0)),
        Some(("prob_waiting", 1.5))
    );
    assert_eq!(point.claims[0].verdict, Some(Agrees));
}
