use std::f64::consts::{E, LN_2, PI};

use crate::{assert_close, assert_refused, value};

#[test]
fn series_reach_their_known_sums() {
    assert_close(&[
        ("sum(n, 0, inf, 1 / factorial(n))", E),
        ("sum(n, 1, inf, 1 / n^2)", PI * PI / 6.0),
        ("sum(n, 1, inf, n^-1.5)", 2.612_375_348_685_488),
        ("sum(n, 1, inf, n^-1.1)", 10.584_448_464_950_81),
        ("sum(n, 1, inf, (-1)^(n + 1) / n)", LN_2),
        ("sum(n, 0, inf, 1 / ((n + 500) * (n + 501)))", 0.002),
        ("sum(n, 0, inf, n * 0.9999^n)", 0.9999e8),
        ("sum(n, 0, inf, n * exp(-5000) * 5000^n / factorial(n))", 5000.0),
        ("sum(n, 0, inf, if(n < 300, 0, 0.5^(n - 300)))", 2.0),
        ("sum(n, 0, inf, 0^n) + sum(n, 1, inf, 0^n) + sum(n, 3, 2, 1)", 1.0),
        ("sum(n, 0, inf, sum(k, 0, n, binomial(n, k)) / 3^n)", 3.0),
        ("sum(n, 0, inf, binomial(n, 100) * 0.5^n)", 2.0),
        ("prod(n, 1, inf, 4 * n^2 / (4 * n^2 - 1))", PI / 2.0),
        ("prod(n, 0, inf, 1 + 0.5^(2^n))", 2.0),
        ("prod(n, 1, 400, n) / factorial(399)", 400.0),
    ]);
}

#[test]
fn integrals_reach_their_known_values() {
    assert_close(&[
        ("integral(x, 0, pi, sin(x))", 2.0),
        ("integral(x, 1, 0, x) + integral(x, 0, 2 * pi, sin(x))", -0.5),
        ("integral(x, -inf, inf, exp(-x^2))", PI.sqrt()),
        ("integral(x, 0, inf, exp(-(x - 300)^2))", PI.sqrt()),
        ("integral(x, 0, 1e12, exp(-x))", 1.0),
        ("integral(x, 0, inf, 1e9 * exp(-1e9 * x))", 1.0),
        ("integral(x, 0, inf, 1e-9 * exp(-1e-9 * x))", 1.0),
        ("integral(x, 0, inf, (1 + x)^-1.05)", 20.0),
        ("integral(x, 0, inf, x^-0.95 * exp(-x))", 19.470_085_311_255_513),
        ("integral(x, 0, 1, ln(x))", -1.0),
        ("integral(x, 0, 1, 1 / sqrt(1 - x^2))", PI / 2.0),
        ("integral(x, 0, inf, x / (exp(x) - 1))", PI * PI / 6.0),
        ("integral(x, 0, 1, if(x < 0.9999, 0, 1e4))", 1.0),
        (
            "integral(x, 0, 10, floor(x * 1.05) + abs(x - pi))",
            50.0 / 1.05 + (PI * PI + (10.0 - PI).powi(2)) / 2.0,
        ),
        ("integral(x, 0, inf, exp(-x) * integral(u, 0, x, u * exp(-u)))", 0.25),
    ]);
}

#[test]
fn roots_are_found_inside_the_range() {
    assert_close(&[
        ("root(x, 0, t, x^2 - 2)", 2f64.sqrt()),
        ("root(x, 0, inf, ln(x) - 20)", 20f64.exp()),
        ("root(z, 0, 1, z - 0.3 / (1.3 - z))", 0.3),
        ("root(x, 0, 1, x - 1)", 1.0),
    ]);
}

#[test]
fn special_functions_match_their_definitions() {
    let term = "180^200 / factorial(200)";
    assert_close(&[
        ("erlang_b(2, 1)", 0.2),
        ("erlang_c(2, 1)", 1.0 / 3.0),
        (&format!("{term} / sum(n, 0, 200, 180^n / factorial(n)) / erlang_b(200, 180)"), 1.0),
        ("binomial(-2, 3) + binomial(3, 4) + binomial(0.5, 2)", -4.125),
        ("factorial(-0.5)^2 + ln_gamma(3)", PI + LN_2),
    ]);
    assert_eq!(value("binomial(30, 15) + factorial(10)"), Ok(155_117_520.0 + 3_628_800.0));
}

#[test]
fn what_has_no_value_is_refused() {
    assert_refused(&[
        ("sum(n, 1, inf, 1 / n)", "diverges"),
        ("sum(n, 0, inf, 1.01^n)", "diverges"),
        ("sum(n, 0, inf, (-1)^n)", "diverges"),
        ("prod(n, 1, inf, 1 + 1 / n)", "diverges"),
        ("integral(x, 1, inf, 1 / x)", "diverges"),
        ("integral(x, 0, 1, 1 / x)", "diverges"),
        ("integral(x, 0, 1, 1 / (1 - x)^2)", "diverges"),
        ("integral(x, 0, inf, exp(x))", "integral(x"),
        ("integral(x, 0, inf, sin(x))", "integral(x"),
        ("integral(x, 0, 1, 1 / (x - 0.3))", "0.3"),
        ("integral(x, 0, 1, sqrt(x - 0.5))", "has no value"),
        ("root(x, 0, 1, x + 1)", "no change of sign"),
        ("root(x, 0, 1, 1 / (x - 0.3))", "no root"),
        ("sum(i, 0.5, 2, i)", "whole number"),
        ("sum(i, 1, 1e9, erlang_b(1000, i))", "budget"),
    ]);
    let place = value("1 + sum(k, 1, 2, root(x, 0, 1, k))").unwrap_err().place.unwrap();
    assert_eq!(&place.text[place.span], "root(x, 0, 1, k)");
}
