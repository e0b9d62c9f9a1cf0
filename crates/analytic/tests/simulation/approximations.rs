//! How far the approximations are from the simulator. Their labels state what this finds.

use std::collections::BTreeMap;

use wattq_analytic::predict;
use wattq_model::{Arrivals, Distribution, Measure, Metric, ModelError, System};
use wattq_sim::Pooled;

use crate::dice::Dice;
use crate::simulate;

/// Up to 8 servers at a load of 0.3 to 0.9, half of them with a setup. Gaps and sizes have an scv of 0 to 4.
fn draw(dice: &mut Dice) -> Result<System, ModelError> {
    let mut station = dice.awake(&[1, 1, 2, 4, 8]);
    if dice.one_in(2) {
        (station.setup, station.idle_timer) = (dice.any_law(2.0)?, dice.any_law(2.0)?);
    }
    let gap = 1.0 / (dice.between(0.3, 0.9) * station.capacity());
    let mut law =
        |mean| if dice.one_in(5) { Distribution::lognormal_with_scv(mean, 4.0) } else { dice.any_law(mean) };
    System::single(Arrivals::renewal(law(gap)?)?, law(1.0)?, station)
}

#[test]
#[ignore = "simulates a billion jobs"]
fn the_labels_state_the_measured_errors() {
    let (mut errors, mut measure) = (BTreeMap::<String, Vec<f64>>::new(), Measure::default());
    measure.quantiles.clear();
    for seed in 0..400 {
        let Some(system) = draw(&mut Dice::new(seed)).ok().filter(System::is_stable) else { continue };
        let guesses = predict(&system, &measure).system().approximations(Metric::ResponseTime).to_vec();
        if !guesses.is_empty() {
            let truth =
                Pooled::new(&simulate(&system, &measure, seed, 80_000)).value(None, Metric::ResponseTime);
            guesses
                .into_iter()
                .for_each(|it| errors.entry(it.source).or_default().push((it.value / truth - 1.0).abs()));
        }
    }
    let mut wrong = Vec::new();
    for (label, mut errors) in errors {
        errors.sort_by(f64::total_cmp);
        let [median, worst] = [errors.len() / 2, errors.len() - 1].map(|at| 100.0 * errors[at]);
        let found = format!("{} test systems: median error {median:.0}%, worst {worst:.0}%", errors.len());
        wrong.extend((!label.contains(&found)).then(|| format!("{label}\n  but {found}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
