use wattq_model::Metric;
use wattq_scenario::{Point, Relation, Scenario};

use crate::{assert_refused, assert_says, case, cases, scenario, with_flags};

fn of_setup(law: &str, formula: &str) -> f64 {
    case(&format!("station.setup = {law}\nclaim = {{ metric = 'throughput', equals = '{formula}' }}")).claims
        [0]
    .value
}

const CONTINUOUS: [&str; 13] = [
    "{ dist = 'exponential', mean = 2e-6 }",
    "{ dist = 'uniform', min = 1, max = 3 }",
    "{ dist = 'triangular', min = 1, mode = 1.5, max = 3 }",
    "{ dist = 'normal', mean = 5000, sd = 1 }",
    "{ dist = 'gamma', mean = 2, scv = 8 }",
    "{ dist = 'erlang', mean = 2, phases = 300 }",
    "{ dist = 'hyperexponential', mean = 2, scv = 1000 }",
    "{ dist = 'lognormal', mean = 2, scv = 20 }",
    "{ dist = 'weibull', mean = 2, shape = 0.4 }",
    "{ dist = 'weibull', mean = 2, shape = 8 }",
    "{ dist = 'pareto', mean = 2, shape = 2.1 }",
    "{ dist = 'lomax', mean = 2e5, shape = 2.2 }",
    "{ dist = 'bounded_pareto', min = 1, max = 1e6, shape = 1.1 }",
];
const ATOMIC: [&str; 3] = [
    "2.7",
    "{ dist = 'discrete', values = [0, 0.3, 900], probs = [0.2, 0.7, 0.1] }",
    "{ dist = 'geometric', mean = 3 }",
];

