//! A histogram as a distribution.

use wattq_model::Distribution;

use crate::error::{LogError, Result};
use crate::words::rounded;

/// The distribution in which each value has its weight, of any total.
pub(crate) fn weighted(values: &[f64], weights: &[f64]) -> Result<Distribution> {
    let total: f64 = weights.iter().sum();
    if total == 0.0 {
        return Err(LogError::new("every weight is 0", "give some row a weight above 0")
            .at("weight")
            .out_of_range());
    }
    let rows = values.iter().zip(weights).filter(|&(_, &weight)| weight > 0.0);
    let (values, shares): (Vec<f64>, Vec<f64>) =
        rows.map(|(&value, &weight)| (value, weight / total)).unzip();
    Ok(Distribution::discrete(&values, &shares)?)
}

/// The distribution whose shares up to each value are given, and a note if they end short of the whole.
pub(crate) fn cumulative(values: &[f64], shares: &[f64]) -> Result<(Distribution, Option<String>)> {
    let mut rows: Vec<(f64, f64)> = values.iter().copied().zip(shares.iter().copied()).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    if let Some(pair) = rows.windows(2).find(|pair| pair[1].1 < pair[0].1) {
        let [(lesser, before), (greater, after)] = [pair[0], pair[1]];
        let cause = format!("it falls from {before} at the value {lesser} to {after} at {greater}");
        let remedy =
            "use `weight` for each value's own share, or \"1 - NAME\" for the share above each value";
        return Err(LogError::new(cause, remedy).at("cumulative").out_of_range());
    }
    let mut last = 0.0;
    let (values, weights): (Vec<f64>, Vec<f64>) =
        rows.iter().map(|&(value, share)| (value, share - std::mem::replace(&mut last, share))).unzip();
    let is_whole = [1.0, 100.0].iter().any(|whole| (last / whole - 1.0).abs() < 1e-6);
    let note = (!is_whole).then(|| {
        format!("`cumulative` ends at {}, not at 1 or 100; that was taken as the whole, so any tail beyond the last row is lost", rounded(last, 6))
    });
    Ok((weighted(&values, &weights).map_err(|error| error.at("cumulative"))?, note))
}
