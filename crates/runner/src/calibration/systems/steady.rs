//! Servers that sleep and change speed, under a constant load.

use crate::calibration::subject::{Row, Subject};

pub(super) const SUBJECTS: &[Subject] = &[
    Subject {
        rows: &[Row::new("Setup, timer and threshold", "response_time")],
        scenario: r#"
            arrivals.rate = 0.4
            jobs.size = { dist = "uniform", min = 0, max = 2 }
            station = { setup = 4, idle_timer = 2, wake_after = 3, power = { busy = 200, idle = 120 } }
        "#,
        tests_power: true,
    },
    Subject {
        rows: &[Row::new("Load 0.95", "response_time")],
        scenario: r#"
            arrivals.rate = 0.95
            jobs.size = { dist = "exponential", mean = 1 }
            measure.quantiles = []
            run = { precision = 0.02 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Lognormal sizes under LAS", "response_time")],
        scenario: r#"
            arrivals.rate = 0.6
            jobs.size = { dist = "lognormal", mean = 1, scv = 4 }
            station = { scheduler = "las", setup = 2 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Lognormal sizes under FIFO", "response_time")],
        scenario: r#"
            arrivals.rate = 0.5
            jobs.size = { dist = "lognormal", mean = 1, scv = 3 }
            measure.quantiles = []
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Slow-filling staggered pool", "response_time")],
        scenario: r#"
            arrivals.rate = 100
            jobs.size = { dist = "exponential", mean = 1 }
            station = { servers = 200, max_in_setup = 1, setup = { dist = "exponential", mean = 0.2 } }
            run = { precision = 0.02, tolerance = 0.05 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Batches", "response_time")],
        scenario: r#"
            arrivals = { rate = 0.1, batch = { dist = "geometric", mean = 3 } }
            jobs.size = { dist = "erlang", phases = 2, mean = 1 }
            station.setup = 5
        "#,
        tests_power: true,
    },
    Subject {
        rows: &[Row::new("A quantile", "response_time_p99")],
        scenario: r#"
            arrivals.rate = 2
            jobs.size = { dist = "exponential", mean = 1 }
            station.servers = 4
        "#,
        tests_power: true,
    },
    Subject {
        rows: &[Row::new("A derived metric", "erp")],
        scenario: r#"
            arrivals.rate = 0.3
            jobs.size = { dist = "exponential", mean = 1 }
            station = { setup = 3, idle_timer = 4, power = { busy = 200, idle = 120, off = 15 } }
            derived.erp = "response_time * power"
        "#,
        tests_power: true,
    },
    Subject {
        rows: &[Row::new("A variance under speed scaling", "jobs_in_system_variance")],
        scenario: r#"
            arrivals.rate = 1.5
            jobs.size = { dist = "exponential", mean = 1 }
            station = { scheduler = "ps", speed = { policy = "power_law", exponent = 0.5, max = 3 } }
            measure = { variances = true, state_probabilities = 12 }
        "#,
        tests_power: false,
    },
    Subject {
        rows: &[Row::new("Short runs of a farm", "response_time")],
        scenario: r#"
            arrivals.rate = 2.8
            jobs.size = { dist = "exponential", mean = 1 }
            station = { copies = 4, scheduler = "srpt", setup = 1 }
            run.jobs = 2000
        "#,
        tests_power: false,
    },
];
