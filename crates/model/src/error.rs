//! What is wrong with a description, and the checks that most constructors share.

use crate::limits::MAGNITUDE;

/// A description that makes no sense, with the key at fault, the cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("`{key}`: {cause}; {remedy}")]
#[non_exhaustive]
pub struct ModelError {
    /// The key as a scenario spells it: `shape` from a distribution, `station.0.servers` from a system.
    pub key: String,
    /// What is wrong.
    pub cause: String,
    /// What to change.
    pub remedy: String,
}

impl ModelError {
    pub(crate) fn new(key: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { key: key.to_owned(), cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn under(mut self, table: &str) -> Self {
        self.key = format!("{table}.{}", self.key);
        self
    }
}

pub(crate) fn refuse_if(
    is_wrong: bool,
    key: &str,
    cause: impl Into<String>,
    remedy: &str,
) -> Result<(), ModelError> {
    if is_wrong { Err(ModelError::new(key, cause, remedy)) } else { Ok(()) }
}

pub(crate) fn positive(key: &str, value: f64) -> Result<f64, ModelError> {
    if (1.0 / MAGNITUDE..=MAGNITUDE).contains(&value) {
        Ok(value)
    } else if value > 0.0 {
        Err(out_of_range(key, value))
    } else {
        Err(ModelError::new(key, format!("{value} is not a positive number"), "use a value above 0"))
    }
}

pub(crate) fn non_negative(key: &str, value: f64) -> Result<f64, ModelError> {
    if (0.0..=MAGNITUDE).contains(&value) {
        Ok(value.abs())
    } else if value > 0.0 {
        Err(out_of_range(key, value))
    } else {
        Err(ModelError::new(
            key,
            format!("{value} is negative or not finite"),
            "use a finite value of 0 or more",
        ))
    }
}

fn out_of_range(key: &str, value: f64) -> ModelError {
    if value.is_infinite() {
        return ModelError::new(key, "it is infinite", "use a finite value, and look for a division by 0");
    }
    let cause = format!("{value:e} is outside the limits, {:.0e} to {MAGNITUDE:e}", 1.0 / MAGNITUDE);
    ModelError::new(key, cause, "choose units that bring it nearer to 1")
}

pub(crate) fn count_within(key: &str, value: usize, least: usize, most: usize) -> Result<(), ModelError> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    let cause = if value > most {
        format!("{value} is above the limit of {most}")
    } else {
        format!("{value} is too few")
    };
    Err(ModelError::new(key, cause, format!("use {least} to {most}")))
}