#[test]
fn the_functions_of_a_distribution_agree_with_each_other() {
    let by_tail = [
        "integral(x, 0, inf, 2 * x * (1 - cdf(setup, x))) / (variance(setup) + mean(setup)^2)",
        "integral(x, 0, inf, 1.5 * x^0.5 * (1 - cdf(setup, x))) / moment(setup, 1.5)",
        "integral(x, 0, inf, s * exp(-s * x) * cdf(setup, x)) / laplace(setup, s)",
    ];
    let by_density = [
        "integral(x, 0, inf, pdf(setup, x))",
        "integral(x, 0, 1 / s, pdf(setup, x)) / cdf(setup, 3 / (3 * s))",
    ];
    let pairs = CONTINUOUS.iter().chain(&ATOMIC).flat_map(|law| by_tail.map(|formula| (law, formula)));
    let mut misses = Vec::new();
    for (law, formula) in
        pairs.chain(CONTINUOUS.iter().flat_map(|law| by_density.map(|formula| (law, formula))))
    {
        let text = format!(
            "station.setup = {law}\nlet.s = '1 / mean(setup)'\nclaim = {{ metric = 'throughput', equals = '{formula}' }}"
        );
        let ratio = case(&text).claims[0].value;
        misses.extend(((ratio - 1.0).abs() > 1e-9).then_some((law, formula, ratio)));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn atoms_and_heavy_tails_have_their_hand_worked_values() {
    let lomax = "{ dist = 'lomax', shape = 1.5, scale = 1 }";
    let expected = [
        ("2", "cdf(setup, 2) - cdf(setup, 1.999)", 1.0),
        (ATOMIC[1], "laplace(setup, inf) + root(x, 0, inf, cdf(setup, x) - 0.5)", 0.5),
        ("{ dist = 'exponential', rate = 2 }", "laplace(setup, -1) + 1 / laplace(setup, -3)", 2.0),
        ("{ dist = 'uniform', min = 0, max = 1 }", "laplace(setup, -1)", std::f64::consts::E - 1.0),
        (lomax, "1 / moment(setup, 2) + 1 / variance(setup) + moment(setup, 0.5)", 1.0),
        (lomax, "1e30 * (1 - cdf(setup, 1e20))", 1.0),
        (lomax, "1e12 * cdf(setup, 1e-12)", 1.5),
    ];
    for (law, formula, value) in expected {
        assert!((of_setup(law, formula) / value - 1.0).abs() < 1e-9, "{formula}: {}", of_setup(law, formula));
    }
    assert_refused("claim = { metric = 'throughput', equals = 'pdf(size, 1)' }", &["has atoms", "use `cdf`"]);
}

#[test]
fn a_failure_is_marked_where_it_is_written() {
    let claim = "[[claim]]\nmetric = 'throughput'\nequals = '1 + root(x, 0, 1, x + 1) + tail'";
    assert_refused(
        &format!("let.tail = 0\n{claim}"),
        &["test.toml:6:15: ", "no change of sign", &format!(" {}\n", "^".repeat(20))],
    );
    let claim = "claim = { metric = 'throughput', equals = 'tail' }";
    assert_refused(
        &format!("let.tail = '2 * integral(x, 1, inf, 1 / x)'\n{claim}"),
        &["test.toml:3:17: ", "diverges"],
    );
    assert_refused(
        &format!("let.tail = '2 * rho'\n{claim}"),
        &["test.toml:3:17: ", "`rho` is not in [params]"],
    );
    assert_refused("derived.x = 'throughput * root(x, 0, 1, 1)'", &["no change of sign"]);
}

#[test]
fn a_claim_that_fails_with_the_queue_does_not_end_a_sweep() {
    let text = "params.r = 1\njobs.size = 1\narrivals.rate = 'r'\nsweep.r = [0.5, 2]
        claim = { metric = 'throughput', equals = 'root(x, 0, 1, x - r)' }";
    let values: Vec<_> =
        cases(&Scenario::from_toml(text).unwrap()).iter().map(|case| case.claims[0].value).collect();
    assert_eq!(values, [0.5, f64::INFINITY]);
}

#[test]
fn claims_state_bounds_and_approximations() {
    let claims = case(
        "claim = [{ metric = 'throughput', at_most = 1 }, { metric = 'throughput', at_least = '2' },
        { metric = 'throughput', equals = 3, within = '5%' }]",
    )
    .claims;
    let seen: Vec<_> = claims.iter().map(|claim| (claim.name.as_str(), claim.relation)).collect();
    assert_eq!(
        seen,
        [
            ("throughput <= 1", Relation::AtMost),
            ("throughput >= 2", Relation::AtLeast),
            ("throughput ≈ 3", Relation::Within(0.05))
        ]
    );
    assert_refused("claim = { metric = 'throughput', at_most = 1, equals = 1 }", &["only one of"]);
    assert_refused("claim = { metric = 'throughput', at_most = 1, within = 0.1 }", &["only with `equals`"]);
}

#[test]
fn a_users_own_name_wins() {
    let case = case(
        "params = { size = 7, pi = 3, servers_on = 2, class = 1 }
        let = { 'cost(x)' = 'x * later', 'sum(x)' = 'x + 1' }
        derived = { first = 'cost(servers_on) + prob_waiting', later = 'throughput', prob_waiting = 'pi' }
        claim = { metric = 'prob_waiting', equals = 'sum(size + mean(size)) * class' }",
    );
    assert_eq!(
        (case.derived[0].formula.evaluate(&|_| 10.0), case.derived[0].formula.metrics()),
        (23.0, &[Metric::Throughput][..])
    );
    assert_eq!((case.claims[0].value, case.claims[0].formula.evaluate(&|_| 0.0)), (9.0, 3.0));
    assert_eq!(case.formula("prob_waiting").unwrap().metrics(), []);
    assert_refused("params.x = 1\nlet.x = 2", &["already named `x`"]);
}

#[test]
fn stores_keep_their_texts() {
    let scenario = scenario(
        "params.b = 2\nderived = { x = '-b * throughput', y = 'mean(size) * x' }
        optimize = { minimize = 'response_time / x', subject_to = 'x >= 1', over.b = [1] }",
    );
    let (case, goal) = scenario.candidate(&Point::default(), &[]).unwrap();
    let x = "Number(2.0), Unary(Negate), Input(0), Binary(Multiply)";
    let expected = format!(
        "Goal {{ minimize: \"response_time / x\", objective: Formula {{ steps: [Input(0), {}, Binary(Divide)], \
        metrics: [ResponseTime, Throughput] }}, constraints: [Constraint {{ text: \"x >= 1\", left: Formula {{ steps: [{x}], \
        metrics: [Throughput] }}, right: Formula {{ steps: [Number(1.0)], metrics: [] }}, at_most: false }}] }}",
        x.replace("(0)", "(1)")
    );
    assert_eq!(goal.format_1_text(), Some(expected));
    assert_eq!(case.derived[1].formula.format_1_text(), None);
    let mean = "Number(1.0), Mean(deterministic 3ff0000000000000)";
    assert_eq!(
        case.derived[1].formula.fingerprint(),
        format!("{mean}, {}, Binary(Multiply)", x.replace("(0)", "(throughput)"))
    );
}

#[test]
fn comparisons_and_searches_are_checked_when_loading() {
    let variants = "[[variant]]\nname = 'always on'\n[[variant]]\nname = 'b'";
    assert_eq!(scenario(&format!("compare.baseline = 'b'\n{variants}")).baseline(), Some("b"));
    assert_refused(&format!("compare.baseline = 'always-on'\n{variants}"), &["did you mean `always on`?"]);
    let space = scenario("[refute.over]\njobs.size = 'any'\narrivals.rate = { from = 0.1, to = 0.9 }")
        .search_space(&Point::default())
        .unwrap();
    assert_eq!((space.shapes, space.variables.len()), (vec!["jobs.size".to_owned()], 1));
    assert_refused("[refute.over]\n'arrivals.rate' = 'any'", &[":4:1", "no distribution `arrivals.rate`"]);
    assert_refused("[refute.over]\n'station.shutdown' = 'any'", &["keeps its mean"]);
}

#[test]
fn a_flag_sweeps_a_key_in_place_of_optimising_it() {
    let text =
        format!("{}optimize = {{ minimize = 'response_time', over.station.speed = [1, 2] }}", crate::BASE);
    let scenario = with_flags(&text, &["sweep.station.speed=[3, 4, 5]"]).unwrap();
    assert_eq!(cases(&scenario).len(), 3);
    assert_says(scenario.variables(&Point::default()), &["nothing to vary"]);
}
