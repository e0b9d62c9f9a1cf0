//! The traffic equations of a network: how often a job visits each station.

use crate::error::{ModelError, count_within, non_negative, refuse_if};
use crate::{Station, limits};

/// Shares that sum to within this of 1 leave nothing over.
const ROUNDING: f64 = 1e-9;

/// The mean visits to each group by a job that enters at the first, or `None` if no station has a `next`.
pub(super) fn visits(groups: &[Station]) -> Result<Option<Vec<f64>>, ModelError> {
    if groups.iter().all(|group| group.next.is_empty()) {
        return Ok(None);
    }
    count_within("station", groups.len(), 1, limits::NETWORK_STATIONS)?;
    let count = groups.len();
    let (mut onward, mut leaving) = (vec![vec![0.0; count]; count], vec![0.0; count]);
    for (from, group) in groups.iter().enumerate() {
        let key = format!("station.{from}.next");
        for &(to, share) in &group.next {
            refuse_if(to >= count, &key, format!("there is no station {to}"), "name one of the stations")?;
            onward[from][to] += non_negative(&key, share)?;
        }
        let rest = 1.0 - onward[from].iter().sum::<f64>();
        refuse_if(
            rest < -ROUNDING,
            &key,
            format!("the shares sum to {}", 1.0 - rest),
            "make them sum to 1 or less",
        )?;
        leaving[from] = if rest > ROUNDING { rest } else { 0.0 };
    }
    // Removes stations from the last to the first without a subtraction (Grassmann, Taksar and Heyman, 1985).
    let mut escape = vec![0.0; count];
    for last in (0..count).rev() {
        let (earlier, rest) = onward.split_at_mut(last);
        let row = &rest[0][..last];
        escape[last] = leaving[last] + row.iter().sum::<f64>();
        refuse_if(
            escape[last] == 0.0,
            &format!("station.{last}.next"),
            "jobs that come here go round a loop with no way out",
            "let a share leave, as in `next = { app = 0.9 }`; for a closed loop use `arrivals.population`",
        )?;
        for (from, other) in earlier.iter_mut().enumerate().filter(|(_, other)| other[last] > 0.0) {
            let through = other[last] / escape[last];
            other.iter_mut().zip(row).for_each(|(share, more)| *share += through * more);
            leaving[from] += through * leaving[last];
        }
    }
    let mut visits: Vec<f64> = Vec::with_capacity(count);
    for to in 0..count {
        let inflow: f64 = visits.iter().zip(&onward).map(|(visits, row)| visits * row[to]).sum();
        visits.push((f64::from(to == 0) + inflow) / escape[to]);
    }
    let (busiest, most) = visits.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1)).unwrap_or((0, &0.0));
    let cause =
        format!("a job comes here {most:.0} times on average, above the limit of {}", limits::EVENTS_PER_JOB);
    refuse_if(
        *most > limits::EVENTS_PER_JOB,
        &format!("station.{busiest}.next"),
        cause,
        "let a larger share leave",
    )?;
    Ok(Some(visits))
}

/// Whether each group can be reached from one of `starts`, in one step or more.
pub(super) fn downstream(groups: &[Station], starts: impl Iterator<Item = usize>) -> Vec<bool> {
    let (mut reached, mut open) = (vec![false; groups.len()], starts.collect::<Vec<_>>());
    while let Some(from) = open.pop() {
        for &(to, share) in &groups[from].next {
            if share > 0.0 && !std::mem::replace(&mut reached[to], true) {
                open.push(to);
            }
        }
    }
    reached
}
