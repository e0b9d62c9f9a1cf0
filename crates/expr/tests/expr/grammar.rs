use wattq_expr::{Definition, Error, Expression, Inputs, Meaning, Name, Names, Program};

use crate::{assert_close, assert_refused, program, value};

#[test]
fn logic_binds_more_loosely_than_arithmetic() {
    assert_close(&[
        ("1 + 1 == t", 1.0),
        ("not 1 < t or t >= 2 and t != 3", 1.0),
        ("not (1 or 0) and 1", 0.0),
        ("if(t > 2, 0 / 0, -2^2)", -4.0),
        ("0 and 0 / 0", 0.0),
        ("inf == inf", 1.0),
        ("7 – 2 · t", 3.0),
        ("cos(pi) + sin(π / 2) * 3", 2.0),
    ]);
    assert!(value("0 / 0 < 1").unwrap().is_nan());
    assert_refused(&[
        ("0 < t < 3", "with `and`"),
        ("t = 2", "=="),
        ("'a' + 1", "is text"),
        ("t == 'a'", "text with a number"),
    ]);
}

#[test]
fn units_become_seconds() {
    assert_close(&[
        ("90s", 90.0),
        ("2 * 10 min + 250ms", 1200.25),
        ("120/min", 2.0),
        ("80%", 0.8),
        ("1 / h", 1.0 / 3600.0),
    ]);
    let uses_seconds = |text| Expression::parse(text).unwrap().uses_seconds(|name| name == "h");
    assert_eq!(["120/min", "2 * 3ms", "80%", "1 / h"].map(uses_seconds), [true, true, false, false]);
    assert_refused(&[
        ("t / s", "`s` is not known"),
        ("1 / d", "`d` is not known"),
        ("2 min(1, 2)", "product"),
    ]);
}

/// Params, definitions, and the cells of one row.
struct Own;

impl Names for Own {
    fn meaning(&mut self, name: &Name, _: Option<&str>) -> Result<Option<Meaning>, Error> {
        Ok(match name.text.as_str() {
            "pi" | "not" | "and" | "sum" | "s" | "k" => Some(Meaning::Number(3.0)),
            "$1" | "web.response_time" | "http status" => Some(Meaning::Input(0)),
            "app" => Some(Meaning::TextInput(1)),
            _ => None,
        })
    }

    fn defines(&self, name: &str) -> bool {
        name == "s"
    }

    fn number_in(&mut self, quoted: &str) -> Option<f64> {
        (quoted == "noon").then_some(43_200.0)
    }

    fn definition(&self, name: &str) -> Option<Definition> {
        let (parameters, body): (&[&str], _) = match name {
            "square" => (&[], "x^2"),
            "twice_k" => (&[], "2 * k"),
            "minus" => (&["a", "b"], "a - b"),
            "triangle" => (&["n"], "sum(i, 1, n, i)"),
            "scaled" => (&["n"], "sum(i, 1, n, x)"),
            "loop" => (&[], "1 + loop"),
            _ => return None,
        };
        Some(Definition::new(
            parameters.iter().map(|&name| name.to_owned()).collect(),
            Expression::parse(body).ok()?,
        ))
    }
}

impl Inputs for Own {
    fn number(&self, _: usize) -> f64 {
        200.0
    }

    fn text(&self, _: usize) -> &[u8] {
        b"shop"
    }
}

fn own(text: &str) -> Result<f64, Error> {
    Program::compile(&Expression::parse(text)?, &mut Own)?.evaluate(&Own)
}

#[test]
fn a_users_own_name_wins() {
    for (text, expected) in
        [("pi", 3.0), ("not - 1", 2.0), ("not and and", 1.0), ("sum(i, 1, sum, i)", 6.0), ("6 / s", 2.0)]
    {
        assert_eq!(own(text), Ok(expected), "{text}");
    }
    assert!(own("2s").unwrap_err().cause.contains("your own `s`"));
}

#[test]
fn rows_have_numbers_and_text() {
    assert_eq!(own("`http status` < 400 and app == 'shop' and \"a\" < app and $1 < 'noon'"), Ok(1.0));
    assert_eq!(own("app != 'shop' or web.response_time != 200"), Ok(0.0));
}

#[test]
fn definitions_see_params_first_and_then_the_variable_around_them() {
    assert_eq!(own("sum(x, 1, 3, square) + sum(x, 4, 4, square)"), Ok(30.0));
    assert_eq!(own("sum(k, 1, 2, twice_k)"), Ok(12.0));
    assert_eq!(own("sum(b, 1, 2, minus(10 * b, minus(b, 1)))"), Ok(29.0));
    assert_eq!(
        own("sum(x, 1, 3, triangle(x) * triangle(x) + triangle(2) + scaled(2))"),
        Ok(46.0 + 9.0 + 12.0)
    );
    assert!(own("loop").unwrap_err().cause.contains("loop -> loop"));
}

#[test]
fn free_names_leave_out_variables_and_distributions() {
    let expression = Expression::parse("sum(i, 1, n, i * moment(size, k)) + i").unwrap();
    assert_eq!(expression.names().iter().map(|name| &name.text).collect::<Vec<_>>(), ["n", "k", "i"]);
}

#[test]
fn texts_that_stores_hash_stay_the_same() {
    let steps = program("-min(t, 2, 3) * t").unwrap().arithmetic_steps().unwrap().join(", ");
    assert_eq!(
        steps,
        "Input(0), Number(2.0), Binary(Min), Number(3.0), Binary(Min), Unary(Negate), Input(0), Binary(Multiply)"
    );
    let sum = program("sum(i, 1, t, i < 2)").unwrap();
    assert_eq!(sum.arithmetic_steps(), None);
    assert_eq!(
        sum.canonical(&|_| "t".into()),
        "Number(1.0), Input(t), Local(0), Number(2.0), Binary(Compare(Less)), Sum"
    );
}
