//! Load that changes. The true values come from each birth-death chain, cut where its tail is under 10⁻¹²: by matrix
//! exponentials for the profile and the horizon, and by its balance equations for the bursts.

use crate::calibration::subject::{Part, Row, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        rows: &[
            Row::new("A profile past capacity", "response_time").known(&[3.591836461]),
            Row::new("  in its windows", "jobs_in_system").of(Part::Windows).known(&[
                0.464906579,
                2.794310857,
                3.490225870,
                1.152596909,
            ]),
        ],
        scenario: r#"
            arrivals.profile = { period = 40, rates = [0.3, 1.2, 0.6, 0.1] }
            jobs.size = { dist = "exponential", mean = 1 }
            measure = { quantiles = [], windows = 4 }
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Bursts past capacity", "response_time").known(&[6.624786755])],
        scenario: r#"
            arrivals.bursts = { rates = [0.2, 1.4], stays = [30, 10] }
            jobs.size = { dist = "exponential", mean = 1 }
            measure.quantiles = []
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[
            Row::new("An overloaded horizon", "jobs_in_system").known(&[9.236297025]),
            Row::new("  in its windows", "jobs_in_system").of(Part::Windows).known(&[
                5.300162662,
                7.955170112,
                10.562709566,
                13.127145762,
            ]),
        ],
        scenario: r#"
            arrivals.rate = 3
            jobs.size = { dist = "exponential", mean = 1 }
            station = { servers = 2, start = { jobs = 4, on = 2 } }
            measure = { quantiles = [], windows = 4 }
            run = { horizon = 10, precision = 0.02 }
        "#,
        tests_power: false,
    },
];
