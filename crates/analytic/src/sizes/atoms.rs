//! Sizes that take separate values: one pass from the least to the greatest.

use libm::{exp, log1p};
use wattq_model::Law;

use super::cut::{Averages, Cut, Traffic};
use crate::predictions::Text;
use crate::queue::Queue;

const MOST_VALUES: f64 = 1e8;
/// Beyond this many means, a geometric law has a probability below 1e-26.
const GEOMETRIC_MEANS: f64 = 60.0;

type Atoms<'a> = Box<dyn Iterator<Item = (f64, f64)> + 'a>;

pub(super) fn sum(queue: &Queue, traffic: Traffic, delay: &dyn Fn(&Cut) -> f64) -> Result<Averages, Text> {
    let most = MOST_VALUES * queue.limit_share;
    let atoms: Atoms = match queue.size.law() {
        &Law::Constant(value) => Box::new([(value, 1.0)].into_iter()),
        Law::Discrete { values, probs } => Box::new(values.iter().copied().zip(probs.iter().copied())),
        Law::Empirical(series) if series.values().len() as f64 <= most => {
            let count = series.values().len() as f64;
            Box::new(
                series.sorted().chunk_by(|a, b| a == b).map(move |run| (run[0], run.len() as f64 / count)),
            )
        }
        &Law::Geometric { mean } if GEOMETRIC_MEANS * mean <= most => {
            let (hazard, last) = (-log1p(-1.0 / mean), (GEOMETRIC_MEANS * mean) as u64);
            Box::new((0..last).map(move |n| (n as f64 + 1.0, exp(-hazard * n as f64) / mean)))
        }
        _ => return Err(format!("the sizes take more values than the limit of {most:.0}").into()),
    };
    let mut averages = Averages::empty(queue);
    let mut cut = Cut { at_least: 1.0, work_above: queue.size.mean(), ..Cut::default() };
    for (size, probability) in atoms {
        cut.below.residence += (size - cut.size) / traffic.slack_without(cut.work_above);
        (cut.size, cut.equal) = (size, probability);
        // Rounding must not leave less than this atom itself.
        cut.at_least = cut.at_least.max(probability);
        cut.work_above = cut.work_above.max(size * cut.at_least);
        averages.add(queue, size, probability, probability * delay(&cut));
        cut.at_least -= probability;
        cut.work_above -= probability * size;
        cut.below.work += probability * size;
        cut.below.square += probability * size * size;
    }
    Ok(averages)
}
