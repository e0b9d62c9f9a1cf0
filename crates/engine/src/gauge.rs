//! A quantity that changes in steps, and its integral over time.

/// A level, and the area under it. It costs nothing between changes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Gauge {
    level: f64,
    since: f64,
    area: f64,
}

impl Gauge {
    /// A gauge at `level` from time 0.
    pub fn at(level: f64) -> Self {
        Self { level, ..Self::default() }
    }

    /// The present level.
    #[inline(always)]
    pub fn level(&self) -> f64 {
        self.level
    }

    /// Sets the level from `now` on.
    #[inline(always)]
    pub fn set(&mut self, now: f64, level: f64) {
        *self = Self { level, since: now, area: self.area(now) };
    }

    /// Changes the level from `now` on.
    #[inline(always)]
    pub fn add(&mut self, now: f64, change: f64) {
        self.set(now, self.level + change);
    }

    /// The area up to `now`, since it was last taken.
    #[inline(always)]
    pub fn area(&self, now: f64) -> f64 {
        self.area + self.level * (now - self.since)
    }

    /// Returns the area up to `now`, and starts a new one.
    pub fn take(&mut self, now: f64) -> f64 {
        self.add(now, 0.0);
        std::mem::take(&mut self.area)
    }

    /// Follows a restart of the clock.
    pub fn shift(&mut self, amount: f64) {
        self.since -= amount;
    }
}
