//! Tests of the expression language through its public interface.

mod bounds;
mod grammar;
mod numbers;

use wattq_expr::{Error, Expression, Meaning, Program};

/// Compiles with `t` in slot 0.
fn program(text: &str) -> Result<Program, Error> {
    Program::compile(&Expression::parse(text)?, &mut |name: &str| (name == "t").then_some(Meaning::Input(0)))
}

fn value(text: &str) -> Result<f64, Error> {
    program(text)?.evaluate(&|_| 2.0)
}

#[track_caller]
fn assert_close(cases: &[(&str, f64)]) {
    let misses = cases.iter().map(|(text, exact)| (text, value(text), exact));
    let misses: Vec<_> = misses
        .filter(|(_, found, exact)| {
            !found.as_ref().is_ok_and(|x| (x - *exact).abs() <= 1e-9 * exact.abs().max(1e-6))
        })
        .collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let found = value(text);
        assert!(found.as_ref().is_err_and(|error| error.to_string().contains(words)), "{text}: {found:?}");
    }
}
