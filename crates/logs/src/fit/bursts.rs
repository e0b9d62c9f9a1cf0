//! Fits arrivals that switch between a calm and a busy rate: a Markov-modulated Poisson process.

use libm::{exp, log};

use super::maximise::climb;

/// A long log is judged by this many stretches of this many gaps, spread evenly over it.
const STRETCHES: usize = 5;
const STRETCH: usize = 8_000;

pub(super) struct Bursts {
    pub rates: [f64; 2],
    pub stays: [f64; 2],
}

impl Bursts {
    /// From the logarithms of the rates, of the mean time for both stays, and of the ratio of the stays.
    fn at(&[calm, busy, cycle, ratio]: &[f64; 4]) -> Self {
        Self {
            rates: [exp(calm), exp(busy)],
            stays: [exp(cycle) / (1.0 + exp(-ratio)), exp(cycle) / (1.0 + exp(ratio))],
        }
    }

    fn mean_rate(&self) -> f64 {
        (self.rates[0] * self.stays[0] + self.rates[1] * self.stays[1]) / (self.stays[0] + self.stays[1])
    }

    /// The log-likelihood of successive gaps: the product of exp((Q − Λ) gap) Λ over them (Rydén 1996).
    fn likelihood(&self, gaps: &[f64]) -> f64 {
        let ([calm, busy], [leave_calm, leave_busy]) = (self.rates, self.stays.map(|stay| 1.0 / stay));
        // Q − Λ has the eigenvalues centre ± radius.
        let (centre, tilt) =
            (-(calm + leave_calm + busy + leave_busy) / 2.0, (busy + leave_busy - calm - leave_calm) / 2.0);
        let radius = (tilt * tilt + leave_calm * leave_busy).sqrt();
        let in_calm = calm * self.stays[0] / (calm * self.stays[0] + busy * self.stays[1]);
        let (mut state, mut sum, mut product) = ([in_calm, 1.0 - in_calm], 0.0, 1.0);
        for &gap in gaps {
            let fading = exp(-2.0 * radius * gap);
            let (even, odd) = ((1.0 + fading) / 2.0, (1.0 - fading) / (2.0 * radius));
            let next = [
                (state[0] * (even + odd * tilt).max(0.0) + state[1] * odd * leave_busy) * calm,
                (state[1] * (even - odd * tilt).max(0.0) + state[0] * odd * leave_calm) * busy,
            ];
            let whole = next[0] + next[1];
            state = [next[0] / whole, next[1] / whole];
            sum += (centre + radius) * gap;
            // One logarithm serves many gaps.
            product *= whole;
            if !(1e-100..1e100).contains(&product) {
                sum += log(std::mem::replace(&mut product, 1.0));
            }
        }
        sum + log(product)
    }

    /// The likeliest process with the gaps' own mean rate, unless Poisson arrivals are as likely.
    pub fn fit(gaps: &[f64]) -> Option<Self> {
        let rate = gaps.len() as f64 / gaps.iter().sum::<f64>();
        let stretches: Vec<&[f64]> = match gaps.len() {
            length if length <= STRETCHES * STRETCH => vec![gaps],
            length => gaps.chunks_exact(length / STRETCHES).map(|part| &part[..STRETCH]).collect(),
        };
        let likelihood =
            |point: &[f64; 4]| stretches.iter().map(|gaps| Self::at(point).likelihood(gaps)).sum::<f64>();
        // The start is the best of some contrasts between the rates, and some numbers of arrivals in a cycle.
        let start = |(contrast, arrivals): (f64, f64)| {
            let point = [log(rate / contrast), log(rate * contrast), log(arrivals / rate), log(contrast)];
            (point, likelihood(&point))
        };
        let starts = [1.2, 2.0, 10.0]
            .into_iter()
            .flat_map(|contrast| [10.0, 100.0, 1000.0].map(|arrivals| (contrast, arrivals)));
        let (point, _) =
            starts.map(start).filter(|start| start.1.is_finite()).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let point = climb(point, 2.0, likelihood);

        let (count, time) = stretches
            .iter()
            .fold((0.0, 0.0), |(n, t), gaps| (n + gaps.len() as f64, t + gaps.iter().sum::<f64>()));
        let poisson = count * (log(count / time) - 1.0);
        let Self { rates, stays } = Self::at(&point);
        let scale = rate / Self::at(&point).mean_rate();
        // The Bayesian information criterion, for three more parameters.
        let is_better = likelihood(&point) - poisson > 1.5 * log(count);
        is_better.then(|| Self { rates: rates.map(|rate| rate * scale), stays })
    }
}
