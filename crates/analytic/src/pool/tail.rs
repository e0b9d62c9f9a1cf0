//! The matrix-geometric part of a pool's chain: the levels where jobs outnumber servers.
//!
//! There servers only come on, so Neuts's matrices G and R are triangular and follow entry by entry, with no
//! iteration and no truncation. A phase is a number of servers on.

use std::ops::RangeInclusive;

use super::rules::Rules;

pub(super) struct Tail {
    /// The fewest servers on, which is phase 0.
    pub first: usize,
    /// G: the phase in which the level below is first reached.
    pub descent: Vec<Vec<f64>>,
    /// R: π(n+1) = π(n) R.
    ratio: Vec<Vec<f64>>,
    /// 1 minus the diagonal of R.
    decay: Vec<f64>,
}

impl Tail {
    /// For these numbers of servers on.
    pub fn new(rules: &Rules, on: RangeInclusive<usize>) -> Self {
        let (lambda, first, phases) = (rules.lambda, *on.start(), on.count());
        let serving = |i: usize| (first + i) as f64 * rules.mu;
        let starting =
            |i: usize| if i + 1 < phases { rules.most_starting(first + i) as f64 * rules.alpha } else { 0.0 };
        // λg² − (λ + μ + α)g + μ = 0 has the roots 1 − below and 1 + above.
        let roots = |i: usize| {
            let (half, product) =
                ((serving(i) + starting(i) - lambda) / (2.0 * lambda), starting(i) / lambda);
            let larger = half.abs() + (half * half + product).sqrt();
            if half >= 0.0 { (product / larger, larger) } else { (larger, product / larger) }
        };
        let (below, above): (Vec<f64>, Vec<f64>) = (0..phases).map(roots).unzip();

        let mut descent = vec![vec![0.0; phases]; phases];
        for i in (0..phases).rev() {
            let (row, later) = descent[i..].split_first_mut().expect("phase i exists");
            row[i] = serving(i) / (lambda * (1.0 + above[i]));
            if let Some(next) = later.first() {
                (i + 1..phases).for_each(|j| row[j] = starting(i) / lambda * next[j]);
            }
            for (j, onward) in (i + 1..phases).zip(later) {
                let entry = row[j] / (above[i] + below[j]);
                row[j] = entry;
                row[j + 1..].iter_mut().zip(&onward[j + 1..]).for_each(|(sum, g)| *sum += entry * g);
            }
        }
        let ratio = |i: usize, j: usize| match j.cmp(&i) {
            std::cmp::Ordering::Greater => lambda * descent[i][j] / serving(j),
            std::cmp::Ordering::Equal => 1.0 / (1.0 + above[i]),
            std::cmp::Ordering::Less => 0.0,
        };
        let ratio = (0..phases).map(|i| (0..phases).map(|j| ratio(i, j)).collect()).collect();
        Self { first, descent, ratio, decay: above.iter().map(|above| above / (1.0 + above)).collect() }
    }

    /// The weights of the next level.
    pub fn next_level(&self, level: &[f64]) -> Vec<f64> {
        (0..level.len()).map(|j| (0..=j).map(|i| level[i] * self.ratio[i][j]).sum()).collect()
    }

    /// For each phase, the weight of all levels above `level`, and the mean and variance of their height.
    pub fn above(&self, level: &[f64]) -> Vec<(f64, f64, f64)> {
        let weights = self.summed(self.next_level(level));
        // The sums of m π(m) and of m(m+1)/2 π(m).
        let first = self.summed(weights.clone());
        let second = self.summed(first.clone());
        let moments = |j: usize| {
            let mean = first[j] / weights[j];
            (weights[j], mean, (2.0 * second[j] / weights[j] - mean - mean * mean).max(0.0))
        };
        (0..level.len()).map(moments).collect()
    }

    /// x (I − R)⁻¹.
    fn summed(&self, mut x: Vec<f64>) -> Vec<f64> {
        for j in 0..x.len() {
            x[j] = (x[j] + (0..j).map(|i| x[i] * self.ratio[i][j]).sum::<f64>()) / self.decay[j];
        }
        x
    }
}
