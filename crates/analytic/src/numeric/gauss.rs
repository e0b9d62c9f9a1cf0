//! Gauss–Legendre quadrature on \[0, 1\] that also gives the integral up to each node, for nested integrals.

use std::array::from_fn;
use std::sync::LazyLock;

pub(crate) const NODES: usize = 8;

/// The positive nodes on \[−1, 1\], with their weights.
const HALF_RULE: [(f64, f64); NODES / 2] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

pub(crate) struct Gauss {
    pub nodes: [f64; NODES],
    pub weights: [f64; NODES],
    /// Row i holds the weights of the integral from 0 to node i.
    partial: [[f64; NODES]; NODES],
}

impl Gauss {
    pub fn rule() -> &'static Self {
        static RULE: LazyLock<Gauss> = LazyLock::new(|| {
            let nodes: [f64; NODES] = from_fn(|i| 0.5 + [0.5, -0.5][i % 2] * HALF_RULE[i / 2].0);
            let weights: [f64; NODES] = from_fn(|i| HALF_RULE[i / 2].1 / 2.0);
            let lagrange = |j: usize, x: f64| -> f64 {
                (0..NODES).filter(|&m| m != j).map(|m| (x - nodes[m]) / (nodes[j] - nodes[m])).product()
            };
            let up_to = |end: f64, j| end * dot(&weights, &nodes.map(|x| lagrange(j, end * x)));
            Gauss { nodes, weights, partial: nodes.map(|end| from_fn(|j| up_to(end, j))) }
        });
        &RULE
    }

    /// The integral from 0 to 1 of the function with these values at the nodes.
    pub fn whole(&self, values: &[f64; NODES]) -> f64 {
        dot(&self.weights, values)
    }

    /// The integral from 0 to a node.
    pub fn up_to(&self, node: usize, values: &[f64; NODES]) -> f64 {
        dot(&self.partial[node], values)
    }
}

fn dot(weights: &[f64; NODES], values: &[f64; NODES]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}
