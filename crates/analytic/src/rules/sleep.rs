//! When to sleep and when to wake: Maccio and Down (2015), section 4.

/// An M/M/1 server with an exponential setup time, which draws nothing when off.
///
/// ```
/// use wattq_analytic::rules::{CostWeights, SleepingServer};
///
/// let server = SleepingServer { lambda: 0.2, mu: 1.0, gamma: 0.5, r_idle: 0.6, r_setup: 0.9 };
/// let weights = CostWeights { energy: 400.0, cycles: 0.0 };
/// let k = server.best_threshold(weights).unwrap();
/// assert_eq!((k, server.should_switch_off(k, weights)), (6, Some(true)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SleepingServer {
    /// The arrival rate.
    pub lambda: f64,
    /// The service rate.
    pub mu: f64,
    /// The setup rate.
    pub gamma: f64,
    /// The power when idle, over the power when busy.
    pub r_idle: f64,
    /// The power in setup, over the power when busy.
    pub r_setup: f64,
}

/// The cost is response time + `energy` × power / busy power + `cycles` × cycle rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CostWeights {
    /// The paper's β₁.
    pub energy: f64,
    /// The paper's β₂.
    pub cycles: f64,
}

impl SleepingServer {
    /// The best `wake_after` for a server that switches off at once.
    ///
    /// It lies next to the root of eq. 16, whose bracket starts with γ/2 and not with λ.
    pub fn best_threshold(&self, weights: CostWeights) -> Option<usize> {
        let (Self { lambda, gamma, r_setup, .. }, slack) = (*self, self.slack(weights)?);
        let per_cycle = slack * lambda * (weights.energy * r_setup + weights.cycles * gamma);
        let (a, c) = (gamma * gamma / (2.0 * lambda), gamma / 2.0 + gamma * per_cycle);
        let root = 2.0 * c / (gamma + (gamma * gamma + 4.0 * a * c).sqrt());
        // The terms of eqs. 7, 8 and 10 that depend on k.
        let cost = |k: f64| (k * (k - 1.0) * gamma / (2.0 * lambda) + per_cycle) / (lambda + k * gamma);
        let (low, high) = (root.floor().max(1.0), root.ceil().max(1.0));
        root.is_finite().then(|| if cost(high) < cost(low) { high } else { low } as usize)
    }

    /// Whether switching off at once, with this `wake_after`, costs no more than staying on.
    ///
    /// This is eq. 15 with its direction reversed, and with γ²k(k−1)/2 for γk(k−1).
    pub fn should_switch_off(&self, wake_after: usize, weights: CostWeights) -> Option<bool> {
        let (Self { lambda, gamma, r_idle, r_setup, .. }, slack) = (*self, self.slack(weights)?);
        let k = wake_after as f64;
        let saved = weights.energy * slack * lambda * gamma * r_idle * (k * gamma + lambda);
        let delay = lambda * (lambda + k * gamma) + gamma * gamma * k * (k - 1.0) / 2.0;
        let restarts = slack * lambda * lambda * gamma * (weights.energy * r_setup + weights.cycles * gamma);
        (wake_after > 0).then_some(saved >= delay + restarts)
    }

    /// The rate α of the exponential idle timer that uses least power with `wake_after` = 1, if the mean
    /// response time may not exceed `limit` (section 4.2). It is 0 for never, and infinite for at once.
    ///
    /// Sleeping saves power only if r_idle > r_setup λ/(λ+γ); the paper has this inequality reversed.
    /// `None` if even a server that stays on misses the limit.
    pub fn timer_rate_for_limit(&self, limit: f64) -> Option<f64> {
        let Self { lambda, mu, gamma, r_idle, r_setup } = *self;
        self.slack(CostWeights { energy: 0.0, cycles: 0.0 })?;
        let spare = Some(limit - 1.0 / (mu - lambda)).filter(|&spare| spare >= 0.0)?;
        Some(if r_idle <= r_setup * lambda / (lambda + gamma) {
            0.0
        } else if gamma * spare >= 1.0 {
            f64::INFINITY
        } else {
            lambda * gamma * gamma / (lambda + gamma) * spare / (1.0 - gamma * spare)
        })
    }

    /// 1 − ρ, if the parameters are valid.
    fn slack(&self, weights: CostWeights) -> Option<f64> {
        let Self { lambda, mu, gamma, r_idle, r_setup } = *self;
        let all = [lambda, mu, gamma, r_idle, r_setup, weights.energy, weights.cycles];
        let valid =
            all.iter().all(|x| x.is_finite() && *x >= 0.0) && 0.0 < lambda && lambda < mu && gamma > 0.0;
        valid.then_some(1.0 - lambda / mu)
    }
}
