use wattq_model::{Autoscale, Distribution, Span, Start, Station, Timing};
use wattq_scenario::{Controls, Scenario, to_toml};

use crate::{BASE, assert_refused, assert_says, beside, case, cases, scenario, with_flags};

fn constant(value: f64) -> Distribution {
    Distribution::constant(value).unwrap()
}

#[test]
fn every_key_of_a_managed_station_is_read() {
    let case = case(
        "run = { horizon = 8, controls = false }
        measure = { waiting_quantiles = [0.9], deadlines = [2, 3], windows = 4 }
        [[station]]
        servers = 9
        scheduler = 'ps'
        concurrency = 2
        capacity = 30
        spare = 3
        shutdown = 4
        start = { jobs = 5, on = 6 }
        power = { busy = 7, shutdown = 8 }
        [[station]]
        servers = inf
        autoscale = { target = 1, period = 2, window = 3 }
        sleep = [{ after = 0, setup = 1, power = 2 }, { after = 3, setup = 4 }]",
    );
    let [pool, scaled] = case.system.groups() else { panic!("two groups") };
    assert_eq!(
        (pool.concurrency, pool.job_limit, pool.spare, pool.start),
        (Some(2), Some(30), 3, Start::new(5, Some(6)))
    );
    assert_eq!((&pool.shutdown, pool.power.as_ref().unwrap().in_shutdown()), (&Some(constant(4.0)), 8.0));
    assert_eq!((scaled.servers, scaled.autoscale), (Station::UNLIMITED, Some(Autoscale::new(1.0, 2.0, 3.0))));
    assert_eq!(
        scaled.sleep.iter().map(|it| [it.after.mean(), it.setup.mean(), it.power]).collect::<Vec<_>>(),
        [[0.0, 1.0, 2.0], [3.0, 4.0, 0.0]]
    );
    assert_eq!((case.system.span(), case.run.controls), (Span::Horizon(8.0), Controls::Off));
    assert_eq!(
        (case.measure.waiting_quantiles.len(), case.measure.deadlines, case.measure.windows),
        (1, vec![2.0, 3.0], 4)
    );
}

#[test]
fn the_models_complaints_point_at_their_keys() {
    assert_refused("[station]\ncapacity = 2\nsetup = 1\nwake_after = 3", &[":6:14: `station.wake_after`"]);
    assert_refused(
        "[station]\nsetup = 1\nsleep = [{ after = 1, setup = 2 }]",
        &[":4:9: `station.setup`", "takes the place"],
    );
    assert_refused(
        "[station]\nautoscale = { target = 0, period = 1, window = 1 }",
        &[":4:24: `station.autoscale.target`"],
    );
    assert_refused("[station]\nautoscale = { target = 1, period = 1 }", &["`window` is missing"]);
    assert_refused("[station]\nsleep = [{ after = 1, setup = 2, powr = 1 }]", &["did you mean `power`?"]);
    assert_refused("[measure]\nwindows = 3", &[":4:11: `measure.windows`", "steady state"]);
}

#[test]
fn the_idle_timer_suits_the_keys_beside_it_and_survives_being_written_back() {
    let variants = "[[variant]]\nname = 'as written'
        [[variant]]\nname = 'spare'\nstation.spare = 1
        [[variant]]\nname = 'shutdown'\nstation.shutdown = 1
        [[variant]]\nname = 'ladder'\nstation.sleep = [{ after = 5, setup = 1 }]
        [[variant]]\nname = 'autoscaler'\nstation.autoscale = { target = 1, period = 1, window = 1 }";
    let never = f64::INFINITY;
    let expected = [
        ("", [never, 0.0, 0.0, 5.0, never]),
        ("station = { setup = 2, power.off = 1 }", [0.0, 0.0, 0.0, 5.0, never]),
        ("station.setup = 2\nsweep.station.idle_timer = [7]", [7.0, 7.0, 7.0, 5.0, never]),
    ];
    for (base, timers) in expected {
        let first = scenario(&format!("{base}\n{variants}"));
        let systems =
            |scenario: &Scenario| cases(scenario).into_iter().map(|case| case.system).collect::<Vec<_>>();
        let seen: Vec<_> =
            systems(&first).iter().map(|system| system.groups()[0].time_until_sleep().mean()).collect();
        assert_eq!(seen, timers, "{base}");
        assert!(systems(&first)[4].groups()[0].autoscale.is_some());
        assert_eq!(
            systems(&first),
            systems(&Scenario::from_toml(&to_toml(&first.document())).unwrap()),
            "{base}"
        );
    }
    assert_refused(
        &format!("{variants}\nstation.idle_timer = 3"),
        &["takes the place of `station.autoscale`"],
    );
}

