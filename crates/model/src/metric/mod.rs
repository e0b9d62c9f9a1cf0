//! The quantities that are simulated and predicted, and their names.

mod definition;
mod parameter;
mod table;

use std::fmt;

pub use self::definition::{Definition, Estimation, Reported, Total, Unit};
pub use self::parameter::Quantile;
pub use self::table::Metric;
pub(crate) use self::table::{KINDS, Kind};

impl Metric {
    /// One metric of each kind, in the order of results. Their definitions make a reference table.
    pub fn kinds() -> impl Iterator<Item = Self> {
        let any = |kind: &Kind, number: usize| (kind.with_numbers)(&mut std::iter::repeat(number));
        KINDS
            .iter()
            .filter_map(move |kind| any(kind, 0).or_else(|| any(kind, Quantile::DEFAULTS[2].billionths())))
    }

    /// The metric that displays as `name`.
    ///
    /// ```
    /// use wattq_model::Metric;
    ///
    /// assert_eq!(Metric::from_name("prob_on_2_jobs_7"), Some(Metric::ProbOnJobs { on: 2, jobs: 7 }));
    /// assert_eq!(Metric::from_name("response_time_p9"), None);
    /// ```
    pub fn from_name(name: &str) -> Option<Self> {
        KINDS.iter().find_map(|kind| {
            let words = kind.pattern.split('_').zip(name.split('_'));
            let mut texts = words.filter_map(|(pattern, word)| word.strip_prefix(pattern.split_once('{')?.0));
            (kind.with_texts)(&mut texts).filter(|metric| metric.name() == name)
        })
    }

    /// Whether it is a share or a probability.
    pub fn is_share(self) -> bool {
        self.definition().unit == Unit::Share
    }

    /// Whether it is taken over jobs alone, and not over what the servers did.
    pub fn is_of_jobs(self) -> bool {
        self.definition().estimation.of().is_of_jobs()
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
