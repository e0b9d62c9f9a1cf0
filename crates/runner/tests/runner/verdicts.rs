//! True formulas agree, false ones do not, and where the run cannot tell it says so.

use wattq_runner::results::Verdict::{Agrees, Disagrees, Inconclusive};
use wattq_runner::{RunError, Runner, calibration};

use crate::support::*;

#[test]
fn a_formula_that_is_one_percent_off_is_refuted() {
    let claims = ["5", "5.05", "4.95"].map(|value| claim("response_time", value)).concat();
    let point = run(
        &format!("station.setup = {{ dist = 'exponential', mean = 3 }}\nrun.precision = 0.002\n{claims}"),
        &[],
    );
    let verdicts: Vec<_> = point.claims.iter().map(|claim| claim.verdict.unwrap()).collect();
    assert_eq!(verdicts, [Agrees, Disagrees, Disagrees]);
    assert!((point.claims[1].error_percent.unwrap().0 - 1.0).abs() < 0.3);
    assert!(point.claims[2].standard_errors.unwrap().0 < -6.0);
    assert!(relative_half_width(&point, "response_time") <= 0.002);
}

#[test]
fn a_derived_metric_gets_an_interval_a_prediction_and_a_verdict() {
    let point = run("station.power = { busy = 10 }\nderived.erp = 'response_time * power'", &[]);
    assert_eq!((point.metrics["erp"].predicted.unwrap().0, verdict(&point, "erp")), (10.0, Agrees));
    assert!(relative_half_width(&point, "erp") > relative_half_width(&point, "response_time"));
}

#[test]
fn a_wide_interval_is_inconclusive() {
    let point = run("run.jobs = 300", &[]);
    assert_eq!(verdict(&point, "waiting_time"), Inconclusive);
    assert_warns(&point, "raise `run.jobs`");
}

#[test]
fn an_infinite_mean_is_called_infinite() {
    let point = run("run.jobs = 20000", &["jobs.size={ dist = 'pareto', shape = 1.8, mean = 1 }"]);
    let metric = &point.metrics["response_time"];
    assert_eq!([metric.predicted.unwrap().0, metric.high.unwrap().0], [f64::INFINITY; 2]);
    assert_eq!(metric.verdict, Some(Inconclusive));
    assert_warns(&point, "true value is infinite");
}

#[test]
fn a_heavy_tail_is_inconclusive_under_fifo_only() {
    let lomax = "jobs.size={ dist = 'lomax', shape = 2.5, mean = 1 }";
    let fifo = run("run.jobs = 30000", &[lomax]);
    assert_eq!(verdict(&fifo, "response_time"), Inconclusive);
    assert_warns(&fifo, "infinite third moment");
    assert_eq!(verdict(&run("station.scheduler = 'las'", &[lomax]), "response_time"), Agrees);
}

#[test]
fn a_run_that_cannot_settle_is_inconclusive() {
    for (rest, rate) in
        [("run.max_jobs = 2e6", "0.9995"), ("run = { jobs = 200, warmup = 0, replications = 2000 }", "0.9")]
    {
        let point = run(rest, &[&format!("arrivals.rate={rate}")]);
        assert_none_disagrees(&point);
        assert_eq!(verdict(&point, "response_time"), Inconclusive);
        assert_warns(&point, "settled");
    }
}

#[test]
fn a_rare_and_costly_cycle_is_inconclusive() {
    let point = run("station = { setup = 3000, idle_timer = 30 }\nrun.jobs = 20000", &[]);
    assert_none_disagrees(&point);
    assert_eq!(verdict(&point, "response_time"), Inconclusive);
    assert_warns(&point, "off-on cycles");
}

#[test]
fn a_server_that_impatient_jobs_have_not_yet_woken_refutes_nothing() {
    // Once twelve jobs wait at a time it stays on for ever, but that takes longer than any run.
    let text = "station = { setup = 1, wake_after = 12, spare = 1 }\njobs.patience = 1\nrun.jobs = 3000";
    let point = run(text, &[]);
    assert_eq!(verdict(&point, "fraction_off"), Inconclusive);
    assert_warns(&point, "off-on cycles");
}

