//! Fitting recovers the models that data were drawn from.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};
use wattq_logs::fit::{SizeBasis, Survey, rank, survey};
use wattq_model::{Distribution, ModelError};

use crate::formats::ACCESS;
use crate::with_file;

fn draws(distribution: Result<Distribution, ModelError>, count: usize) -> Vec<f64> {
    let mut values = vec![0.0; count];
    distribution.unwrap().fill(&mut Pcg64Mcg::seed_from_u64(7), &mut values);
    values
}

/// Checks that two values are alike, but for this relative error in their numbers.
#[track_caller]
fn assert_near(found: &Value, truth: &Value, error: f64) {
    fn is_near(found: &Value, truth: &Value, error: f64) -> bool {
        match truth {
            Value::Number(truth) => {
                found.as_f64().zip(truth.as_f64()).is_some_and(|(a, b)| (a / b - 1.0).abs() <= error)
            }
            Value::Array(items) => {
                items.iter().enumerate().all(|(place, item)| is_near(&found[place], item, error))
            }
            Value::Object(table) => table.iter().all(|(key, item)| is_near(&found[key], item, error)),
            _ => found == truth,
        }
    }
    assert!(is_near(found, truth, error), "{found} is not {truth}");
}

fn of_times(times: impl Iterator<Item = f64>) -> Survey {
    let table = times.fold("time\n".to_owned(), |table, time| table + &format!("{time:.6}\n"));
    with_file(table, "", survey).unwrap()
}

fn sums(gaps: Vec<f64>) -> impl Iterator<Item = f64> {
    gaps.into_iter().scan(0.0, |time, gap| {
        *time += gap;
        Some(*time)
    })
}

#[test]
fn each_family_is_recovered_with_its_parameters() {
    let laws = [
        (Distribution::constant(2.5), json!({ "dist": "deterministic", "value": 2.5 })),
        (
            Distribution::discrete(&[1.0, 9.0], &[0.7, 0.3]),
            json!({ "dist": "discrete", "values": [1, 9], "probs": [0.7, 0.3] }),
        ),
        (Distribution::geometric(4.0), json!({ "dist": "geometric", "mean": 4 })),
        (Distribution::exponential(0.003), json!({ "dist": "exponential", "mean": 0.003 })),
        (Distribution::gamma(3.0, 40.0), json!({ "dist": "gamma", "shape": 3, "mean": 40 })),
        (Distribution::gamma(0.4, 1.0), json!({ "dist": "gamma", "shape": 0.4, "mean": 1 })),
        (Distribution::lognormal(-2.0, 1.2), json!({ "dist": "lognormal", "mu": -2, "sigma": 1.2 })),
        (Distribution::weibull(0.6, 5.0), json!({ "dist": "weibull", "shape": 0.6, "scale": 5 })),
        (Distribution::pareto(2.2, 3.0), json!({ "dist": "pareto", "shape": 2.2, "min": 3 })),
        (Distribution::lomax(2.5, 6.0), json!({ "dist": "lomax", "shape": 2.5, "scale": 6 })),
        (
            Distribution::bounded_pareto(0.8, 1.0, 100.0),
            json!({ "dist": "bounded_pareto", "shape": 0.8, "min": 1, "max": 100 }),
        ),
        (
            Distribution::hyperexponential(&[0.8, 0.2], &[5.0, 0.25]),
            json!({ "dist": "hyperexponential", "probs": [0.8, 0.2], "rates": [5, 0.25] }),
        ),
        (Distribution::uniform(2.0, 5.0), json!({ "dist": "uniform", "min": 2, "max": 5 })),
        (Distribution::normal(3.0, 2.0), json!({ "dist": "normal", "mean": 3, "sd": 2 })),
        (
            Distribution::triangular(1.0, 2.0, 6.0),
            json!({ "dist": "triangular", "min": 1, "mode": 2, "max": 6 }),
        ),
    ];
    for (distribution, truth) in laws {
        let ranking = rank(&draws(distribution, 20_000));
        // Lomax's scale has the widest standard error, about 3.5%.
        assert_near(&ranking.chosen().law, &truth, 0.1);
        assert!(ranking.fits, "{truth}");
    }
}

#[test]
fn rounded_values_fit_and_two_humps_do_not() {
    let rounded: Vec<f64> =
        draws(Distribution::exponential(12.0), 5000).iter().map(|value| value.round()).collect();
    assert_near(&rank(&rounded).chosen().law, &json!({ "dist": "exponential", "mean": 12 }), 0.05);
    assert!(
        !rank(
            &[draws(Distribution::normal(1.0, 0.1), 500), draws(Distribution::normal(9.0, 1.0), 500)]
                .concat()
        )
        .fits
    );
}

