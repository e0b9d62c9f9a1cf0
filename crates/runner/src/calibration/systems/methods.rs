//! Control variates on few data, claims that only just hold, and paired differences.

use crate::calibration::subject::{Part, Row, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        rows: &[Row::new("Short runs with controls", "response_time")],
        scenario: r#"
            arrivals.rate = 0.8
            jobs.size = { dist = "exponential", mean = 1 }
            station.setup = { dist = "exponential", mean = 2 }
            run = { jobs = 3000, controls = true }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Bounds that only just hold", "response_time")],
        scenario: r#"
            arrivals.rate = 0.5
            jobs.size = { dist = "exponential", mean = 1 }
            run.precision = 0.02
            [[claim]]
            name = "above"
            metric = "response_time"
            at_most = 2
            [[claim]]
            name = "below"
            metric = "response_time"
            at_least = 2
            [[claim]]
            name = "near"
            metric = "response_time"
            equals = 2.1
            within = 0.05
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A paired difference", "response_time").of(Part::Difference)],
        scenario: r#"
            arrivals.rate = 0.3
            jobs.size = { dist = "exponential", mean = 1 }
            station.setup = 5
            run.precision = 0.02
            compare.baseline = "short"
            [[variant]]
            name = "short"
            station.idle_timer = 2
            [[variant]]
            name = "long"
            station.idle_timer = 2.5
        "#,
        tests_power: false,
    },
];