#[test]
fn an_unseen_event_refutes_only_a_formula_that_makes_it_common() {
    let point =
        run(&format!("station = {{ setup = 1, idle_timer = 60 }}\n{}", claim("fraction_off", "0.2")), &[]);
    assert_eq!([verdict(&point, "response_time"), verdict(&point, "cycle_rate")], [Agrees, Inconclusive]);
    assert_eq!(point.claims[0].verdict, Some(Disagrees));
    assert_warns(&point, "never seen");
}

#[test]
fn a_share_that_never_left_1_refutes_no_formula_just_below_it() {
    // Very seldom are all eight servers busy, and very seldom does a job find the overloaded one free.
    let cases = [
        ("station = { servers = 8, setup = 0 }\nrun.jobs = 1000", "arrivals.rate=0.8", "prob_cold_start"),
        ("station = { setup = 0, start.jobs = 14 }\nrun.horizon = 5", "arrivals.rate=0.5", "prob_waiting"),
    ];
    for (text, rate, share) in cases {
        let point = run(text, &[rate, "run.max_jobs=2e4"]);
        let found = &point.metrics[share];
        assert!(found.estimate.unwrap().0 == 1.0 && found.predicted.unwrap().0 < 1.0 - 1e-6, "{found:?}");
        assert!(found.low.unwrap().0 < found.predicted.unwrap().0, "{found:?}");
        assert_none_disagrees(&point);
    }
}

#[test]
fn a_metric_that_never_left_its_level_refutes_only_a_formula_far_from_it() {
    // One of 25 servers is in setup for as long as jobs wait, and they could all be gone only by a rare chance.
    let pool = "station = { servers = 25, max_in_setup = 1, setup = 3, start.jobs = 20 }";
    let claims = ["0.039999", "0.05"].map(|share| claim("fraction_setup", share)).concat();
    let point =
        run(&format!("{pool}\nrun = {{ horizon = 8, replications = 1000 }}\n{claims}"), &["arrivals.rate=5"]);
    assert!(point.metrics["fraction_setup"].standard_error.unwrap().0 < 1e-12);
    assert_eq!([point.claims[0].verdict, point.claims[1].verdict], [Some(Agrees), Some(Disagrees)]);
}

#[test]
fn a_window_with_no_arrivals_may_miss_a_late_switch_off() {
    let text = "station.setup = 0\nmeasure.windows = 4\nrun.jobs = 300";
    let point = run(text, &["arrivals={ profile = { period = 80, rates = [0.2, 0] } }"]);
    let late = &point.windows[3].metrics["cycle_rate"];
    assert!(late.estimate.unwrap().0 == 0.0 && late.predicted.unwrap().0 > 0.0, "{late:?}");
    assert_eq!(late.verdict, Some(Inconclusive));
}

#[test]
fn the_warm_up_outlasts_the_first_swings_of_an_autoscaler() {
    // The queue grows to 600 jobs, and the seventh server then takes 3,600 arrivals to work it off.
    let pool =
        "station = { servers = 9, autoscale = { target = 100, period = 2, window = 4 } }\nrun.jobs = 3000";
    let point = run(pool, &["arrivals.rate=6"]);
    assert!(point.warmup.unwrap() > 10 * 3_600, "{:?}", point.warmup);
    assert_none_disagrees(&point);
}

#[test]
fn a_constant_never_disagrees_by_rounding() {
    let point =
        run("station.power = { busy = 0.1, idle = 0.1 }\nmeasure.variances = true\nrun.jobs = 30000", &[]);
    for metric in ["power", "power_variance", "fraction_off", "cycle_rate"] {
        assert_eq!(verdict(&point, metric), Agrees, "{metric}");
    }
    // Two jobs a cycle: one waits a gap and the setup, the other the setup and a service.
    let text =
        format!("station = {{ setup = 0.1, wake_after = 2 }}\n{}", claim("waiting_time", "(0.8 + 0.2) / 2"));
    let point = run(&text, &["arrivals={ interarrival = 0.7 }", "jobs.size=0.1", "run.jobs=10001"]);
    assert_eq!((point.replications, point.claims[0].verdict), (1, Some(Agrees)));
    assert_none_disagrees(&point);
}