#[test]
fn independent_gaps_pass_for_renewal_even_in_whole_seconds() {
    let bursty = of_times(sums(draws(Distribution::lognormal(0.0, 1.5), 10_000)));
    assert!(bursty.description.unwrap().is_renewal);
    assert_near(
        &bursty.arrivals[1].keys,
        &json!({ "interarrival": { "dist": "lognormal", "sigma": 1.5 } }),
        0.03,
    );
    let cut = of_times(sums(draws(Distribution::exponential(0.2), 10_000)).map(f64::floor));
    assert!(
        cut.description.unwrap().is_renewal
            && cut.arrivals.len() == 1
            && cut.size_basis == SizeBasis::Assumed
    );
    assert_near(&cut.arrivals[0].keys, &json!({ "rate": 5 }), 0.03);
    assert_eq!(cut.trace.unwrap()["spread"], 1.0);
}

#[test]
fn bursts_are_recovered() {
    let (mut units, mut times, mut start) =
        (draws(Distribution::exponential(1.0), 30_000).into_iter(), Vec::new(), 0.0);
    for (rate, stay) in [(0.2, 40.0), (4.0, 5.0)].into_iter().cycle().take(1200) {
        let end = start + stay * units.next().unwrap();
        times.extend(
            std::iter::successors(Some(start), |time| Some(time + units.next()? / rate))
                .skip(1)
                .take_while(|&time| time < end),
        );
        start = end;
    }
    let survey = of_times(times.into_iter());
    let bursts = survey.arrivals.iter().find(|model| model.name == "bursts").unwrap();
    // 600 stays of each kind fix their means to about 5%.
    assert_near(&bursts.keys["bursts"], &json!({ "rates": [0.2, 4], "stays": [40, 5] }), 0.15);
    assert_eq!(survey.description.unwrap().pattern, None);
}

#[test]
fn a_daily_pattern_and_batches_are_recovered() {
    // 300 arrivals an hour for eight hours, and 30 for the other sixteen: 2,880 in a day.
    let clock = |expected: f64| {
        let (days, rest) = ((expected / 2880.0).floor(), expected % 2880.0);
        86_400.0 * days + if rest < 2400.0 { 12.0 * rest } else { 28_800.0 + 120.0 * (rest - 2400.0) }
    };
    let daily = of_times(sums(draws(Distribution::exponential(1.0), 9000)).map(clock));
    let pattern = daily.description.unwrap().pattern.unwrap();
    assert_near(
        &json!([pattern.period, pattern.rates[3], pattern.rates[15]]),
        &json!([86_400, 1.0 / 12.0, 1.0 / 120.0]),
        0.3,
    );

    let batched = of_times(sums(draws(Distribution::exponential(2.0), 2000)).flat_map(|time| [time; 3]));
    assert_near(&batched.arrivals[0].keys, &json!({ "rate": 0.5, "batch": { "value": 3 } }), 0.07);
}

#[test]
fn columns_and_units_are_guessed() {
    let guessed = |header: &str, row: &dyn Fn(u64) -> String| {
        let table = (0..30).fold(header.to_owned(), |table, index| table + &row(index * index));
        let mut trace = with_file(table, "", survey).unwrap().trace.unwrap();
        trace.as_object_mut().unwrap().retain(|key, _| !["file", "spread"].contains(&key.as_str()));
        trace
    };
    let clock = |seconds: u64| format!("10:{:02}:{:02}", seconds / 60, seconds % 60);
    assert_eq!(
        guessed("id,status,ts,latencyMs\n", &|n| format!("{n},200,{},{n}\n", 1_700_000_000_000 + n)),
        json!({ "time": "ts", "size": "latencyMs / 1000", "time_scale": 0.001 })
    );
    assert_eq!(
        guessed("Date;Time;Took\n", &|n| format!("2024-05-01;{};00:00:05\n", clock(n))),
        json!({ "time": ["Date", "Time"], "size": "Took" })
    );
    assert_eq!(
        guessed("app,end_timestamp,duration\n", &|n| format!("a,{n}.5,0.25\n")),
        json!({ "time": "end_timestamp - duration", "size": "duration" })
    );
    assert_eq!(
        guessed("Start,End\n", &|n| format!("{},{}\n", clock(n), clock(n + 9))),
        json!({ "time": "Start", "size": "End - Start" })
    );
    assert_eq!(guessed("", &|n| format!("{n} 0.{n}\n")), json!({ "time": "$1", "size": "$2" }));
    assert_eq!(
        guessed("arrived\n", &|n| format!("{:02}{:02}\n", 8 + n / 60, n % 60)),
        json!({ "time": "arrived", "time_format": "%H%M" })
    );
    assert_eq!(guessed("", &|_| ACCESS.to_owned()), json!({ "time": "time - extra_1", "size": "extra_1" }));
}

#[test]
fn the_column_of_a_time_expression_is_not_taken_for_the_size() {
    let table = (0..30).fold("time\n".to_owned(), |table, index| table + &format!("{}\n", index * index));
    for time in ["time=`time`", "time=time * 2"] {
        assert_eq!(with_file(table.clone(), time, survey).unwrap().trace.unwrap().get("size"), None);
    }
}
