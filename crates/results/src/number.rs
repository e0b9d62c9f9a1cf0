//! A number that survives JSON even when it is infinite.

use serde::de::{Error, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number in a result. JSON holds an infinite one as the string `"inf"` or `"-inf"`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Number(pub f64);

impl Number {
    /// Keeps 12 significant digits, beyond which maths libraries differ. An undefined value gives `None`.
    pub fn rounded(value: f64) -> Option<Self> {
        (!value.is_nan()).then(|| Self(format!("{:.11e}", value + 0.0).parse().unwrap_or(value)))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { serializer.serialize_f64(self.0) } else { serializer.collect_str(&self.0) }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a number or \"inf\"")]
        enum Written {
            Finite(f64),
            Word(String),
        }
        match Written::deserialize(deserializer)? {
            Written::Finite(value) => Ok(Self(value)),
            Written::Word(word) => match word.parse::<f64>() {
                Ok(value) if !value.is_finite() => Ok(Self(value)),
                _ => Err(D::Error::invalid_value(Unexpected::Str(&word), &"a number or \"inf\"")),
            },
        }
    }
}
