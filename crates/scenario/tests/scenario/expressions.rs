use wattq_scenario::limits;

use crate::{assert_refused, case};

fn claim(expression: &str) -> String {
    format!(
        "params = {{ e = 2, 'λ' = 'lambda / 2', lambda = 'gamma * e', gamma = 3 }}\n[[claim]]\nmetric = 'throughput'\nequals = '{expression}'"
    )
}

#[test]
fn expressions_read_as_in_mathematics() {
    let expected = [
        ("1/2", 0.5),
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("8/4/2", 1.0),
        ("8 - 4 - 2", 2.0),
        ("1 + 2 * 3 ^ 2", 19.0),
        ("(1 + 2) * -3", -9.0),
        ("1e3 + 1_000 + .5 + 5E-1", 2001.0),
        ("sqrt(16) + abs(-1) + floor(1.5) + ceil(1.5) + ln(exp(0))", 8.0),
        ("min(3, 1, 2) + max(-inf, 4)", 5.0),
        ("1 / 0", f64::INFINITY),
        ("1 / -0", f64::INFINITY),
        ("2*e + λ\u{a0}× lambda − gamma", 19.0),
    ];
    for (expression, value) in expected {
        assert_eq!(case(&claim(expression)).claims[0].value, value, "{expression}");
    }
}

#[test]
fn bad_expressions_name_their_fault() {
    let faults = [
        ("2 ** 3", "power with ^"),
        ("2e", "product with *"),
        ("1,5", "decimals with a point"),
        ("(1 + 2", "closing )"),
        ("", "a number or a name at the end"),
        ("log(2)", "did you mean `ln`?"),
        ("sqrt(1, 2)", "takes one value"),
        ("min(1)", "two values or more"),
        ("1.2.3", "`1.2.3` is not a number"),
        ("lamda", "did you mean `lambda`?"),
        ("0 / 0", "NaN"),
        ("min(1, sqrt(-1))", "NaN"),
    ];
    for (expression, fault) in faults {
        assert_refused(&claim(expression), &["test.toml:6:10: `claim.0.equals`", fault]);
    }
}

#[test]
fn length_and_depth_are_limited() {
    let nested = |depth| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(case(&claim(&nested(limits::EXPRESSION_DEPTH))).claims[0].value, 1.0);
    assert_refused(&claim(&nested(limits::EXPRESSION_DEPTH + 1)), &["deeper than the limit"]);
    assert_refused(&claim(&("1+".repeat(limits::EXPRESSION_LENGTH / 2) + "1")), &["longer than the limit"]);
}

#[test]
fn a_cycle_of_params_is_shown() {
    assert_refused("[params]\nx = 'a'\na = 'b + 1'\nb = 'c'\nc = 'a'", &["cycle a -> b -> c -> a"]);
    assert_refused("[derived]\nx = 'x + 1'", &["cycle x -> x"]);
}

#[test]
fn the_longest_chain_of_params_is_followed() {
    let last = limits::ENTRIES - 1;
    let chain: String = (0..last).map(|n| format!("p{n} = 'p{} + 1'\n", n + 1)).collect();
    assert_eq!(case(&format!("run.seed = 'p0'\n[params]\n{chain}p{last} = 0")).run.seed, last as u64);
}
