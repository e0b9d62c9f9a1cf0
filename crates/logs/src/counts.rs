//! A table of arrivals by interval, as the steps of a profile.

use wattq_model::Profile;

use crate::error::{LogError, Result};
use crate::hints::even_step;
use crate::words::rounded;

/// How long a numbered column lasts: a minute, in seconds.
const COLUMN_LENGTH: f64 = 60.0;

/// From the sums of the columns of a table with a row for each series.
pub(crate) fn by_column(sums: &[f64], scale: f64) -> Result<Profile> {
    let length = COLUMN_LENGTH * scale;
    let rates: Vec<f64> = sums.iter().map(|sum| sum / length).collect();
    Ok(Profile::even(length * sums.len() as f64, &rates)?)
}

/// From rows in order of time. Rows of one time, such as those of several hosts, are added up.
pub(crate) fn by_row(times: &[f64], counts: &[f64], scale: f64) -> Result<(Profile, Vec<String>)> {
    let (mut edges, mut sums) = (Vec::new(), Vec::<f64>::new());
    for (time, &count) in times.iter().map(|time| time * scale).zip(counts) {
        match sums.last_mut() {
            Some(sum) if edges.last() == Some(&time) => *sum += count,
            _ => {
                edges.push(time);
                sums.push(count);
            }
        }
    }
    let [.., before, last] = edges[..] else {
        return Err(LogError::new(
            "all rows have one time, so nothing says how long it lasts",
            "give at least two times",
        ));
    };
    let mut notes = Vec::new();
    if edges.len() < times.len() {
        notes.push(
            "rows with the same time were added up; keep one series with `where` if they should not be"
                .to_owned(),
        );
    }
    if let Some(step) = even_step(&edges) {
        let long = edges.windows(2).filter(|ends| ends[1] - ends[0] > 1.5 * step).count();
        notes.extend((long > 0).then(|| {
            format!(
                "rows come every {}, but {long} last longer, and their counts were spread over the gap; \
                 add rows with a count of 0 if nothing arrived there",
                rounded(step, 4)
            )
        }));
    }
    edges.push(last + (last - before));
    let rates: Vec<f64> =
        sums.iter().zip(edges.windows(2)).map(|(sum, ends)| sum / (ends[1] - ends[0])).collect();
    Ok((Profile::stepped(&edges, &rates)?, notes))
}