fn arriving(flag: &str) -> Result<wattq_scenario::Case, wattq_scenario::ScenarioError> {
    let scenario = with_flags(&format!("{BASE}params.peak = 8"), &[flag])?;
    scenario.resolve(&scenario.points()[0], &[])
}

#[test]
fn each_kind_of_arrivals_takes_the_place_of_the_others() {
    let kinds = [
        ("arrivals.profile={ period = 24, rates = [1, 3] }", 2.0),
        ("arrivals.profile={ period = 24, rate = '10 + peak * sin(2 * pi * t / 24)' }", 10.0),
        ("arrivals.profile={ period = '1h', rate = 'if(t < 15min, peak, 0)' }", 2.0),
        ("arrivals.bursts={ rates = [1, 6], stays = [4, 1] }", 2.0),
        ("arrivals.population={ users = 6, think = 2 }", 3.0),
        ("arrivals.load=0.25", 0.25),
    ];
    for (flag, rate) in kinds {
        assert!((arriving(flag).unwrap().system.arrivals().rate() - rate).abs() < 1e-6, "{flag}");
    }
    assert_says(arriving("arrivals.profile={ period = 24, rate = '1 - t' }"), &["negative", "at t = "]);
    assert_says(arriving("arrivals.profile={ period = 24, rate = 'x' }"), &["the time, `t`"]);
    assert_says(
        arriving("arrivals.profile={ period = 24, rates = [1], count = 'n' }"),
        &["`count` needs `file`"],
    );
    let counted = beside(
        b"at,n\n0,30\n10,10\n",
        "jobs.size = 1\narrivals.profile = { file = 'log.csv', time = 'at', count = 'n' }",
    )
    .unwrap();
    assert!(
        matches!(counted[0].system.arrivals().timing(), Timing::Profile(profile) if profile.mean_rate() == 2.0)
    );
}

#[test]
fn naming_the_jobs_present_does_not_split_them_by_servers() {
    let split = |text: &str| {
        let case = case(&format!("station.servers = 14\n{text}"));
        case.measure
            .metrics(&case.system)
            .iter()
            .filter(|metric| metric.to_string().starts_with("prob_on_"))
            .count()
    };
    assert_eq!(split("derived.x = 'prob_jobs_0 + prob_jobs_13'"), 0);
    assert_eq!(split("derived.x = 'prob_jobs_1 + prob_on_0_jobs_0 + prob_jobs_0'"), 30);
    assert_eq!(split("measure.state_probabilities = 0\nderived.x = 'prob_jobs_0'"), 15);
}

#[test]
fn a_loss_that_cannot_happen_is_zero_in_an_objective() {
    let cases = cases(&scenario("derived.x = '1 + prob_rejected'\nsweep.station.capacity = [inf, 3]"));
    assert_eq!(
        cases.iter().map(|case| case.derived[0].formula.evaluate(&|_| 0.5)).collect::<Vec<_>>(),
        [1.0, 1.5]
    );
    assert_refused("claim = { metric = 'prob_rejected', equals = 0 }", &["no station has a `capacity`"]);
}

#[test]
fn a_plot_is_checked_and_recorded_as_written() {
    let document = scenario("plot = { y = ['power'], log_y = true, width = 120.5 }").document();
    assert_eq!(document["plot"], serde_json::json!({ "y": ["power"], "log_y": true, "width": 120.5 }));
    assert_refused("[plot]\nwidth = 5", &[":4:9: `plot.width`", "40 to 500"]);
    assert_refused("[plot]\ny = ['power', 2]", &["`plot.y.1`", "expected text"]);
    assert_refused("sweep.plot.log_x = [true]", &["cannot differ between points"]);
}
