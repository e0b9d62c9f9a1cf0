//! The JSON result, written and read back.

use serde::Deserialize;
use wattq_results::{FORMAT, Results};

/// Why a file is not a result that this version can show.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// It is not JSON, or not laid out as a result.
    #[error("not a wattq result: {0}; write one with `wattq run SCENARIO --out result.json`")]
    Malformed(#[from] serde_json::Error),
    /// Its layout is not one that this version knows.
    #[error("the result has format {0}, and this wattq reads format {FORMAT}; install a newer wattq")]
    UnknownFormat(u32),
}

/// The result as indented JSON.
pub fn to_json(results: &Results) -> String {
    serde_json::to_string_pretty(results).expect("every key of a result is a string") + "\n"
}

/// Reads what [`to_json`] wrote, in this version or an earlier one.
pub fn from_json(text: &str) -> Result<Results, ReadError> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with `format` and `scenarios`")]
    struct Header {
        format: u32,
    }
    match serde_json::from_str::<Header>(text)?.format {
        FORMAT => Ok(serde_json::from_str(text)?),
        other => Err(ReadError::UnknownFormat(other)),
    }
}
