//! The maximum-likelihood estimate in each family that has a density.

use std::f64::consts::SQRT_2;

use libm::{erfc, exp, expm1, lgamma, log, log1p, pow};
use serde_json::{Value, json};
use wattq_model::{Distribution, ModelError};

use super::maximise::{climb, maximise_positive};
use super::mixture;
use super::sample::Sample;

/// A law, as a scenario writes it, and how many parameters were fitted.
pub(super) struct Estimate {
    pub law: Value,
    pub distribution: Distribution,
    pub parameters: usize,
}

type Estimated = Result<Estimate, ModelError>;

/// The estimates that are valid laws. One with an infinite mean is not.
pub(super) fn estimates(sample: &Sample) -> Vec<Estimate> {
    let mut families: Vec<fn(&Sample) -> Estimated> =
        vec![exponential, gamma, lognormal, weibull, pareto, bounded_pareto];
    // These families have no law with an scv on the other side of 1.
    if sample.scv > 1.0 {
        families.extend([
            lomax,
            |sample: &Sample| hyperexponential(sample, 2),
            |sample: &Sample| hyperexponential(sample, 3),
        ]);
    } else {
        families.extend([uniform, normal, triangular]);
    }
    families.into_iter().filter_map(|family| family(sample).ok()).collect()
}

fn estimate(law: Value, distribution: Result<Distribution, ModelError>, parameters: usize) -> Estimated {
    Ok(Estimate { law, distribution: distribution?, parameters })
}

fn exponential(&Sample { mean, .. }: &Sample) -> Estimated {
    estimate(json!({ "dist": "exponential", "mean": mean }), Distribution::exponential(mean), 1)
}

fn gamma(sample: &Sample) -> Estimated {
    let (mean, log_ratio) = (sample.mean, sample.mean_of(|x| log(x / sample.mean)));
    let shape = maximise_positive(1e-3, 1e5, |k| k * (log(k) - 1.0 + log_ratio) - lgamma(k));
    estimate(json!({ "dist": "gamma", "shape": shape, "mean": mean }), Distribution::gamma(shape, mean), 2)
}

fn lognormal(sample: &Sample) -> Estimated {
    let mu = sample.mean_of(log);
    let sigma = sample.mean_of(|x| (log(x) - mu).powi(2)).sqrt();
    estimate(json!({ "dist": "lognormal", "mu": mu, "sigma": sigma }), Distribution::lognormal(mu, sigma), 2)
}

fn weibull(sample: &Sample) -> Estimated {
    // Relative to the greatest value, no power overflows.
    let mean_log = sample.mean_of(|x| log(x / sample.max));
    let mean_power = |k: f64| sample.mean_of(|x| pow(x / sample.max, k));
    let shape = maximise_positive(0.05, 1e3, |k| log(k) - log(mean_power(k)) + k * mean_log);
    let scale = sample.max * pow(mean_power(shape), 1.0 / shape);
    estimate(
        json!({ "dist": "weibull", "shape": shape, "scale": scale }),
        Distribution::weibull(shape, scale),
        2,
    )
}

fn pareto(sample: &Sample) -> Estimated {
    let (shape, min) = (1.0 / sample.mean_of(|x| log(x / sample.min)), sample.min);
    estimate(json!({ "dist": "pareto", "shape": shape, "min": min }), Distribution::pareto(shape, min), 2)
}

fn bounded_pareto(sample: &Sample) -> Estimated {
    let (mean_log, &Sample { min, max, .. }) = (sample.mean_of(|x| log(x / sample.min)), sample);
    let shape = maximise_positive(1e-3, 1e3, |a| log(a) - a * mean_log - log(-expm1(a * log(min / max))));
    let law = json!({ "dist": "bounded_pareto", "shape": shape, "min": min, "max": max });
    estimate(law, Distribution::bounded_pareto(shape, min, max), 3)
}

fn lomax(sample: &Sample) -> Estimated {
    let shape_at = |scale: f64| 1.0 / sample.mean_of(|x| log1p(x / scale));
    let likelihood = |scale: f64| {
        let shape = shape_at(scale);
        log(shape / scale) - 1.0 / shape
    };
    let scale = maximise_positive(sample.mean * 1e-6, sample.mean * 1e4, likelihood);
    let shape = shape_at(scale);
    estimate(json!({ "dist": "lomax", "shape": shape, "scale": scale }), Distribution::lomax(shape, scale), 2)
}

fn hyperexponential(sample: &Sample, phases: usize) -> Estimated {
    let (probs, rates) = mixture::hyperexponential(sample, phases);
    let law = json!({ "dist": "hyperexponential", "probs": probs, "rates": rates });
    estimate(law, Distribution::hyperexponential(&probs, &rates), 2 * phases - 1)
}

fn uniform(&Sample { min, max, .. }: &Sample) -> Estimated {
    estimate(json!({ "dist": "uniform", "min": min, "max": max }), Distribution::uniform(min, max), 2)
}

/// A normal law that is cut at 0.
fn normal(sample: &Sample) -> Estimated {
    let sd = sample.mean * sample.scv.sqrt();
    let likelihood = |mu: f64, sigma: f64| {
        let square = (sd * sd + (sample.mean - mu).powi(2)) / (sigma * sigma);
        -square / 2.0 - log(sigma * erfc(-mu / sigma / SQRT_2))
    };
    let sigma_at = |mu: f64| maximise_positive(sd / 2.0, sd * 10.0, |sigma| likelihood(mu, sigma));
    let least = (sample.mean - 3.0 * sd).max(sample.mean / 1000.0);
    let mu = maximise_positive(least, sample.mean, |mu| likelihood(mu, sigma_at(mu)));
    estimate(
        json!({ "dist": "normal", "mean": mu, "sd": sigma_at(mu) }),
        Distribution::normal(mu, sigma_at(mu)),
        2,
    )
}

fn triangular(sample: &Sample) -> Estimated {
    // The ends lie beyond the values, by margins whose logarithms are searched.
    let range = sample.max - sample.min;
    let corners = |&[below, place, above]: &[f64; 3]| {
        let mode = sample.min + range * (place / 4.0).clamp(0.0, 1.0);
        [(sample.min - range * exp(below)).max(0.0), mode, sample.max + range * exp(above)]
    };
    let likelihood = |point: &[f64; 3]| {
        let [min, mode, max] = corners(point);
        let height = |x: f64| if x < mode { (x - min) / (mode - min) } else { (max - x) / (max - mode) };
        sample.count * (sample.mean_of(|x| log(height(x))) - log(max - min))
    };
    let place = (3.0 * (sample.mean - sample.min) / range - 1.0).clamp(0.0, 1.0);
    let [min, mode, max] = corners(&climb([-5.0, 4.0 * place, -5.0], 2.0, likelihood));
    estimate(
        json!({ "dist": "triangular", "min": min, "mode": mode, "max": max }),
        Distribution::triangular(min, mode, max),
        3,
    )
}
