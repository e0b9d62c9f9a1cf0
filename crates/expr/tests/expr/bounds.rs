use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::program;

fn expressions() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![Just("t".to_owned()), (-6..7).prop_map(|n| format!("({})", f64::from(n) / 2.0))];
    let forms = [
        "(A + B)",
        "(A - B)",
        "(A * B)",
        "(A / B)",
        "(A)^(B)",
        "min(A, B)",
        "max(A, B)",
        "sin(A)",
        "cos(A)",
        "exp(A)",
        "ln(A)",
        "sqrt(A)",
        "abs(A)",
        "floor(A)",
        "factorial(A)",
        "ln_gamma(A)",
        "if(A < B, A, 1)",
        "(A == B or not (A))",
        "(A >= 1 and B)",
        "sum(i, 0, min(A, 3), i * B)",
    ];
    leaf.prop_recursive(3, 12, 2, move |inner| {
        (prop::sample::select(forms.to_vec()), inner.clone(), inner)
            .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn bounds_hold_every_value(text in expressions(), from in -8..8, width in 0.0..5.0) {
        let (program, from) = (program(&text).unwrap(), f64::from(from) / 2.0);
        let (low, high) = program.bounds(from, from + width);
        for step in 0..=16 {
            let value = program.evaluate(&|_| from + width * f64::from(step) / 16.0).unwrap_or(f64::NAN);
            prop_assert!(value.is_nan() || (low..=high).contains(&value), "{value} in [{low}, {high}]");
        }
    }
}

#[test]
fn bounds_see_a_narrow_spike_and_close_in_beside_it() {
    let rate = program("1 + sin(2 * pi * t) + 1000 * exp(-((t - 0.3) / 1e-9)^2)").unwrap();
    assert_eq!(rate.bounds(0.0, 1.0).0, 0.0);
    assert!(rate.bounds(0.0, 1.0).1 >= 1001.0);
    let (low, high) = rate.bounds(0.5, 0.500_001);
    assert!(low > 0.9999 && high < 1.0001);
}
