//! Classes, networks and closed loops.

use crate::calibration::subject::{Part, Row, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        rows: &[
            Row::new("Priorities: the first class", "response_time").of(Part::Class(0)),
            Row::new("  the second class", "response_time").of(Part::Class(1)),
        ],
        scenario: r#"
            station.setup = 2
            run.precision = 0.02
            [[class]]
            name = "first"
            arrivals.rate = 0.5
            jobs.size = { dist = "exponential", mean = 0.5 }
            [[class]]
            name = "second"
            priority = 1
            arrivals.rate = 0.2
            jobs.size = { dist = "exponential", mean = 2 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[
            Row::new("A tandem", "response_time"),
            Row::new("  at its stations", "response_time").of(Part::Stations),
        ],
        scenario: r#"
            arrivals.rate = 0.7
            run.precision = 0.02
            [[station]]
            size = { dist = "exponential", mean = 1 }
            next = "back"
            [[station]]
            name = "back"
            servers = 2
            size = { dist = "exponential", mean = 2 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A closed loop", "response_time")],
        scenario: r#"
            arrivals.population = { users = 20, think = { dist = "exponential", mean = 8 } }
            jobs.size = { dist = "exponential", mean = 1 }
            station.servers = 2
            run.precision = 0.02
        "#,
        tests_power: false,
    },
];
