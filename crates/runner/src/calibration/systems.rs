//! Unlike systems whose true values are known.

pub(super) struct Subject {
    pub(super) name: &'static str,
    pub(super) metric: &'static str,
    pub(super) scenario: &'static str,
    /// Whether a precision of 0.2% is cheap enough to reach hundreds of times.
    pub(super) tests_power: bool,
}

pub(super) const SUBJECTS: [Subject; 10] = [
    Subject {
        name: "Setup, timer and threshold",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 0.4
            jobs.size = { dist = "uniform", min = 0, max = 2 }
            station = { setup = 4, idle_timer = 2, wake_after = 3, power = { busy = 200, idle = 120 } }
        "#,
        tests_power: true,
    },
    Subject {
        name: "Load 0.95",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 0.95
            jobs.size = { dist = "exponential", mean = 1 }
            measure.quantiles = []
            run = { precision = 0.02 }
        "#,
        tests_power: false,
    },
    Subject {
        name: "Lognormal sizes under LAS",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 0.6
            jobs.size = { dist = "lognormal", mean = 1, scv = 4 }
            station = { scheduler = "las", setup = 2 }
        "#,
        tests_power: false,
    },
    Subject {
        name: "Lognormal sizes under FIFO",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 0.5
            jobs.size = { dist = "lognormal", mean = 1, scv = 3 }
            measure.quantiles = []
        "#,
        tests_power: false,
    },
    Subject {
        name: "Slow-filling staggered pool",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 100
            jobs.size = { dist = "exponential", mean = 1 }
            station = { servers = 200, max_in_setup = 1, setup = { dist = "exponential", mean = 0.2 } }
            run = { precision = 0.02, tolerance = 0.05 }
        "#,
        tests_power: false,
    },
    Subject {
        name: "Batches",
        metric: "response_time",
        scenario: r#"
            arrivals = { rate = 0.1, batch = { dist = "geometric", mean = 3 } }
            jobs.size = { dist = "erlang", phases = 2, mean = 1 }
            station.setup = 5
        "#,
        tests_power: true,
    },
    Subject {
        name: "A quantile",
        metric: "response_time_p99",
        scenario: r#"
            arrivals.rate = 2
            jobs.size = { dist = "exponential", mean = 1 }
            station.servers = 4
        "#,
        tests_power: true,
    },
    Subject {
        name: "A derived metric",
        metric: "erp",
        scenario: r#"
            arrivals.rate = 0.3
            jobs.size = { dist = "exponential", mean = 1 }
            station = { setup = 3, idle_timer = 4, power = { busy = 200, idle = 120, off = 15 } }
            derived.erp = "response_time * power"
        "#,
        tests_power: true,
    },
    Subject {
        name: "A variance under speed scaling",
        metric: "jobs_in_system_variance",
        scenario: r#"
            arrivals.rate = 1.5
            jobs.size = { dist = "exponential", mean = 1 }
            station = { scheduler = "ps", speed = { policy = "power_law", exponent = 0.5, max = 3 } }
            measure = { variances = true, state_probabilities = 12 }
        "#,
        tests_power: false,
    },
    Subject {
        name: "Short runs of a farm",
        metric: "response_time",
        scenario: r#"
            arrivals.rate = 2.8
            jobs.size = { dist = "exponential", mean = 1 }
            station = { copies = 4, scheduler = "srpt", setup = 1 }
            run.jobs = 2000
        "#,
        tests_power: false,
    },
];
