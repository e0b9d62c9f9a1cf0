//! Whatever is written, reading ends with a sound case or with an error that has a remedy.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use wattq_scenario::{Case, Scenario, ScenarioError, to_toml};

use crate::document::RICH;
use crate::{BASE, replay, with_flags};

const VALUES: &[&str] = &[
    "0",
    "1",
    "-1",
    "2.5",
    "1e308",
    "-1e308",
    "1e-320",
    "inf",
    "-inf",
    "nan",
    "9223372036854775807",
    "true",
    "''",
    "'k'",
    "'1/0'",
    "'0/0'",
    "'ps'",
    "'static'",
    "[]",
    "[[]]",
    "[1, 'k']",
    "{}",
    "[{}]",
    "{ dist = 'lomax' }",
    "{ from = 1, to = 3, step = 1 }",
    "{ from = 1e-300, to = 1e300, points = 3, log = true }",
    "1979-05-27",
    "{ from = -1e300, to = 1e300, integer = true }",
    "{ dist = 'weibull', shape = 1e-9, mean = 1 }",
];
const STEPS: &[&str] = &[
    "k",
    "λ",
    "params",
    "arrivals",
    "rate",
    "batch",
    "jobs",
    "size",
    "station",
    "0",
    "1",
    "speed",
    "policy",
    "power",
    "busy",
    "setup",
    "mean",
    "servers",
    "copies",
    "sweep",
    "variant",
    "name",
    "optimize",
    "over",
    "from",
    "to",
    "run",
    "precision",
    "claim",
    "derived",
    "measure",
    "quantiles",
    "routing",
    "limit",
    "",
];
const SYMBOLS: &[&str] = &[
    "1", ".", "e", "k", "λ", "inf", "+", "-", "*", "/", "^", "(", ")", ",", "min(", "ln(", " ", "`", "_",
    "9e99",
];
const CELLS: &[&str] = &[
    "1",
    "23",
    "000",
    "2024",
    "99999999999",
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    "\r",
    "\"",
    ".",
    "-",
    "/",
    ":",
    " ",
    "T",
    "Z",
    "+",
    "e",
    "Jan",
    "PM",
    "é",
    "\u{a0}",
    "\0",
    "2024-01-31",
    "01/02/2024",
    "23:59:60",
    "9999-12-31",
    "\n5,5\n",
];

fn joined(pieces: &'static [&'static str], glue: &'static str, most: usize) -> impl Strategy<Value = String> {
    vec(select(pieces), 1..most).prop_map(move |pieces| pieces.join(glue))
}

fn assert_remedy(error: &ScenarioError) {
    assert!(error.to_string().lines().last().is_some_and(|line| line.starts_with("  remedy: ")), "{error}");
}

fn first_cases(scenario: &Scenario) -> Result<Vec<Case>, ScenarioError> {
    scenario.points().iter().take(10).map(|point| scenario.resolve(point, &[])).collect()
}

fn assert_sound(outcome: Result<Scenario, ScenarioError>) {
    match outcome.and_then(|scenario| Ok((first_cases(&scenario)?, scenario))) {
        Err(error) => assert_remedy(&error),
        Ok((cases, scenario)) => {
            assert!(cases.iter().all(|case| case.system.load() >= 0.0));
            let text = to_toml(&scenario.document());
            let again = Scenario::from_toml(&text).and_then(|scenario| first_cases(&scenario));
            let again = again.unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert!(
                cases.iter().map(|c| (&c.system, &c.run)).eq(again.iter().map(|c| (&c.system, &c.run))),
                "{text}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_value_under_any_key(rich: bool, key in joined(STEPS, ".", 4), value in select(VALUES), swept: bool) {
        let text = format!("{BASE}{}", if rich { RICH } else { "params.k = 2" });
        let flag = if swept { format!("sweep.{key}=[{value}]") } else { format!("{key}={value}") };
        assert_sound(with_flags(&text, &[&flag]));
    }

    #[test]
    fn any_value_in_place_of_a_number(place: Index, value in select(VALUES)) {
        let mut text = format!("{BASE}{RICH}");
        let numbers: Vec<usize> = text.match_indices(' ').map(|(at, _)| at + 1)
            .filter(|&at| text[at..].starts_with(|c: char| c.is_ascii_digit())).collect();
        let start = *place.get(&numbers);
        let length = text[start..].find([' ', ',', ']', '\n']).unwrap();
        text.replace_range(start..start + length, value);
        assert_sound(with_flags(&text, &[]));
    }

    #[test]
    fn any_damage_to_the_bytes(changes in vec(any::<(Index, u8)>(), 1..3), cut: Option<Index>) {
        let mut bytes = format!("{BASE}{RICH}").into_bytes();
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        assert_sound(Scenario::from_bytes(&bytes, "test.toml", "".as_ref(), &[]));
    }

    #[test]
    fn any_expression(expression in joined(SYMBOLS, "", 9)) {
        assert_sound(with_flags(&format!("{BASE}params.k = 2\nstation.setup = '{expression}'"), &[]));
    }

    #[test]
    fn any_table(time in joined(CELLS, "", 6), rest in joined(CELLS, "", 6), noise in vec(any::<u8>(), 0..2)) {
        match replay([format!("time,size\n{time},1\n{rest}").into_bytes(), noise].concat(), "") {
            Ok(case) => prop_assert!(case.system.arrivals().trace().unwrap().span().is_finite()),
            Err(error) => assert_remedy(&error),
        }
    }
}