#[test]
fn the_warm_up_outlasts_a_pool_that_fills_slowly() {
    // Filling 240 servers at two a time unit takes 120 time units, in which 28,800 jobs come.
    let pool = "station = { servers = 300, max_in_setup = 1, setup = { dist = 'exponential', mean = 0.5 } }\nrun.jobs = 60000";
    let point = run(pool, &["arrivals.rate=240"]);
    assert!(point.warmup.unwrap() > 60_000);
    assert_none_disagrees(&point);
}

#[test]
fn stopping_at_max_jobs_gives_a_warning() {
    let point = run("run = { precision = 0.0001, max_jobs = 2e6 }", &[]);
    assert!((1_500_000..=2_000_000).contains(&point.jobs_simulated), "{}", point.jobs_simulated);
    assert_warns(&point, "stopped at `max_jobs`");
}

#[test]
fn a_queue_that_grows_without_bound_is_an_error() {
    // Any load is stable at an unbounded speed, but this one would need 10¹⁰⁰ jobs.
    let text = "station.speed = { policy = 'power_law', exponent = 0.01 }";
    let error = Runner::new().run(&[scenario(text, &["arrivals.rate=10"])]).unwrap_err();
    assert!(
        matches!(&error, RunError::Scenario(_)) && error.to_string().contains("queue grew past"),
        "{error}"
    );
}

#[test]
fn an_unstable_point_is_skipped_unless_all_are() {
    let results = Runner::new()
        .run(&[scenario("run.jobs = 1000\nsweep = { 'arrivals.rate' = [0.5, 1] }", &[])])
        .unwrap();
    let points = &results.scenarios[0].points;
    assert_eq!([points[0].stable, points[1].stable, points[1].metrics.is_empty()], [true, false, true]);
    assert!(
        Runner::new()
            .predict(&[scenario("", &["arrivals.rate=1.25"])])
            .unwrap_err()
            .to_string()
            .contains("1.25")
    );
}

#[test]
fn intervals_cover_the_truth_about_as_often_as_they_should() {
    let overall = calibration::run(&Runner::new(), 2, 0).unwrap().overall();
    // Windows miss together. Even so, at 95% a share under 80% has a chance under 0.1%; so have five false alarms.
    assert!(
        overall.covered.of > 60 && overall.covered.share() >= 0.8 && overall.false_alarms.times < 5,
        "{overall:?}"
    );
}

#[test]
fn what_cannot_happen_gets_no_warning() {
    let text = "measure.size_bins = [0, 1, 2, inf]\n[[station]]\nscheduler = 'ps'\n[[station]]\nweight = 0";
    let point = run(text, &["jobs.size={ dist = 'discrete', values = [0, 1], probs = [0.4, 0.6] }"]);
    assert_eq!(point.warnings, [""; 0]);
    assert_eq!(verdict(&point, "response_time_bin_0"), Agrees);
    assert_eq!(point.metrics["response_time_bin_2"].estimate, None);
}

#[test]
fn a_rare_delay_that_the_run_may_miss_or_cut_short_is_inconclusive() {
    let huge = |usual, rare| {
        format!("{{ dist = 'discrete', values = [{usual}, {rare}], probs = [0.9999, 0.0001] }}")
    };
    let cases = [
        (
            format!("station = {{ setup = {}, wake_after = 10 }}\nrun.jobs = 30000", huge(15, 150_000)),
            "jobs.size=1".into(),
        ),
        (
            "station.scheduler = 'srpt'\nrun = { jobs = 2000, replications = 500 }".into(),
            format!("jobs.size={}", huge(1, 8000)),
        ),
    ];
    for (text, size) in cases {
        let point = run(&text, &[&size]);
        assert_none_disagrees(&point);
        assert_eq!(verdict(&point, "jobs_in_system"), Inconclusive);
        assert_warns(&point, "much depends on");
    }
}

#[test]
fn a_jump_within_the_noise_is_inconclusive() {
    let point = run(
        "run.jobs = 2000\nderived = { step = 'floor(response_time)', far = 'floor(response_time + 0.5)' }",
        &[],
    );
    assert_eq!([verdict(&point, "step"), verdict(&point, "far")], [Inconclusive, Agrees]);
    assert_warns(&point, "jumps or bends");
}
