use wattq_model::{Discipline, Distribution, IdleClock, Routing, Speed};
use wattq_scenario::RunSettings;

use crate::{assert_refused, case};

#[test]
fn every_form_of_a_distribution_has_its_mean_and_variance() {
    let forms = [
        ("'deterministic', value = 2", 2.0, 0.0),
        ("'Exponential', mean = 2", 2.0, 4.0),
        ("'exponential', rate = 2", 0.5, 0.25),
        ("'uniform', max = 7, min = 1", 4.0, 3.0),
        ("'erlang', phases = 4, mean = 2", 2.0, 1.0),
        ("'gamma', mean = 2, shape = 8", 2.0, 0.5),
        ("'gamma', mean = 2, scv = 3", 2.0, 12.0),
        ("'hyperexponential', probs = ['1/4', 0.75], rates = [1, 0.5]", 1.75, 3.4375),
        ("'hyperexponential', mean = 2, scv = 3", 2.0, 12.0),
        ("'lognormal', mean = 2, scv = 3", 2.0, 12.0),
        ("'lognormal', mu = 0, sigma = 'sqrt(ln(4))'", 2.0, 12.0),
        ("'weibull', shape = 0.5, mean = 2", 2.0, 20.0),
        ("'weibull', shape = 0.5, scale = 2", 4.0, 80.0),
        ("'pareto', shape = 3, mean = 3", 3.0, 3.0),
        ("'pareto', shape = 3, min = 4", 6.0, 12.0),
        ("'lomax', shape = 3, mean = 1", 1.0, 3.0),
        ("'lomax', shape = 3, scale = 4", 2.0, 12.0),
        ("'bounded_pareto', shape = 3, min = 1, max = 2", 9.0 / 7.0, 3.0 / 49.0),
        ("'discrete', values = [1, 5], probs = [0.75, 0.25]", 2.0, 3.0),
        ("'geometric', mean = 3", 3.0, 6.0),
    ];
    for (form, mean, variance) in forms {
        let case = case(&format!("station.setup = {{ dist = {form} }}"));
        let setup = &case.system.groups()[0].setup;
        assert!((setup.mean() - mean).abs() < 1e-9, "{form}");
        assert!((setup.moment(2) - mean * mean - variance).abs() < 1e-9, "{form}");
    }
}

#[test]
fn bad_distributions_are_refused() {
    let faults = [
        ("dist = 'exponentail', mean = 1", "did you mean `exponential`?"),
        ("dist = 'exponential', mean = 1, rate = 1", "give `mean`, or `rate`"),
        ("dist = 'gamma', mean = 1", "`shape` and `mean`, or `mean` and `scv`"),
        ("dist = 'exponential', maen = 1", "did you mean `mean`?"),
        ("mean = 1", "`dist` is missing"),
        ("dist = 'pareto', shape = 1, min = 1", "`station.setup.shape`: with shape 1"),
        ("dist = 'discrete', values = [1, 2], probs = [0.5, 0.4]", "sum to 0.9"),
        ("dist = 'erlang', phases = 2.5, mean = 1", "not a whole number"),
    ];
    for (form, fault) in faults {
        assert_refused(&format!("station.setup = {{ {form} }}"), &["test.toml:3:", fault]);
    }
}

#[test]
fn some_defaults_follow_other_keys() {
    let plain = case("");
    assert!(!plain.system.groups()[0].can_sleep());
    assert_eq!(plain.run, RunSettings::default());
    let sleeper = case("[station]\nservers = 3\nsetup = 2\npower = { busy = 200 }");
    let station = &sleeper.system.groups()[0];
    assert_eq!(station.idle_timer, Distribution::constant(0.0).unwrap());
    assert_eq!((station.max_in_setup, station.power.as_ref().unwrap().setup), (3, 200.0));
    assert_eq!(sleeper.run.precision, [("response_time".to_owned(), 0.01), ("power".to_owned(), 0.01)]);
}

#[test]
fn every_key_of_a_farm_is_read() {
    let case = case(
        "routing = { policy = 'Power_of_D', choices = 2 }
        [[station]]
        servers = 9
        speed = { policy = 'static', value = 2 }
        idle_timer = 4
        idle_clock = 'cumulative'
        wake_after = '0.1 * 30'
        max_in_setup = 5
        cancel_setup = false
        always_on = 6
        copies = 7
        weight = 8
        power = { off = 1, setup = 2, busy = 3, idle = 4, dynamic = 5, exponent = 6 }
        [[station]]
        scheduler = 'SRPT'
        speed = { policy = 'power_law', exponent = 0.5 }",
    );
    let [pool, single] = case.system.groups() else { panic!("two groups") };
    assert_eq!(
        [pool.servers, pool.wake_after, pool.max_in_setup, pool.always_on, pool.copies],
        [9, 3, 5, 6, 7]
    );
    assert_eq!((pool.idle_timer.mean(), pool.idle_clock), (4.0, IdleClock::Cumulative));
    assert_eq!((&pool.speed, pool.cancel_setup, pool.weight), (&Speed::Static(2.0), false, 8.0));
    let power = pool.power.as_ref().unwrap();
    let watts = [power.off, power.setup, power.busy[0], power.idle, power.dynamic, power.exponent];
    assert_eq!(watts, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(single.scheduler, Discipline::Srpt);
    assert_eq!(single.speed, Speed::PowerLaw { exponent: 0.5, scale: 1.0, max: f64::INFINITY });
    assert_eq!(case.system.routing(), Routing::PowerOfD(2));
    assert!(case.notes[0].contains("`weight` has no effect"));
}

#[test]
fn every_run_setting_is_read() {
    let text = "[run]\nseed = 9007199254740993\nreplications = 1\njobs = 1e6\nmax_jobs = 5\nwarmup = 0
        confidence = 0.9\nsignificance = 0.05\ntolerance = 0.1";
    let run = case(text).run;
    assert_eq!((run.seed, run.replications, run.max_jobs), (9_007_199_254_740_993, 1, 5));
    assert_eq!((run.jobs, run.warmup), (Some(1_000_000), Some(0)));
    assert_eq!([run.confidence, run.significance, run.tolerance], [0.9, 0.05, 0.1]);
}
