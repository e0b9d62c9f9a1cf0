//! Kolmogorov's forward equations for a chain in which some rates follow a factor that changes with time.

/// A transition: from, to, rate.
pub(crate) type Move = (u32, u32, f64);

pub(crate) struct Forward {
    /// The transitions at fixed rates, and those whose rates go by the factor.
    moves: [Vec<Move>; 2],
    /// The same for each state's total rate of leaving, which counts transitions that were cut off.
    outflows: [Vec<f64>; 2],
}

/// For each state, the integrals of its probability, and of that times the factor.
#[derive(Clone)]
pub(crate) struct Integrals {
    pub time: Vec<f64>,
    pub exposure: Vec<f64>,
}

impl Forward {
    pub fn new(moves: [Vec<Move>; 2], outflows: [Vec<f64>; 2]) -> Self {
        Self { moves, outflows }
    }

    /// Steps up to its inverse are stable while the factor stays below `peak`.
    pub fn fastest(&self, peak: f64) -> f64 {
        self.outflows[0]
            .iter()
            .zip(&self.outflows[1])
            .map(|(fixed, rest)| fixed + peak * rest)
            .fold(0.0, f64::max)
    }

    pub fn step_work(&self) -> f64 {
        200.0 + 4.0 * (self.moves[0].len() + self.moves[1].len() + 2 * self.outflows[0].len()) as f64
    }

    /// One step of Runge and Kutta's classical method. `factors` are those at its start, middle and end.
    pub fn step(&self, now: &mut [f64], length: f64, factors: [f64; 3], sums: &mut Integrals) {
        let (start, mut stage, mut slope) = (now.to_vec(), now.to_vec(), vec![0.0; now.len()]);
        for (at, weight, ahead) in [(0, 1.0, 0.5), (1, 2.0, 0.5), (1, 2.0, 1.0), (2, 1.0, 0.0)] {
            let (factor, weight) = (factors[at], weight * length / 6.0);
            for (state, slope) in slope.iter_mut().enumerate() {
                *slope = -stage[state] * (self.outflows[0][state] + factor * self.outflows[1][state]);
            }
            for (moves, scale) in self.moves.iter().zip([1.0, factor]) {
                moves
                    .iter()
                    .for_each(|&(from, to, rate)| slope[to as usize] += stage[from as usize] * rate * scale);
            }
            for (state, stage) in stage.iter_mut().enumerate() {
                sums.time[state] += weight * *stage;
                sums.exposure[state] += weight * factor * *stage;
                now[state] += weight * slope[state];
                *stage = start[state] + ahead * length * slope[state];
            }
        }
        // Numbers near underflow are slow to work with.
        now.iter_mut().filter(|chance| chance.abs() < 1e-100).for_each(|chance| *chance = 0.0);
    }
}
