//! A column of measured values, shared between all the systems that use it.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Serialize, Serializer};
use sha2::{Digest, Sha256};

use crate::error::{ModelError, non_negative};

/// Finite, non-negative values in their original order. Cloning is cheap.
#[derive(Clone)]
pub struct Series(Arc<Shared>);

struct Shared {
    values: Vec<f64>,
    /// The means of the first to fourth powers.
    moments: [f64; 4],
    sorted: OnceLock<Vec<f64>>,
    digest: OnceLock<[u8; 32]>,
}

impl Series {
    /// Takes at least one value.
    pub fn new(mut values: Vec<f64>) -> Result<Self, ModelError> {
        if values.is_empty() {
            return Err(ModelError::new("column", "there are no values", "give at least one row"));
        }
        let mut sums = [0.0; 4];
        for value in &mut values {
            *value = non_negative("column", *value)?;
            let mut power = 1.0;
            for sum in &mut sums {
                power *= *value;
                *sum += power;
            }
        }
        let moments = sums.map(|sum| sum / values.len() as f64);
        Ok(Self(Arc::new(Shared { values, moments, sorted: OnceLock::new(), digest: OnceLock::new() })))
    }

    /// The values in their original order.
    pub fn values(&self) -> &[f64] {
        &self.0.values
    }

    /// The values from least to greatest; sorted on first use.
    pub fn sorted(&self) -> &[f64] {
        self.0.sorted.get_or_init(|| {
            let mut sorted = self.0.values.clone();
            sorted.sort_unstable_by(f64::total_cmp);
            sorted
        })
    }

    /// The mean of the first to fourth power, which are worked out once.
    pub(crate) fn known_moment(&self, order: u32) -> Option<f64> {
        self.0.moments.get((order as usize).checked_sub(1)?).copied()
    }

    /// The SHA-256 of the values' little-endian bytes; worked out on first use.
    pub fn digest(&self) -> &[u8; 32] {
        self.0.digest.get_or_init(|| {
            let mut hasher = Sha256::new();
            self.values().iter().for_each(|value| hasher.update(value.to_le_bytes()));
            hasher.finalize().into()
        })
    }
}

impl PartialEq for Series {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.values() == other.values()
    }
}

impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Series({} values)", self.values().len())
    }
}

/// Serialises as a digest: a system is serialised to identify it, never to rebuild it.
impl Serialize for Series {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.digest().serialize(serializer)
    }
}
