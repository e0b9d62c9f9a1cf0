//! The stretch of time that results describe when it is not a steady state: a period, or a horizon.

use wattq_model::{Measure, Profile, Span, System};

pub(crate) struct Timeline<'a> {
    /// `None` for a rate that does not change.
    pub profile: Option<&'a Profile>,
    /// Whether the end is the start again. Otherwise the station starts from its `start`.
    pub is_periodic: bool,
    /// The edges of the windows, or of the whole if there are none.
    pub edges: Vec<f64>,
}

impl<'a> Timeline<'a> {
    pub fn of(system: &'a System, measure: &Measure) -> Self {
        let ends = (0..measure.windows.saturating_sub(1)).map(|window| measure.window(system, window).1);
        Self {
            profile: system.arrivals().profile(),
            is_periodic: matches!(system.span(), Span::Periodic(_)),
            edges: [0.0].into_iter().chain(ends).chain(system.span().length()).collect(),
        }
    }

    pub fn length(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The integral from time 0 of the arrival rate over its mean. Nothing arrives before a horizon starts.
    pub fn exposure_until(&self, time: f64) -> f64 {
        let time = if self.is_periodic { time } else { time.max(0.0) };
        self.profile.map_or(time, |profile| profile.arrivals_until(time) / profile.mean_rate())
    }

    /// The arrival rate over its mean.
    pub fn factor_at(&self, time: f64) -> f64 {
        self.profile.map_or(1.0, |profile| profile.rate_at(time) / profile.mean_rate())
    }

    pub fn peak_factor(&self) -> f64 {
        self.profile.map_or(1.0, |profile| profile.peak_rate() / profile.mean_rate())
    }

    /// About how many [`pieces`](Self::pieces) a stretch of this length has.
    pub fn piece_count(&self, length: f64) -> f64 {
        self.profile.map_or(1.0, |profile| (length / profile.period() + 1.0) * profile.steps().len() as f64)
    }

    /// The edges that cut a stretch into pieces within which the rate is smooth.
    pub fn pieces(&self, from: f64, to: f64) -> Vec<f64> {
        let mut edges = vec![from];
        if let Some(profile) = self.profile {
            let (period, margin) = (profile.period(), 1e-12 * from.abs().max(to.abs()));
            for round in (from / period).floor() as i64..(to / period).ceil() as i64 {
                let (steps, offset) = (profile.steps(), round as f64 * period);
                let later = &steps[steps.partition_point(|step| offset + step.to <= from + margin)..];
                edges
                    .extend(later.iter().map(|step| offset + step.to).take_while(|&edge| edge < to - margin));
            }
        }
        edges.push(to);
        edges
    }
}

/// What holds over all of a timeline, and in each of its windows.
pub(crate) struct OverTime<T> {
    pub whole: T,
    pub windows: Vec<T>,
}
