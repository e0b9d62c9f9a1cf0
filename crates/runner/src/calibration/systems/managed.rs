//! Full queues, jobs that give up, spares and sleep ladders.

use crate::calibration::subject::{Row, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        rows: &[Row::new("A full pool, overloaded", "prob_rejected")],
        scenario: r#"
            arrivals.rate = 5
            jobs.size = { dist = "exponential", mean = 1 }
            station = { servers = 4, capacity = 20 }
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A loss of 1 in 1,000", "prob_rejected")],
        scenario: r#"
            arrivals.rate = 0.6
            jobs.size = { dist = "exponential", mean = 1 }
            station.capacity = 12
            run.jobs = 5000
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A loss of 1 in 100,000", "prob_rejected")],
        scenario: r#"
            arrivals.rate = 0.3
            jobs.size = { dist = "exponential", mean = 1 }
            station.capacity = 9
            measure.quantiles = []
            run.jobs = 100_000
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Callers who hang up", "prob_abandoned")],
        scenario: r#"
            arrivals.rate = 11
            jobs = { size = { dist = "exponential", mean = 1 }, patience = { dist = "exponential", mean = 2 } }
            station.servers = 10
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Cold starts with spares", "prob_cold_start")],
        scenario: r#"
            arrivals.rate = 4
            jobs.size = { dist = "exponential", mean = 1 }
            station = { servers = 10, spare = 2, setup = { dist = "exponential", mean = 2 } }
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A sleep ladder", "power")],
        scenario: r#"
            arrivals.rate = 0.2
            jobs.size = { dist = "exponential", mean = 1 }
            station.power = { busy = 200, idle = 120 }
            station.sleep = [{ after = 1, setup = 0.5, power = 60 }, { after = 5, setup = 8, power = 5 }]
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        // The formula is that of validation/beyond/autoscaler.toml.
        rows: &[Row::new("An autoscaler", "fraction_off").known(&[0.331_897_944_825])],
        scenario: r#"
            arrivals.rate = 0.3
            jobs.size = 1
            station.autoscale = { target = 1, period = 1, window = 2 }
            run.precision = 0.02
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("A quantile of waiting", "waiting_time_p95")],
        scenario: r#"
            arrivals.rate = 7
            jobs.size = { dist = "exponential", mean = 1 }
            station.servers = 10
            measure = { quantiles = [], waiting_quantiles = [0.95], deadlines = [0.5] }
            run.precision = 0.02
        "#,
        tests_power: false,
    },
];
