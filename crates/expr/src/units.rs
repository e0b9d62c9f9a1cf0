//! The units that a number can carry. Times become seconds.

/// A unit, as a ratio so that `250ms` and `7%` are rounded only once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub name: &'static str,
    times: f64,
    over: f64,
}

const TIMES: [(&[&str], f64, f64); 8] = [
    (&["ns"], 1.0, 1e9),
    (&["us", "µs", "μs"], 1.0, 1e6),
    (&["ms"], 1.0, 1e3),
    (&["s", "sec", "second", "seconds"], 1.0, 1.0),
    (&["min", "minute", "minutes"], 60.0, 1.0),
    (&["h", "hr", "hour", "hours"], 3600.0, 1.0),
    (&["d", "day", "days"], 86_400.0, 1.0),
    (&["week", "weeks"], 604_800.0, 1.0),
];

impl Unit {
    pub const PERCENT: Self = Self { name: "%", times: 1.0, over: 100.0 };

    pub fn of_time(name: &str) -> Option<Self> {
        TIMES.iter().find_map(|&(names, times, over)| {
            names.iter().find(|known| **known == name).map(|name| Self { name, times, over })
        })
    }

    pub fn is_time(self) -> bool {
        self.name != Self::PERCENT.name
    }

    /// So many of this unit.
    pub fn amount(self, count: f64) -> f64 {
        count * self.times / self.over
    }

    /// So many in each of this unit.
    pub fn rate(self, count: f64) -> f64 {
        count * self.over / self.times
    }
}
